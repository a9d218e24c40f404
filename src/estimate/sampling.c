#include "estimate/sampling.h"

#include "codelets/energy_gauge.h"
#include "linear/messages.h"

bool sampling_create(Sampling *sampling, const Space *space, const Operators *operators, int points,
                     Pool *pool)
{
    /* No coarse space, so that every point of a face is in one port. */
    SpacePlan plan = {.points = points, .coarse_degree = -1, .interior_weight = 1};
    Collocation *fresh = collocation_balanced(space->decomposition, &plan, &pool->arena);
    Buffer **measures = POOL_NEW(pool, Buffer *, space->slice_count);
    Range *parts = POOL_NEW(pool, Range, space->slice_count);
    if (!fresh || pool->out_of_memory)
        return false;
    sampling->parts = parts;
    fresh->weighs_regions = false;
    /* Fewer points than the solve had would take every formula for rough. */
    fresh->projects_formulas = points > space->plan.points;
    sampling->measurement =
        (Measurement){operators, fresh, &sampling->values, &sampling->fluxes, .measures = measures};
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
    if (space->plan.fit != FIT_ENERGY) {
        shared_vector_create(&sampling->fluxes, &sampling->exchange, pool);
        return !pool->out_of_memory;
    }
    fresh->rows_without_units = false;
    sampling->measurement.gauge = sampling->gauge =
        gauge_create(&space->plan, &fresh->inside_rule, operators->dimension, &pool->arena);
    return sampling->gauge && !pool->out_of_memory;
}

static void submit_energy_measurement(const Executor *executor, const Measurement *measurement,
                                      const Data *data, const Field *field)
{
    Graph *graph = executor->graph;
    FOR_EACH_SLICE (slice, field->space)
        insert_energy_measure(graph, measurement, data, slice, field->coefficients[slice->index]);
    if (!measurement->gauge->finds_errors)
        return;
    submit_exchange(graph, executor->team, measurement->values);
    FOR_EACH_SLICE (slice, field->space)
        insert_energy_jumps(graph, measurement, slice);
}

static void submit_measurement(const Executor *executor, const Measurement *measurement,
                               const Data *data, const Field *field)
{
    Graph *graph = executor->graph;
    FOR_EACH_SLICE (slice, field->space)
        insert_measure_cells(graph, measurement, data, slice, field->coefficients[slice->index]);
    submit_exchange(graph, executor->team, measurement->values);
    submit_exchange(graph, executor->team, measurement->fluxes);
    if (measurement->moments) {
        submit_exchange(graph, executor->team, measurement->moments->values);
        submit_exchange(graph, executor->team, measurement->moments->fluxes);
    }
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

const Measures *sampling_measure(Executor *executor, const Sampling *sampling, const Data *data,
                                 const Field *field, Arena *arena, Error *error)
{
    const Measurement *measurement = &sampling->measurement;
    Measures *total =
        (Measures *)ARENA_NEW(arena, double, total_length(measurement->operators, field->space));
    if (!executor_agree(executor, total, error))
        return NULL;
    (measurement->gauge ? submit_energy_measurement : submit_measurement)(executor, measurement,
                                                                          data, field);
    if (!executor_finish(executor, error))
        return NULL;
    add_up(executor->ranks, measurement, field->space, total);
    return total;
}
