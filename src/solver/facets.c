/* By Hadamard's formula, moving the boundary changes the energy by k |grad u|² times the area or
 * volume that it sweeps. Between a curve and facets of width h that turn by θ, that is θ h² / 12
 * for each vertex, or for each length of an edge. */
#include "solver/facets.h"

#include <math.h>

#include "domain/mesh_file.h"
#include "field/query.h"
#include "mesh/ridges.h"
#include "problem/sites.h"

/* In radians. The second takes in a regular polygon of twelve sides. */
static const double STRAIGHT = 1e-4, GENTLE = 0.53;
enum { FEWEST_TURNS = 3, SAMPLED_BLOCKS = 1000 };

/* The middle of a block, and the area or volume that it stands for. */
typedef struct {
    int block;
    double measure;
} Sample;

typedef struct {
    const Mesh *mesh;
    Sample *samples; /* of the ridges, and then of the whole domain */
    int ridge_count, count;
    int side; /* with the widest gap */
} Samples;

static Mapped middle_of(const Mesh *mesh, int block)
{
    return block_map(mesh, block, (double[]){0.5, 0.5, 0.5});
}

/* Of the block's facet, away from the ridge. */
static double flank_width(const Mesh *mesh, Flank flank)
{
    double reference[MAX_DIMENSION] = {0.5, 0.5, 0.5}, square = 0;
    reference[flank.facet / 2] = flank.facet % 2;
    Mapped mapped = block_map(mesh, flank.block, reference);
    for (int x = 0; x < mesh->dimension; x++)
        square += pow(mapped.jacobian[x][flank.across / 2], 2);
    return sqrt(square);
}

static void sample_ridges(Samples *list, const Ridges *ridges, const Problem *problem)
{
    const Mesh *mesh = list->mesh;
    double blocks_across = mesh->block_count > problem->domain.file->named.element_count ? 2 : 1;
    double widest = 0;
    for (const Ridge *ridge = ridges->items; ridge < ridges->items + ridges->count; ridge++) {
        const Flank *flanks = ridge->flanks;
        double turn = fabs(ridge->angle - M_PI);
        if (turn < STRAIGHT || turn > GENTLE || mesh->blocks[flanks[0].block].degree > 1 ||
            mesh->blocks[flanks[1].block].degree > 1)
            continue;
        double gap = turn * blocks_across * flank_width(mesh, flanks[0]) * blocks_across *
                     flank_width(mesh, flanks[1]) / 12;
        gap *= mesh->dimension == 3 ? ridge_chord(mesh, ridge) : 1;
        list->samples[list->count++] = (Sample){flanks[0].block, gap};
        list->side = gap > widest ? flank_side(mesh, flanks[0]) : list->side;
        widest = fmax(widest, gap);
    }
    list->ridge_count = list->count;
}

static void sample_domain(Samples *list)
{
    const Mesh *mesh = list->mesh;
    int count = min_int(mesh->block_count, SAMPLED_BLOCKS);
    for (int i = 0; i < count; i++) {
        int block = (int)((int64_t)i * mesh->block_count / count);
        const Mapped middle = middle_of(mesh, block);
        list->samples[list->count++] =
            (Sample){block, jacobian_determinant(mesh->dimension, middle.jacobian) *
                                mesh->block_count / count};
    }
}

/* The swept energy over the whole. */
static bool find_share(Executor *executor, const Field *field, const Samples *list, double *share,
                       Arena *arena, Error *error)
{
    const Mesh *mesh = list->mesh;
    const Decomposition *decomposition = field->space->decomposition;
    int dimension = mesh->dimension;
    double *points = ARENA_NEW(arena, double, area(list->count, dimension));
    double *slopes = ARENA_DOUBLES(arena, area(list->count, dimension));
    double *values = ARENA_DOUBLES(arena, (size_t)list->count);
    int *cells = ARENA_NEW(arena, int, list->count);
    if (!executor_agree(executor, points && slopes && values && cells, error))
        return false;
    for (int i = 0; i < list->count; i++) {
        int block = list->samples[i].block;
        Mapped middle = middle_of(mesh, block);
        for (int x = 0; x < dimension; x++)
            points[i * dimension + x] = block_corner(mesh, block, 0)[x] + middle.offset[x];
        cells[i] = leaf_cell(decomposition, forest_leaf_at(decomposition_forest(decomposition),
                                                           block, (double[]){0.5, 0.5, 0.5}));
    }
    if (!field_evaluate(executor, field, (size_t)list->count, points, cells, values, slopes, error))
        return false;
    double energies[2] = {0};
    for (int i = 0; i < list->count; i++) {
        const double *point = points + area(i, dimension), *slope = slopes + area(i, dimension);
        const Region *region =
            &field->space->operators->regions[cell_region(decomposition, cells[i])];
        const double *k =
            sites_evaluate(&(Sites){1, {point, point + 1, dimension == 3 ? point + 2 : NULL}},
                           region->stiffness, 1, arena, &(Error){0});
        for (int x = 0; k && isfinite(*k) && x < dimension; x++)
            energies[i >= list->ridge_count] += list->samples[i].measure * *k * slope[x] * slope[x];
    }
    *share = energies[0] / energies[1];
    return true;
}

/* With an exact solution, the facets are the problem. Plates have a warning of their own. */
static bool applies(const MeasuredField *subject)
{
    const Problem *problem = subject->data->problem;
    return subject->cells && problem->domain.file && !problem->exact.given &&
           problem->equation->properties.order == 2;
}

bool warn_of_facets(Executor *executor, const MeasuredField *subject, Warnings *warnings,
                    Error *error)
{
    if (!applies(subject))
        return true;
    const Problem *problem = subject->data->problem;
    Samples list = {.mesh = decomposition_forest(subject->field->space->decomposition)->mesh};
    Arena arena = {0};
    Ridges ridges;
    if (mesh_ridges(&ridges, list.mesh, &arena))
        list.samples = ARENA_NEW(&arena, Sample, ridges.count + SAMPLED_BLOCKS);
    bool sound = executor_agree(executor, list.samples, error);
    double share = 0;
    if (sound)
        sample_ridges(&list, &ridges, problem);
    if (sound && list.ridge_count >= FEWEST_TURNS) {
        sample_domain(&list);
        sound = find_share(executor, subject->field, &list, &share, &arena, error);
    }
    if (sound && share > 0)
        warnings_add(warnings,
                     "the mesh has flat facets that seem to stand for a curve, as on '%s'; the "
                     "answer is that of the facets, and on the curve it may differ by about %.1g "
                     "of its size: mesh at a higher order",
                     problem->domain.side_names[list.side], share);
    arena_free(&arena);
    return sound;
}
