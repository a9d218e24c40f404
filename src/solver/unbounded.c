#include "solver/unbounded.h"

#include <math.h>

#include "problem/side_values.h"
#include "solver/conflicts.h"

/* A smaller jump may be the rounding of typed coordinates, or of the values themselves. */
static const double LEAST_JUMP_OF_RANGE = 1e-7, LEAST_JUMP_OF_SIZE = 1e-13;
/* u goes like a power of the distance from a corner. From this power on, the gradient is no more
 * than doubled at a millionth of the distance: so it is on the facets that stand for a curve. */
static const double HARMLESS_POWER = 0.95;
/* No network follows a singular power to this part of its cell's range, however small the cell. */
static const double SMOOTH_FIT = 1e-5;
/* Of a block's width. A curved facet only approximates the shape that a probe was placed on. */
static const double ON_FACET = 1e-10, ON_CURVED_FACET = 1e-6;

static double least_jump(const Extremes *extremes)
{
    double lowest = extremes->minimum.u, highest = extremes->maximum.u;
    if (isnan(highest - lowest))
        return INFINITY;
    return LEAST_JUMP_OF_RANGE * (highest - lowest) +
           LEAST_JUMP_OF_SIZE * fmax(fabs(lowest), fabs(highest));
}

/* Beyond a straight angle, or beyond a right one where a value meets a flux. */
static bool is_singular_corner(const Boundary *boundary, const Ridge *ridge)
{
    int held = 0;
    for (const Flank *flank = ridge->flanks; flank < ridge->flanks + 2; flank++)
        held += held_facet(boundary->operators, boundary->data, boundary->mesh, flank->block,
                           flank->facet)
                    .datum != NULL;
    return boundary->data->problem->equation->properties.order == 2 &&
           (held == 1 ? M_PI_2 : M_PI) / ridge->angle < HARMLESS_POWER;
}

/* Some data leave a corner's singular term out, as a uniform flow along its sides does. */
static bool is_smooth_at(const MeasuredField *subject, const double *point)
{
    int cell = decomposition_locate(subject->field->space->decomposition, point);
    return local_misfit(subject, cell) <=
           SMOOTH_FIT * (subject->cells[cell].highest - subject->cells[cell].lowest);
}

static double tolerance_of(const Mesh *mesh, const Ridge *ridge)
{
    return mesh_resolution(mesh) + (mesh->blocks[ridge->flanks[0].block].nodes
                                        ? ON_CURVED_FACET * ridge_chord(mesh, ridge)
                                        : 0);
}

static bool check_ridges(const Boundary *boundary, const MeasuredField *subject,
                         const double *point, bool *is_unbounded)
{
    const Ridges *ridges = &boundary->ridges;
    double along;
    for (const Ridge *ridge = ridges->items;
         !*is_unbounded && ridge < ridges->items + ridges->count; ridge++) {
        if (!ridge_holds(boundary->mesh, ridge, point, tolerance_of(boundary->mesh, ridge), &along))
            continue;
        if (!jumps_at_ridge(boundary, ridge, along, is_unbounded))
            return false;
        *is_unbounded |= is_singular_corner(boundary, ridge) && !is_smooth_at(subject, point);
    }
    return true;
}

static bool check_gradient(const Boundary *boundary, const MeasuredField *subject,
                           const double *point, bool *is_unbounded)
{
    int dimension = boundary->mesh->dimension, block, facets = 0, last = 0;
    double reference[MAX_DIMENSION] = {0};
    mesh_locate(boundary->mesh, point, &block, reference);
    double nearness = boundary->mesh->blocks[block].nodes ? ON_CURVED_FACET : ON_FACET;
    for (int facet = 0; facet < 2 * dimension; facet++)
        if (fabs(reference[facet / 2] - facet % 2) <= nearness) {
            reference[facet / 2] = facet % 2;
            last = facet;
            facets++;
        }
    *is_unbounded = false;
    if (facets == 1)
        return jumps_in_facet(boundary, block, last, reference, is_unbounded);
    return facets == 0 || check_ridges(boundary, subject, point, is_unbounded);
}

static bool mark_gradients(const Boundary *boundary, const MeasuredField *subject,
                           double *uncertainties)
{
    const Problem *problem = boundary->data->problem;
    for (size_t i = 0; uncertainties && i < problem->probe_count; i++) {
        bool is_unbounded;
        if (!check_gradient(boundary, subject,
                            problem->probes + i * (size_t)problem->domain.dimension, &is_unbounded))
            return false;
        if (is_unbounded)
            uncertainties[i] = INFINITY;
    }
    return true;
}

static bool mark_fluxes(const Boundary *boundary, Statistics *statistics, Arena *arena)
{
    int sides = boundary->data->problem->domain.side_count;
    bool *conflicting = ARENA_NEW(arena, bool, sides);
    if (!conflicting || !find_conflicts(boundary, conflicting, &statistics->warnings))
        return false;
    for (int side = 0; statistics->uncertainty.side_fluxes && side < sides; side++)
        if (conflicting[side])
            statistics->uncertainty.side_fluxes[side] = INFINITY;
    return true;
}

bool mark_unbounded(const MeasuredField *subject, Statistics *statistics)
{
    if (!subject->cells)
        return true;
    const Space *space = subject->field->space;
    Boundary boundary = {space->operators, subject->data,
                         decomposition_forest(space->decomposition)->mesh,
                         .least_jump = least_jump(&statistics->extremes)};
    Arena arena = {0};
    bool sound = mesh_ridges(&boundary.ridges, boundary.mesh, &arena) &&
                 mark_fluxes(&boundary, statistics, &arena) &&
                 mark_gradients(&boundary, subject, statistics->uncertainty.probe_gradients);
    arena_free(&arena);
    return sound;
}
