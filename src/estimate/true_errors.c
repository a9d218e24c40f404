#include "estimate/true_errors.h"

#include <math.h>

#include "codelets/solution_tasks.h"
#include "estimate/estimator.h"

static void add(FunctionSizes *total, const FunctionSizes *part)
{
    total->square += part->square;
    total->gradient_square += part->gradient_square;
    total->largest = fmax(total->largest, part->largest);
}

static void add_ranks(const Executor *executor, FunctionSizes *total)
{
    ranks_sum(executor->ranks, &total->square, 1);
    ranks_sum(executor->ranks, &total->gradient_square, 1);
    ranks_max(executor->ranks, &total->largest, 1);
}

static TrueErrors add_up(const Executor *executor, Buffer *const *parts, int count)
{
    FunctionSizes error = {0}, exact = {0};
    double sums[3] = {0};
    for (int s = 0; s < count; s++) {
        const Errors *part = buffer_fetch(parts[s]);
        add(&error, &part->error);
        add(&exact, &part->exact);
        sums[0] += part->measure;
        sums[1] += part->deviation;
        sums[2] += part->square_deviation;
    }
    add_ranks(executor, &error);
    add_ranks(executor, &exact);
    ranks_sum(executor->ranks, sums, COUNT_OF(sums));
    double variation = sqrt(fmax(sums[2] - sums[1] * sums[1] / sums[0], 0));
    bool are_absolute = exact.largest == 0;
    if (are_absolute)
        exact = (FunctionSizes){.square = 1, .largest = 1};
    return (TrueErrors){
        true,
        are_absolute,
        .l2 = sqrt(error.square / exact.square),
        .h1 = sqrt((error.square + error.gradient_square) / (exact.square + exact.gradient_square)),
        .variation = sqrt(error.square) / variation_or_norm(variation, sqrt(exact.square)),
        .max = error.largest / exact.largest};
}

bool find_true_errors(Executor *executor, const Data *data, const Field *field, double mean,
                      TrueErrors *errors, Error *error)
{
    const Space *space = field->space;
    *errors = (TrueErrors){0};
    if (!data->exact || executor->team->is_dry_run)
        return true;
    Pool pool = {0};
    Rule rule;
    Buffer **parts = POOL_NEW(&pool, Buffer *, space->slice_count);
    for (int s = 0; parts && s < space->slice_count; s++)
        parts[s] = buffer_create(&pool, DOUBLES_IN(Errors));
    bool sound =
        executor_agree(executor,
                       parts && rule_gauss(&rule, fresh_points(&space->layout), &pool.arena) &&
                           !pool.out_of_memory,
                       error);
    for (int s = 0; sound && s < space->slice_count; s++)
        insert_measure_errors(executor->graph, &rule, data, &space->slices[s],
                              field->coefficients[s], field->level, mean, parts[s]);
    sound = sound && executor_finish(executor, error);
    if (sound)
        *errors = add_up(executor, parts, space->slice_count);
    pool_free(&pool);
    return sound;
}
