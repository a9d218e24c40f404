#include "solver/errors.h"

#include <math.h>

static void add(FunctionSizes *total, const FunctionSizes *part)
{
    total->square += part->square;
    total->gradient_square += part->gradient_square;
    total->largest = fmax(total->largest, part->largest);
}

static void add_ranks(const Driver *driver, FunctionSizes *total)
{
    ranks_sum(driver->ranks, &total->square, 1);
    ranks_sum(driver->ranks, &total->gradient_square, 1);
    ranks_max(driver->ranks, &total->largest, 1);
}

static void set_errors(const Driver *driver, Attempt *attempt, Buffer *const *parts)
{
    FunctionSizes error = {0}, exact = {0};
    for (int s = 0; s < attempt->model.slice_count; s++) {
        const Errors *part = buffer_fetch(parts[s]);
        add(&error, &part->error);
        add(&exact, &part->exact);
    }
    add_ranks(driver, &error);
    add_ranks(driver, &exact);
    Statistics *statistics = &attempt->statistics;
    statistics->has_errors = true;
    statistics->errors_are_absolute = exact.largest == 0;
    if (statistics->errors_are_absolute)
        exact = (FunctionSizes){.square = 1, .largest = 1};
    statistics->error_l2 = sqrt(error.square / exact.square);
    statistics->error_h1 =
        sqrt((error.square + error.gradient_square) / (exact.square + exact.gradient_square));
    statistics->error_max = error.largest / exact.largest;
}

bool find_errors(Driver *driver, Attempt *attempt, Error *error)
{
    const Model *model = &attempt->model;
    if (!model->layout.operators->exact || !attempt->findings.cells)
        return true;
    Pool pool = {0};
    Rule rule;
    Buffer **parts = POOL_NEW(&pool, Buffer *, model->slice_count);
    for (int s = 0; parts && s < model->slice_count; s++)
        parts[s] = buffer_create(&pool, DOUBLES_IN(Errors));
    bool created =
        (rule_gauss(&rule, fresh_points(&model->layout), &pool.arena) && !pool.out_of_memory) ||
        RAISE_NO_MEMORY(error);
    created = ranks_agree(driver->ranks, error) && created && parts;
    for (int s = 0; created && s < model->slice_count; s++)
        insert_measure_errors(driver->graph, &rule, &model->slices[s], parts[s]);
    bool measured = driver_finish(driver, error) && created;
    if (measured)
        set_errors(driver, attempt, parts);
    pool_free(&pool);
    return measured;
}
