#include "problem/details.h"

#include <math.h>
#include <string.h>

#include "formula/arguments.h"
#include "problem/sites.h"

enum { MOST_ARGUMENTS = 256, MOST_DETAILS = 4096, INSIDE_BLOCK = -1 };
enum { STEPS = 4, MOST_POINTS = 125, ROUNDS = 24, SCALES = 22, STENCIL = 5 };
/* An argument of more flops is a sum over many scales itself. */
static const double COSTLIEST_ARGUMENT = 2000;
/* An argument that changes by less than these leaves exp or tanh smooth on a block, or flat. */
static const double GENTLE_RANGE = 8, FLAT_RANGE = 0.3;
/* Beyond it, exp and tanh have nothing left to show. */
static const double SATURATED = 700;
static const double NEGLIGIBLE = 1e-12;

/* One formula of the problem, in the blocks or on the facets where it holds. */
typedef struct {
    const Problem *problem;
    const Datum *datum;
    Formula formula;
    const Program *program;
    const Operator *rows; /* NULL for a coefficient */
    int region, side;
} Subject;

typedef struct {
    Details *details;
    const Data *data;
    const Mesh *mesh;
    Arena *arena, scratch;
    Error *error;
    int block, facet; /* that is being searched */
} Search;

typedef double Unit[MAX_DIMENSION];

static bool is_free(const Search *search, int axis)
{
    return axis < search->mesh->dimension &&
           (search->facet == INSIDE_BLOCK || axis != search->facet / 2);
}

static bool place(Search *search, Unit *units, int count, Sites *sites)
{
    double *coordinates[MAX_DIMENSION];
    arena_reset(&search->scratch);
    if (!sites_allocate(sites, coordinates, search->mesh->dimension, count, &search->scratch))
        return RAISE_NO_MEMORY(search->error);
    const double *origin = block_corner(search->mesh, search->block, 0);
    for (int i = 0; i < count; i++) {
        Mapped mapped = block_map(search->mesh, search->block, units[i]);
        for (int axis = 0; axis < search->mesh->dimension; axis++)
            coordinates[axis][i] = origin[axis] + mapped.offset[axis];
    }
    return true;
}

static int make_lattice(const Search *search, const double *centre, double reach, Unit *units)
{
    int count = 1;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        count *= is_free(search, axis) ? STEPS + 1 : 1;
    for (int i = 0; i < count; i++)
        for (int axis = 0, rest = i; axis < MAX_DIMENSION; axis++) {
            double step = is_free(search, axis) ? 2.0 * (rest % (STEPS + 1)) / STEPS - 1 : 0;
            units[i][axis] = fmin(fmax(centre[axis] + reach * step, 0), 1);
            rest /= is_free(search, axis) ? STEPS + 1 : 1;
        }
    return count;
}

/* Of an argument on a lattice. */
typedef struct {
    double range, sign; /* the sign that most values have */
    int best;
    double distance; /* of the best value from being abrupt */
} Summary;

static Summary summarize(Abruptness kind, const double *values, int count, double sign)
{
    double lowest = INFINITY, highest = -INFINITY, votes = 0;
    for (int i = 0; i < count; i++) {
        lowest = fmin(lowest, values[i]);
        highest = fmax(highest, values[i]);
        votes += values[i] > 0 ? 1 : -1;
    }
    Summary summary = {highest - lowest, sign != 0 ? sign : copysign(1, votes), count / 2,
                       INFINITY};
    for (int i = 0; i < count; i++) {
        double distance = kind == ABRUPT_AT_PEAK    ? -values[i]
                          : kind == ABRUPT_AT_FRONT ? fabs(values[i])
                                                    : summary.sign * values[i];
        if (distance < summary.distance) {
            summary.distance = distance;
            summary.best = i;
        }
    }
    return summary;
}

