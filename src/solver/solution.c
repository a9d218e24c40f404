#include "solver/solution.h"

#include <math.h>
#include <stdlib.h>

#include "estimate/uncertainty.h"
#include "field/gather.h"
#include "field/query.h"
#include "runtime/trace_merge.h"
#include "solver/advice.h"
#include "solver/figures.h"
#include "solver/per_rank.h"

static bool describe(const Executor *executor, const Solution *solution, Results *results,
                     Error *error)
{
    const Approximation *approximation = solution->approximation;
    const Answer *answer = &approximation->answer;
    Statistics *statistics = &results->statistics;
    statistics->sizes =
        (Sizes){approximation->plan, space_counts(answer->field->space, executor->ranks),
                approximation->memory_bytes};
    statistics->solve = answer->report;
    const Estimate *estimate = &answer->estimate;
    double error_size = estimate->error * estimate->scale;
    statistics->estimate = error_size == 0 ? 0 : error_size / estimate->norm;
    statistics->variation_estimate = error_size == 0 ? 0 : error_size / estimate->variation;
    statistics->source = estimate->source;
    statistics->imbalance = estimate->imbalance;
    statistics->integral = answer->estimate.integral;
    statistics->side_fluxes = answer->estimate.side_fluxes;
    return list_per_rank(executor, answer, statistics, &results->arena, error) &&
           executor_agree(executor,
                          add_advice(&solution->setup.operators, &solution->setup.forcing.data,
                                     &approximation->plan, &statistics->warnings),
                          error);
}

static bool find_probes(Executor *executor, const Problem *problem, const Field *field,
                        Results *results, Error *error)
{
    size_t count = problem->probe_count;
    if (count == 0)
        return true;
    double *values =
        ARENA_DOUBLES(&results->arena, count * (size_t)(1 + problem->domain.dimension));
    if (!executor_agree(executor, values, error))
        return false;
    results->statistics.probe_values = values;
    results->statistics.probe_gradients = values + count;
    return field_evaluate(executor, field, count, problem->probes, NULL, values, values + count,
                          error);
}

static bool find_uncertainties(const Executor *executor, const Problem *problem,
                               const Answer *answer, Results *results, Error *error)
{
    const Estimate *estimate = &answer->estimate;
    const Space *space = answer->field->space;
    Uncertainty *uncertainty = &results->statistics.uncertainty;
    size_t probes = problem->probe_count;
    uncertainty->integral = NAN;
    if (!estimate->cells)
        return true;
    double *numbers = ARENA_DOUBLES(&results->arena, 2 * probes + (size_t)problem->side_count);
    if (!executor_agree(executor, numbers, error))
        return false;
    uncertainty->probe_values = numbers;
    uncertainty->probe_gradients = numbers + probes;
    uncertainty->side_fluxes = numbers + 2 * probes;
    uncertainty->integral = integral_uncertainty(estimate);
    for (size_t i = 0; i < probes; i++) {
        int cell = decomposition_locate(space->decomposition,
                                        problem->probes + i * (size_t)problem->domain.dimension);
        uncertainty->probe_values[i] = pointwise_uncertainty(estimate, space->decomposition, cell);
        uncertainty->probe_gradients[i] = gradient_uncertainty(estimate, space, cell);
    }
    for (int side = 0; side < problem->side_count; side++)
        uncertainty->side_fluxes[side] = flux_uncertainty(estimate, side);
    return true;
}

static bool keep_trace(const Executor *executor, const Solution *solution, Trace *trace,
                       Error *error)
{
    const Problem *problem = solution->setup.forcing.data.problem;
    if (!executor->graph->log)
        return true;
    trace->title = problem->title ? problem->title : problem->path;
    trace->scheduler = runtime_info(solution->runtime)->scheduler;
    return trace_merge(trace, executor->graph->log, executor->start, executor->ranks, error);
}

bool results_find(Executor *executor, const Solution *solution, double start, Results *results,
                  Error *error)
{
    const Answer *answer = &solution->approximation->answer;
    const Data *data = &solution->setup.forcing.data;
    Statistics *statistics = &results->statistics;
    executor_turn_to(executor, ACTIVITY_RESULTS);
    if (!describe(executor, solution, results, error) ||
        !find_uncertainties(executor, data->problem, answer, results, error) ||
        !find_true_errors(executor, data, answer->field, answer->estimate.mean, &statistics->errors,
                          error) ||
        !find_probes(executor, data->problem, answer->field, results, error) ||
        !finish_figures(executor, data, answer, statistics, error))
        return false;
    statistics->account = executor_account(executor, start);
    return keep_trace(executor, solution, &results->trace, error);
}

void results_free(Results *results)
{
    arena_free(&results->trace.arena);
    arena_free(&results->arena);
}

void solution_destroy(Solution *solution)
{
    if (!solution)
        return;
    runtime_wake(solution->runtime);
    approximation_destroy(solution->approximation);
    runtime_rest(solution->runtime);
    results_free(&solution->results);
    setup_free(&solution->setup);
    free(solution);
}

const Statistics *solution_statistics(const Solution *solution)
{
    return &solution->results.statistics;
}

const Trace *solution_trace(const Solution *solution)
{
    return solution->results.trace.tasks ? &solution->results.trace : NULL;
}

bool solution_evaluate(const Solution *solution, size_t count, const double *points, double *values,
                       double *gradients, Error *error)
{
    Executor executor;
    bool evaluated = executor_create(&executor, solution->runtime, &(Observer){0}, error) &&
                     field_evaluate(&executor, solution->approximation->answer.field, count, points,
                                    NULL, values, gradients, error);
    executor_destroy(&executor, solution->runtime);
    return evaluated;
}

Snapshot *solution_snapshot(const Solution *solution, SnapshotScope scope, Error *error)
{
    const Statistics *statistics = solution_statistics(solution);
    runtime_wake(solution->runtime);
    Snapshot *snapshot = field_snapshot(solution->runtime, solution->approximation->answer.field,
                                        solution->setup.forcing.data.problem, scope, error);
    runtime_rest(solution->runtime);
    if (!snapshot)
        return NULL;
    snapshot->is_as_asked = statistics->solve.shortfall.status == DDELM_OK;
    snapshot->shortfall = snapshot->is_as_asked ? NULL : statistics->solve.shortfall.message;
    snapshot->estimate = statistics->estimate;
    snapshot->iterations = statistics->solve.iterations;
    snapshot->history = statistics->solve.history;
    return snapshot;
}
