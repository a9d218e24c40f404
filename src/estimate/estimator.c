#include "estimate/estimator.h"

#include <math.h>
#include <stdlib.h>

#include "codelets/solution_tasks.h"
#include "linear/messages.h"
#include "problem/data_faults.h"

/* Solids have fewer points along an axis, and there the same error leaves twice the misfit. */
static const double SOLID_MISFIT_WEIGHT = 0.25;

/* One rule of quadrature in every cell. */
typedef struct {
    Exchange exchange;
    SharedVector values, fluxes;
    Measurement measurement;
} Sampling;

struct Estimator {
    Pool pool;
    Sampling fresh, finer; /* the second only for a null space's mean */
};

int fresh_points(const Layout *layout)
{
    return (layout->plan->points + (layout->dimension == 2 ? 5 : 3)) / 2 * 2;
}

static bool sampling_create(Sampling *sampling, const Space *space, const Operators *operators,
                            int points, Pool *pool)
{
    /* No coarse space, so that every point of a face is in one port. */
    SpacePlan plan = {.points = points, .coarse_degree = -1, .interior_weight = 1};
    Collocation *fresh = collocation_balanced(space->decomposition, &plan, &pool->arena);
    Buffer **measures = POOL_NEW(pool, Buffer *, space->slice_count);
    Range *parts = POOL_NEW(pool, Range, space->slice_count);
    if (!fresh || pool->out_of_memory)
        return false;
    fresh->weighs_regions = false;
    sampling->measurement =
        (Measurement){operators, fresh, &sampling->values, &sampling->fluxes, measures};
    FOR_EACH_SLICE (slice, space) {
        parts[slice->index] = slice->cells;
        measures[slice->index] =
            buffer_create(pool, measures_before_cells(operators) +
                                    (size_t)slice_size(slice) * DOUBLES_IN(CellMeasures));
    }
    if (!exchange_create(&sampling->exchange, &space->layout, fresh, FINE_VALUES, parts,
                         space->slice_count, &pool->arena))
        return false;
    shared_vector_create(&sampling->values, &sampling->exchange, pool);
    shared_vector_create(&sampling->fluxes, &sampling->exchange, pool);
    return !pool->out_of_memory;
}

Estimator *estimator_create(const Space *space, const Operators *operators)
{
    Estimator *estimator = calloc(1, sizeof *estimator);
    int points = fresh_points(&space->layout);
    if (estimator &&
        sampling_create(&estimator->fresh, space, operators, points, &estimator->pool) &&
        (!operators->has_null_space || sampling_create(&estimator->finer, space, operators,
                                                       (points * 3 / 4) * 2, &estimator->pool)))
        return estimator;
    estimator_destroy(estimator);
    return NULL;
}

void estimator_destroy(Estimator *estimator)
{
    if (estimator)
        pool_free(&estimator->pool);
    free(estimator);
}

static void submit_measurement(const Executor *executor, const Measurement *measurement,
                               const Data *data, const Field *field)
{
    Graph *graph = executor->graph;
    FOR_EACH_SLICE (slice, field->space)
        insert_measure_cells(graph, measurement, data, slice, field->coefficients[slice->index]);
    submit_exchange(graph, executor->team, measurement->values);
    submit_exchange(graph, executor->team, measurement->fluxes);
    FOR_EACH_SLICE (slice, field->space)
        insert_measure_jumps(graph, measurement, slice);
}

static size_t total_length(const Operators *operators, const Space *space)
{
    return measures_before_cells(operators) +
           (size_t)decomposition_cells(space->decomposition) * DOUBLES_IN(CellMeasures);
}