/* Closes in on the place where the argument is abrupt. `*found` is false if it is nowhere. */
static bool close_in(Search *search, const Program *program, Abruptness kind, double *at,
                     bool *found)
{
    Unit units[MOST_POINTS];
    Summary summary = {0};
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        at[axis] = is_free(search, axis) ? 0.5 : axis == search->facet / 2 ? search->facet % 2 : 0;
    *found = false;
    for (int round = 0; round < ROUNDS; round++) {
        int count = make_lattice(search, at, ldexp(0.5, -round), units);
        Sites sites;
        const double *values =
            place(search, units, count, &sites)
                ? sites_evaluate(&sites, program, 1, &search->scratch, search->error)
                : NULL;
        if (!values)
            return false;
        summary = summarize(kind, values, count, summary.sign);
        memcpy(at, units[summary.best], sizeof(Unit));
        bool saturates = kind != ABRUPT_AT_DIP;
        if (summary.distance - summary.range > (saturates ? SATURATED : 0)) {
            /* A denominator may dip sharply and still stay away from 0. */
            *found = !saturates && round > 0;
            return true;
        }
        if (saturates && summary.range < (round == 0 ? GENTLE_RANGE : FLAT_RANGE)) {
            *found = round > 0;
            return true;
        }
    }
    *found = true;
    return true;
}

static double step_at(int scale)
{
    return ldexp(0.1, -scale);
}

/* At each scale, five points on a slanted line that leads from `at` into the block. */
static void make_stencils(const Search *search, const double *at, Unit *units)
{
    static const double slant[MAX_DIMENSION] = {0.93, 0.71, 0.59};
    for (int scale = 0; scale < SCALES; scale++)
        for (int j = 0; j < STENCIL; j++)
            for (int axis = 0; axis < MAX_DIMENSION; axis++)
                units[scale * STENCIL + j][axis] =
                    at[axis] + (is_free(search, axis) ? copysign(slant[axis], 0.5 - at[axis]) : 0) *
                                   (j + 1) * step_at(scale);
}

static double fourth_difference(const double *f)
{
    return fabs(f[0] - 4 * f[1] + 6 * f[2] - 4 * f[3] + f[4]);
}

/* Smooth and singular data grow rougher with the scale. A detail is rougher than the scales above
 * its own. Returns that scale, or -1. */
static int find_scale(const double *values, int dimension)
{
    double roughness[SCALES], whole = 0;
    for (int scale = 0; scale < SCALES; scale++) {
        const double *f = values + area(scale, STENCIL);
        double volume = pow(step_at(scale), dimension);
        roughness[scale] = fourth_difference(f) * volume;
        whole = fmax(whole, fabs(f[0]) * volume);
    }
    int found = -1;
    for (int scale = 2; scale < SCALES; scale++)
        if (roughness[scale] > 4 * roughness[scale - 2] && roughness[scale] > NEGLIGIBLE * whole &&
            isfinite(roughness[scale]) && (found < 0 || roughness[scale] > roughness[found]))
            found = scale;
    return found;
}

static bool weigh(Search *search, const Subject *subject, Detail *detail, double change,
                  double value)
{
    const Domain *domain = &subject->problem->domain;
    if (!subject->rows) {
        detail->effect =
            fmin(change / fabs(value), 1) * pow(detail->width, domain->dimension) / domain->measure;
        return true;
    }
    Sites site = {1, {&detail->at[0], &detail->at[1], &detail->at[2]}};
    const double *sizes =
        operator_coefficients(subject->rows, &site, &search->scratch, search->error);
    double size = 0;
    for (int order = MAX_ORDER; sizes && order >= 0; order--)
        size = size / detail->width + sizes[subject->rows->term_count + order];
    detail->effect = change / size;
    return sizes != NULL;
}

