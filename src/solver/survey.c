#include "solver/survey.h"

#include <math.h>

#include "codelets/solution_tasks.h"
#include "problem/data_faults.h"
#include "runtime/messages.h"

/* More Gauss points than the solve had, so that none coincide; and an even number, so that none is
 * at a cell's centre, where data such as sin(r)/r like to have no value. */
static int fresh_points(int points)
{
    return (points + 5) / 2 * 2;
}

typedef struct {
    Pool pool;
    Exchange exchange;
    SharedVector values, fluxes;
    Survey survey;
    Buffer **measures; /* for each slice */
} Storage;

static bool storage_create(Storage *storage, const Model *model)
{
    const Layout *layout = &model->layout;
    Pool *pool = &storage->pool;
    /* No coarse space, so that every point of a face is in one port. */
    Options fresh = {
        .points = fresh_points(layout->options->points), .coarse_degree = -1, .interior_weight = 1};
    storage->survey =
        (Survey){collocation_balanced(layout->collocation->decomposition, &fresh, &pool->arena),
                 &storage->values, &storage->fluxes};
    storage->measures = POOL_NEW(pool, Buffer *, model->slice_count);
    Range *parts = POOL_NEW(pool, Range, model->slice_count);
    if (!storage->survey.collocation || pool->out_of_memory)
        return false;
    for (int s = 0; s < model->slice_count; s++) {
        parts[s] = model->slices[s].cells;
        storage->measures[s] = buffer_create(pool, DOUBLES_IN(Measures));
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

static Measures add_up(const Driver *driver, const Model *model, const Storage *storage)
{
    Measures total = {0};
    for (int s = 0; s < model->slice_count; s++) {
        const Measures *part = buffer_fetch(storage->measures[s]);
        for (int square = 0; square < SQUARE_COUNT; square++)
            total.squares[square] += part->squares[square];
        total.largest_value = fmax(total.largest_value, part->largest_value);
        total.largest_error = fmax(total.largest_error, part->largest_error);
        total.largest_exact = fmax(total.largest_exact, part->largest_exact);
    }
    ranks_sum(driver->ranks, total.squares, SQUARE_COUNT);
    ranks_max(driver->ranks, &total.largest_value, 1);
    ranks_max(driver->ranks, &total.largest_error, 1);
    ranks_max(driver->ranks, &total.largest_exact, 1);
    return total;
}

static void set_errors(Statistics *statistics, const Measures *total)
{
    const double *squares = total->squares;
    bool absolute = statistics->errors_are_absolute = total->largest_exact == 0;
    statistics->has_errors = true;
    statistics->error_l2 = sqrt(squares[SQUARE_ERROR] / (absolute ? 1 : squares[SQUARE_EXACT]));
    statistics->error_h1 =
        sqrt((squares[SQUARE_ERROR] + squares[SQUARE_GRADIENT_ERROR]) /
             (absolute ? 1 : squares[SQUARE_EXACT] + squares[SQUARE_EXACT_GRADIENT]));
    statistics->error_max = total->largest_error / (absolute ? 1 : total->largest_exact);
}

bool survey_solution(Driver *driver, const Model *model, Statistics *statistics, Error *error)
{
    Storage storage = {0};
    bool created = storage_create(&storage, model) || RAISE_NO_MEMORY(error);
    if (ranks_agree(driver->ranks, error) && created)
        submit_survey(driver, model, &storage);
    bool surveyed = driver_finish(driver, error) && created;
    if (surveyed) {
        Measures total = add_up(driver, model, &storage);
        surveyed = check_magnitude(model->layout.operators->problem, total.largest_value, error);
        double misfit = total.squares[SQUARE_MISFIT];
        statistics->estimate = misfit == 0 ? 0 : sqrt(misfit / total.squares[SQUARE_SOLUTION]);
        if (model->layout.operators->exact)
            set_errors(statistics, &total);
    }
    pool_free(&storage.pool);
    return surveyed;
}
