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
    Data without_data;
} Levels;

static bool levels_create(Levels *levels, int count, const Data *data, Arena *arena, Error *error)
{
    *levels = (Levels){.count = count,
                       .slopes = matrix_new(arena, count, count),
                       .inverse = matrix_new(arena, count, count),
                       .levels = ARENA_NEW(arena, double, count),
                       .norms = ARENA_NEW(arena, double, count),
                       .pivots = ARENA_NEW(arena, int, count)};
    if (!levels->slopes.data || !levels->inverse.data || !levels->levels || !levels->norms ||
        !levels->pivots)
        return RAISE_NO_MEMORY(error);
    return data_with_source(&levels->without_data, data, FORMULA_ZERO, arena, error);
}

/* A solve that falls short passes that on to `first`. */
static bool measure_slopes(Levels *levels, Executor *executor, const Factored *factored,
                           SolveReport *first, Error *error)
{
    Answer unit = {0};
    bool sound = true;
    for (int body = 0; body < levels->count && first->converged; body++) {
        levels->levels[body] = 1;
        sound = answer_find(executor, factored,
                            (Load){&levels->without_data, .levels = levels->levels}, &unit, error);
        levels->levels[body] = 0;
        if (!sound)
            break;
        for (int i = 0; i < levels->count; i++)
            matrix_column(levels->slopes, body)[i] = unit.estimate.balances[i].excess;
        levels->norms[body] = unit.estimate.norm;
        first->converged = unit.report.converged;
        first->is_out_of_time = unit.report.is_out_of_time;
        first->shortfall = unit.report.shortfall;
    }
    answer_free(&unit);
    return sound;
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
static void add_level_error(const Levels *levels, Estimate *estimate)
{
    double error = 0;
    for (int body = 0; body < levels->count; body++) {
        double uncertainty = fabs(level_change(levels, estimate->balances, body));
        for (int i = 0; i < levels->count; i++)
            uncertainty += fabs(matrix_column(levels->inverse, i)[body]) * ROUNDING *
                           estimate->balances[i].turnover;
        error = hypot(error, uncertainty * levels->norms[body]);
    }
    estimate->level_error = error == 0 ? 0 : error / estimate->scale;
    estimate->error = hypot(estimate->error, estimate->level_error);
}

static bool needs_correction(const Answer *answer, double tolerance, double accuracy)
{
    return answer->report.converged &&
           answer->estimate.level_error >
               fmin(fmax(answer->estimate.misfit, tolerance), accuracy) / 10;
}

static bool balance(Levels *levels, Executor *executor, const Factored *factored, const Data *data,
                    double accuracy, Answer *answer, Error *error)
{
    SolveReport *report = &answer->report;
    if (!measure_slopes(levels, executor, factored, report, error))
        return false;
    if (report->converged && !invert_slopes(levels)) {
        report->converged = false;
        error_set(&report->shortfall, DDELM_NOT_CONVERGED,
                  "the level of u in a well-conducting part is undetermined: the problem may have "
                  "no unique solution");
    }
    if (!report->converged) {
        answer->estimate.error = NAN;
        return true;
    }
    /* At wrong levels the rows conflict, and their least squares have fewer digits. */
    int corrections = 0;
    do {
        for (int body = 0; body < levels->count; body++)
            levels->levels[body] += level_change(levels, answer->estimate.balances, body);
        if (!answer_find(executor, factored, (Load){data, .levels = levels->levels}, answer, error))
            return false;
        add_level_error(levels, &answer->estimate);
    } while (corrections++ < MOST_CORRECTIONS &&
             needs_correction(answer, factored->stopping.tolerance, accuracy));
    return true;
}

bool balance_levels(Executor *executor, const Factored *factored, const Data *data, double accuracy,
                    Answer *answer, Error *error)
{
    int count = factored->system->operators->bodies.count;
    if (count == 0 || executor->team->is_dry_run)
        return true;
    Arena arena = {0};
    Levels levels;
    bool sound =
        executor_agree(executor, levels_create(&levels, count, data, &arena, error), error) &&
        balance(&levels, executor, factored, data, accuracy, answer, error);
    arena_free(&arena);
    return sound;
}