static void add_up(const Ranks *ranks, const Measurement *measurement, const Space *space,
                   Measures *total)
{
    const Operators *operators = measurement->operators;
    size_t sums = measures_before_cells(operators) - DOUBLES_IN(Measures);
    FOR_EACH_SLICE (slice, space) {
        const Measures *part = buffer_fetch(measurement->measures[slice->index]);
        for (int i = 0; i < INTEGRAL_COUNT; i++)
            total->integrals[i] += part->integrals[i];
        for (size_t i = 0; i < sums; i++)
            total->side_fluxes[i] += part->side_fluxes[i];
        for (int position = slice->cells.first; position < slice->cells.end; position++)
            measures_of_cells(operators, total)[space->layout.cells[position]] =
                measures_of_cells(operators, part)[position - slice->cells.first];
    }
    ranks_sum(ranks, total->integrals, INTEGRAL_COUNT);
    ranks_sum(ranks, total->side_fluxes, total_length(operators, space) - DOUBLES_IN(Measures));
}

/* Of every cell of every rank; NULL on an error. */
static const Measures *measure(Executor *executor, const Measurement *measurement, const Data *data,
                               const Field *field, Arena *arena, Error *error)
{
    Measures *total =
        (Measures *)ARENA_NEW(arena, double, total_length(measurement->operators, field->space));
    if (!executor_agree(executor, total, error))
        return NULL;
    submit_measurement(executor, measurement, data, field);
    if (!executor_finish(executor, error))
        return NULL;
    add_up(executor->ranks, measurement, field->space, total);
    return total;
}

static bool remove_mean(Executor *executor, const Measurement *measurement, const Data *data,
                        Field *field, Estimate *estimate, Error *error)
{
    const Measures *total = measure(executor, measurement, data, field, &estimate->arena, error);
    if (!total)
        return false;
    double mean = total->integrals[INTEGRAL_OF_SOLUTION] / total->integrals[INTEGRAL_OF_ONE];
    FOR_EACH_SLICE (slice, field->space)
        insert_shift(executor->graph, slice, field->coefficients[slice->index], -mean);
    estimate->imbalance = total->integrals[INTEGRAL_OF_IMBALANCE];
    estimate->loads = total->integrals[INTEGRAL_OF_LOADS];
    return executor_finish(executor, error);
}

/* Returns the largest magnitude of the field. */
static double summarise(Estimate *estimate, const Operators *operators, const Measures *total,
                        int cell_count)
{
    CellMeasures *cells = measures_of_cells(operators, total);
    double misfit = 0, largest = 0;
    for (int cell = 0; cell < cell_count; cell++) {
        cells[cell].misfit *= operators->dimension == 3 ? SOLID_MISFIT_WEIGHT : 1;
        misfit += cells[cell].misfit;
        largest = fmax(largest, fmax(cells[cell].highest, -cells[cell].lowest));
    }
    estimate->cells = cells;
    estimate->balances = measures_of_bodies(operators, total);
    estimate->norm = sqrt(total->integrals[SQUARE_SOLUTION]);
    estimate->imbalance_error = fabs(total->integrals[INTEGRAL_OF_IMBALANCE] - estimate->imbalance);
    estimate->error = estimate->misfit = misfit == 0 ? 0 : sqrt(misfit) / estimate->norm;
    estimate->integral = total->integrals[INTEGRAL_OF_SOLUTION];
    estimate->side_fluxes = total->side_fluxes;
    return largest;
}

bool estimate_error(Executor *executor, Estimator *estimator, const Data *data, Field *field,
                    Estimate *estimate, Error *error)
{
    const Operators *operators = estimator->fresh.measurement.operators;
    executor_turn_to(executor, ACTIVITY_ESTIMATE);
    arena_free(&estimate->arena);
    *estimate = (Estimate){.error = NAN, .integral = NAN};
    if (executor->team->is_dry_run)
        return true;
    if (operators->has_null_space &&
        !remove_mean(executor, &estimator->finer.measurement, data, field, estimate, error))
        return false;
    const Measures *total =
        measure(executor, &estimator->fresh.measurement, data, field, &estimate->arena, error);
    return total && check_magnitude(data->problem,
                                    summarise(estimate, operators, total,
                                              decomposition_cells(field->space->decomposition)),
                                    error);
}
