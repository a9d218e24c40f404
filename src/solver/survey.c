#include "solver/survey.h"

#include <math.h>

#include "problem/data_faults.h"
#include "runtime/messages.h"

/* Solids have fewer points along an axis, and there the same error leaves twice the misfit. */
static const double SOLID_MISFIT_WEIGHT = 0.25;

int fresh_points(const Layout *layout)
{
    return (layout->options->points + (layout->operators->dimension == 2 ? 5 : 3)) / 2 * 2;
}

typedef struct {
    Pool pool;
    Exchange exchange;
    SharedVector values, fluxes;
    Survey survey;
    Buffer **measures; /* for each slice */
} Storage;

static bool storage_create(Storage *storage, const Model *model, int points)
{
    const Layout *layout = &model->layout;
    Pool *pool = &storage->pool;
    /* No coarse space, so that every point of a face is in one port. */
    Options options = {.points = points, .coarse_degree = -1, .interior_weight = 1};
    Collocation *fresh =
        collocation_balanced(layout->collocation->decomposition, &options, &pool->arena);
    storage->survey = (Survey){fresh, &storage->values, &storage->fluxes};
    storage->measures = POOL_NEW(pool, Buffer *, model->slice_count);
    Range *parts = POOL_NEW(pool, Range, model->slice_count);
    if (!fresh || pool->out_of_memory)
        return false;
    fresh->weighs_regions = false;
    for (int s = 0; s < model->slice_count; s++) {
        parts[s] = model->slices[s].cells;
        storage->measures[s] = buffer_create(pool, measures_before_cells(layout) +
                                                       (size_t)slice_size(&model->slices[s]) *
                                                           DOUBLES_IN(CellMeasures));
    }
    if (!exchange_create(&storage->exchange, layout, storage->survey.collocation, FINE_VALUES,
                         parts, model->slice_count, &pool->arena))
        return false;
    shared_vector_create(&storage->values, &storage->exchange, pool);
    shared_vector_create(&storage->fluxes, &storage->exchange, pool);
    return !pool->out_of_memory;
}

static void submit_survey(const Driver *driver, const Model *model, const Storage *storage)
{
    Graph *graph = driver->graph;
    for (int s = 0; s < model->slice_count; s++)
        insert_measure_cells(graph, &storage->survey, &model->slices[s], s, storage->measures[s]);
    submit_exchange(graph, driver->team, &storage->values);
    submit_exchange(graph, driver->team, &storage->fluxes);
    for (int s = 0; s < model->slice_count; s++)
        insert_measure_jumps(graph, &storage->survey, &model->slices[s], s, storage->measures[s]);
}

/* `total` has room for every cell of every rank. */
static void add_up(const Driver *driver, const Model *model, const Storage *storage,
                   Measures *total)
{
    const Layout *layout = &model->layout;
    size_t sums = measures_before_cells(layout) - DOUBLES_IN(Measures);
    size_t cells = (size_t)layout->rank_first[layout->ranks];
    for (int s = 0; s < model->slice_count; s++) {
        const Measures *part = buffer_fetch(storage->measures[s]);
        for (int i = 0; i < INTEGRAL_COUNT; i++)
            total->integrals[i] += part->integrals[i];
        for (size_t i = 0; i < sums; i++)
            total->side_fluxes[i] += part->side_fluxes[i];
        Range range = model->slices[s].cells;
        for (int position = range.first; position < range.end; position++)
            measures_of_cells(layout, total)[layout->cells[position]] =
                measures_of_cells(layout, part)[position - range.first];
    }
    ranks_sum(driver->ranks, total->integrals, INTEGRAL_COUNT);
    ranks_sum(driver->ranks, total->side_fluxes, sums + cells * DOUBLES_IN(CellMeasures));
}

/* In the model's pool, or NULL. */
static const Measures *measure(Driver *driver, Model *model, int points, Error *error)
{
    const Layout *layout = &model->layout;
    size_t cells = (size_t)layout->rank_first[layout->ranks];
    Measures *total = (Measures *)POOL_NEW(
        &model->pool, double, measures_before_cells(layout) + cells * DOUBLES_IN(CellMeasures));
    Storage storage = {0};
    bool created = (total && storage_create(&storage, model, points)) || RAISE_NO_MEMORY(error);
    if (ranks_agree(driver->ranks, error) && created)
        submit_survey(driver, model, &storage);
    bool measured = driver_finish(driver, error) && created;
    if (measured)
        add_up(driver, model, &storage, total);
    pool_free(&storage.pool);
    return measured ? total : NULL;
}

static bool remove_mean(Driver *driver, Model *model, Findings *findings, Error *error)
{
    const Measures *total =
        measure(driver, model, (fresh_points(&model->layout) * 3 / 4) * 2, error);
    if (!total)
        return false;
    double mean = total->integrals[INTEGRAL_OF_SOLUTION] / total->integrals[INTEGRAL_OF_ONE];
    for (int s = 0; s < model->slice_count; s++)
        insert_shift(driver->graph, &model->slices[s], -mean);
    findings->imbalance = total->integrals[INTEGRAL_OF_IMBALANCE];
    findings->loads = total->integrals[INTEGRAL_OF_LOADS];
    return driver_finish(driver, error);
}

bool survey_solution(Driver *driver, Model *model, Statistics *statistics, Findings *findings,
                     Error *error)
{
    const Layout *layout = &model->layout;
    if (layout->floats && !remove_mean(driver, model, findings, error))
        return false;
    const Measures *total = measure(driver, model, fresh_points(layout), error);
    if (!total)
        return false;
    CellMeasures *cells = measures_of_cells(layout, total);
    findings->cells = cells;
    double misfit = 0, largest = 0;
    for (int cell = 0; cell < layout->rank_first[layout->ranks]; cell++) {
        cells[cell].misfit *= layout->operators->dimension == 3 ? SOLID_MISFIT_WEIGHT : 1;
        misfit += cells[cell].misfit;
        largest = fmax(largest, fmax(cells[cell].highest, -cells[cell].lowest));
    }
    findings->balances = measures_of_bodies(layout, total);
    findings->norm = sqrt(total->integrals[SQUARE_SOLUTION]);
    findings->imbalance_doubt = fabs(total->integrals[INTEGRAL_OF_IMBALANCE] - findings->imbalance);
    statistics->estimate = findings->misfit = misfit == 0 ? 0 : sqrt(misfit) / findings->norm;
    statistics->integral = total->integrals[INTEGRAL_OF_SOLUTION];
    statistics->side_fluxes = total->side_fluxes;
    return check_magnitude(layout->operators->problem, largest, error);
}