static bool examine(Search *search, const Subject *subject, const double *at)
{
    Unit units[SCALES * STENCIL + 1];
    int last = SCALES * STENCIL, dimension = search->mesh->dimension;
    make_stencils(search, at, units);
    memcpy(units[last], at, sizeof(Unit));
    Sites sites;
    const double *values =
        place(search, units, last + 1, &sites)
            ? sites_evaluate(&sites, subject->program, 1, &search->scratch, search->error)
            : NULL;
    if (!values)
        return false;
    int scale = find_scale(values, dimension - (search->facet != INSIDE_BLOCK));
    Details *details = search->details;
    if (scale < 0 || details->count == MOST_DETAILS)
        return true;
    if (!details->items)
        details->items = arena_reserve(search->arena, MOST_DETAILS, sizeof(Detail));
    if (!details->items)
        return RAISE_NO_MEMORY(search->error);
    Detail *detail = &details->items[details->count++];
    *detail =
        (Detail){datum_name(subject->problem, subject->datum), .is_coefficient = !subject->rows};
    int first = scale * STENCIL;
    /* A little inside, so that it is on the right side of its block's facets. */
    for (int axis = 0; axis < dimension; axis++) {
        const double *x = sites.variable[axis];
        detail->at[axis] = x[last] + (x[first] - x[last]) / 16;
        detail->width = hypot(detail->width, x[first] - x[last]);
    }
    return weigh(search, subject, detail, fourth_difference(values + first),
                 values[first + STENCIL - 1]);
}

static bool follow_argument(Search *search, const Subject *subject, Argument argument, Arena *arena)
{
    const Program *program =
        program_compile(subject->problem->formulas, &argument.formula, 1, arena);
    if (!program)
        return RAISE_NO_MEMORY(search->error);
    if (program_cost(program) > COSTLIEST_ARGUMENT)
        return true;
    const Mesh *mesh = search->mesh;
    for (search->block = 0; search->block < mesh->block_count; search->block++)
        for (search->facet = INSIDE_BLOCK; search->facet < 2 * mesh->dimension; search->facet++) {
            const Block *block = &mesh->blocks[search->block];
            bool holds =
                search->facet == INSIDE_BLOCK
                    ? subject->side == NO_SIDE
                    : subject->side != NO_SIDE && subject->side == block->side[search->facet];
            Unit at;
            bool found = false;
            if (holds && block->region == subject->region &&
                (!close_in(search, program, argument.kind, at, &found) ||
                 (found && !examine(search, subject, at))))
                return false;
        }
    return true;
}

static bool search_subject(Search *search, Subject subject)
{
    Argument arguments[MOST_ARGUMENTS];
    Arena programs = {0};
    int count =
        formula_arguments(subject.problem->formulas, subject.formula, arguments, MOST_ARGUMENTS);
    bool sound = true;
    for (int i = 0; sound && i < count; i++) {
        arena_reset(&programs);
        sound = follow_argument(search, &subject, arguments[i], &programs);
    }
    arena_free(&programs);
    return sound;
}

static bool search_rows(Search *search, const Operator *rows, int region, int side)
{
    const RightHandSide *own = data_of(search->data, rows);
    return search_subject(search, (Subject){search->data->problem, own->datum, own->formula,
                                            own->program, rows, region, side});
}

bool details_find(Details *details, const Operators *operators, const Data *data, const Mesh *mesh,
                  Arena *arena, Error *error)
{
    *details = (Details){0};
    Search search = {details, data, mesh, arena, .error = error};
    bool sound = true;
    for (int r = 0; sound && r < operators->region_count; r++) {
        const Region *region = &operators->regions[r];
        sound = search_rows(&search, region->interior, r, NO_SIDE);
        for (const Coefficient *c = region->coefficients;
             c < region->coefficients + region->coefficient_count; c++)
            sound = sound && search_subject(&search, (Subject){operators->problem, c->datum,
                                                               c->datum->formula, c->program, NULL,
                                                               r, NO_SIDE});
        for (int side = 0; side < operators->problem->side_count; side++)
            for (int c = 0; c < operators->condition_count; c++)
                sound = sound && search_rows(&search, &region->boundary[side][c], r, side);
    }
    arena_free(&search.scratch);
    return sound && formula_pool_check(data->problem->formulas,
                                       (Place){.source = data->problem->path}, error);
}
