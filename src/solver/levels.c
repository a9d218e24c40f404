/* The balances are affine in the levels. One solve with the data gives their offsets, one without
 * for each body gives their slopes, and a last one has the right levels. All share their factors.
 */
#include "solver/levels.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

/* Of the sum of a balance's terms. */
static const double ROUNDING = 2 * DBL_EPSILON;
enum { MOST_CORRECTIONS = 2 };

typedef struct {
    int count;
    Matrix slopes, inverse;
    double *levels;
    double *norms; /* of the solution for a unit level */
    int *pivots;
    Operators without_data;
} Levels;

static bool levels_create(Levels *levels, const Operators *operators, Arena *arena, Error *error)
{
    int count = operators->bodies.count;
    *levels = (Levels){.count = count,
                       .slopes = matrix_new(arena, count, count),
                       .inverse = matrix_new(arena, count, count),
                       .levels = ARENA_NEW(arena, double, count),
                       .norms = ARENA_NEW(arena, double, count),
                       .pivots = ARENA_NEW(arena, int, count)};
    if (!levels->slopes.data || !levels->inverse.data || !levels->levels || !levels->norms ||
        !levels->pivots)
        return RAISE_NO_MEMORY(error);
    return operators_with_source(&levels->without_data, operators, FORMULA_ZERO, arena, error);
}

/* A solve that falls short passes that on to `first`. */
static bool measure_slopes(Levels *levels, Driver *driver, Attempt *first, Error *error)
{
    for (int body = 0; body < levels->count && first->statistics.converged; body++) {
        levels->levels[body] = 1;
        Attempt *unit = attempt_solve_at(driver, &levels->without_data, &first->model.sizes, first,
                                         levels->levels, error);
        levels->levels[body] = 0;
        if (!unit)
            return false;
        for (int i = 0; i < levels->count; i++)
            matrix_column(levels->slopes, body)[i] = unit->findings.balances[i].excess;
        levels->norms[body] = unit->findings.norm;
        first->statistics.converged = unit->statistics.converged;
        first->statistics.shortfall = unit->statistics.shortfall;
        attempt_absorb(first, unit);
    }
    return true;
}

static bool invert_slopes(const Levels *levels)
{
    int n = levels->count;
    matrix_zero(levels->inverse);
    for (int body = 0; body < n; body++)
        matrix_column(levels->inverse, body)[body] = 1;
    return LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, n, levels->slopes.data, levels->slopes.stride,
                              levels->pivots, levels->inverse.data, levels->inverse.stride) == 0;
}

static double level_change(const Levels *levels, const Balance *balances, int body)
{
    double change = 0;
    for (int i = 0; i < levels->count; i++)
        change -= matrix_column(levels->inverse, i)[body] * balances[i].excess;
    return change;
}

/* What is left of the balances, and their rounding, as an error of the solution. */
static void add_level_error(const Levels *levels, Attempt *attempt)
{
    Findings *findings = &attempt->findings;
    double error = 0;
    for (int body = 0; body < levels->count; body++) {
        double doubt = fabs(level_change(levels, findings->balances, body));
        for (int i = 0; i < levels->count; i++)
            doubt += fabs(matrix_column(levels->inverse, i)[body]) * ROUNDING *
                     findings->balances[i].turnover;
        error = hypot(error, doubt * levels->norms[body]);
    }
    findings->level_error = error == 0 ? 0 : error / findings->norm;
    attempt->statistics.estimate = hypot(attempt->statistics.estimate, findings->level_error);
}

static Attempt *correct(Levels *levels, Driver *driver, const Attempt *earlier, Error *error)
{
    for (int body = 0; body < levels->count; body++)
        levels->levels[body] += level_change(levels, earlier->findings.balances, body);
    Attempt *next = attempt_solve_at(driver, earlier->model.layout.operators, &earlier->model.sizes,
                                     earlier, levels->levels, error);
    if (next) {
        next->start = earlier->start;
        add_level_error(levels, next);
    }
    return next;
}

static bool needs_correction(const Attempt *attempt)
{
    return attempt->statistics.converged &&
           attempt->findings.level_error >
               fmin(fmax(attempt->findings.misfit, attempt->model.sizes.options.tolerance),
                    attempt->model.sizes.options.accuracy) /
                   10;
}

/* Returns `first`, another attempt, or NULL on an error. */
static Attempt *balance(Levels *levels, Driver *driver, Attempt *first, Error *error)
{
    if (!measure_slopes(levels, driver, first, error))
        return NULL;
    if (first->statistics.converged && !invert_slopes(levels)) {
        first->statistics.converged = false;
        error_set(&first->statistics.shortfall, DDELM_NOT_CONVERGED,
                  "the level of u in a well-conducting part is undetermined: the problem may have "
                  "no unique solution");
    }
    if (!first->statistics.converged) {
        first->statistics.estimate = NAN;
        return first;
    }
    Attempt *last = correct(levels, driver, first, error);
    /* At wrong levels the rows conflict, and their least squares have fewer digits. */
    for (int step = 0; last && step < MOST_CORRECTIONS && needs_correction(last); step++) {
        Attempt *better = correct(levels, driver, last, error);
        if (!better)
            attempt_destroy(last);
        last = better ? attempt_absorb(better, last) : NULL;
    }
    return last;
}

Attempt *solve_with_levels(Driver *driver, const Operators *operators, const Sizes *sizes,
                           const Attempt *donor, Error *error)
{
    Attempt *first = attempt_solve(driver, operators, sizes, donor, error), *last = NULL;
    if (!first || operators->bodies.count == 0 || driver->team->is_dry_run)
        return first;
    Arena arena = {0};
    Levels levels;
    bool ready = levels_create(&levels, operators, &arena, error);
    if (ranks_agree(driver->ranks, error) && ready)
        last = balance(&levels, driver, first, error);
    arena_free(&arena);
    if (!last)
        attempt_destroy(first);
    return last && last != first ? attempt_absorb(last, first) : last;
}
