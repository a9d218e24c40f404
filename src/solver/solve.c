#include "solver/solve.h"

#include <stdlib.h>

#include "base/clock.h"
#include "runtime/memory.h"
#include "runtime/trace_merge.h"
#include "solver/caveats.h"
#include "solver/extremes.h"
#include "solver/gather.h"
#include "solver/query.h"
#include "solver/refine.h"
#include "solver/setup.h"

struct Solution {
    Runtime *runtime;
    Setup setup;
    Attempt *attempt;
    Trace trace;
};

static bool check_rank_weights(const Options *options, const Team *team, Error *error)
{
    if (!options->given[OPTION_RANK_WEIGHTS] || options->rank_weight_count == team->ranks)
        return true;
    return RAISE_AT(error, options->place[OPTION_RANK_WEIGHTS],
                    "there are %d weights but %d ranks: give one weight for each rank",
                    options->rank_weight_count, team->ranks);
}

static void add_totals(const Driver *driver, Attempt *attempt, double start)
{
    double tasks[2] = {0}, largest[] = {attempt->end - start, memory_peak()};
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++)
        tasks[starpu_worker_get_type(worker) != STARPU_CPU_WORKER] +=
            (double)driver->graph->workers[worker].tasks;
    ranks_sum(driver->ranks, tasks, COUNT_OF(tasks));
    ranks_max(driver->ranks, largest, COUNT_OF(largest));
    Statistics *statistics = &attempt->statistics;
    statistics->cpu_tasks = (int64_t)tasks[0];
    statistics->opencl_tasks = (int64_t)tasks[1];
    statistics->solve_seconds = largest[0];
    statistics->peak_memory_bytes = (int64_t)largest[1];
}

static bool keep_trace(Solution *solution, const Driver *driver, double start, Error *error)
{
    const Problem *problem = solution->setup.operators.problem;
    if (!driver->graph->log)
        return true;
    solution->trace.title = problem->title ? problem->title : problem->path;
    solution->trace.scheduler = runtime_info(solution->runtime)->scheduler;
    return trace_merge(&solution->trace, driver->graph->log, start, driver->ranks, error);
}

static bool run(Solution *solution, Driver *driver, const Problem *problem, Error *error)
{
    double start = clock_seconds(), memory = runtime_info(solution->runtime)->memory_bytes;
    Setup *setup = &solution->setup;
    Sizes *sizes = &setup->sizes;
    bool prepared = check_rank_weights(&problem->options, driver->team, error) &&
                    setup_create(setup, problem, memory, error);
    if (!ranks_agree(driver->ranks, error) || !prepared ||
        !attempt_fits(driver, &setup->operators, sizes, memory, error))
        return false;
    solution->attempt = attempt_solve(driver, &setup->operators, sizes, error);
    if (solution->attempt && sizes->automatic)
        solution->attempt = refine(driver, setup, solution->attempt, error);
    if (!solution->attempt)
        return false;
    add_totals(driver, solution->attempt, start - problem->domain.meshing_seconds);
    if (!sizes->automatic && solution->attempt->statistics.converged)
        warn_of_given_sizes(&setup->traits, &solution->attempt->statistics);
    return keep_trace(solution, driver, start, error) &&
           find_extremes(driver, solution->attempt, error);
}

Solution *solver_solve(Runtime *runtime, const Problem *problem, const Observer *observer,
                       Error *error)
{
    if (!runtime_start(runtime, error))
        return NULL;
    Solution *solution = calloc(1, sizeof *solution);
    Driver driver = {0};
    bool ready =
        (solution || RAISE_NO_MEMORY(error)) && driver_create(&driver, runtime, observer, error);
    if (solution)
        solution->runtime = runtime;
    runtime_wake(runtime);
    bool solved = runtime_agree(runtime, error) && ready && run(solution, &driver, problem, error);
    runtime_rest(runtime);
    driver_destroy(&driver);
    if (solved)
        return solution;
    solution_destroy(solution);
    return NULL;
}

void solution_destroy(Solution *solution)
{
    if (!solution)
        return;
    runtime_wake(solution->runtime);
    attempt_destroy(solution->attempt);
    runtime_rest(solution->runtime);
    arena_free(&solution->trace.arena);
    arena_free(&solution->setup.arena);
    free(solution);
}

const Statistics *solution_statistics(const Solution *solution)
{
    return &solution->attempt->statistics;
}

const Trace *solution_trace(const Solution *solution)
{
    return solution->trace.tasks ? &solution->trace : NULL;
}

bool solution_evaluate(const Solution *solution, size_t count, const double *points, double *values,
                       double *gradients, Error *error)
{
    Driver driver;
    runtime_wake(solution->runtime);
    bool ready = driver_create(&driver, solution->runtime, &(Observer){0}, error);
    bool evaluated =
        runtime_agree(solution->runtime, error) && ready &&
        model_evaluate(&driver, &solution->attempt->model, count, points, values, gradients, error);
    runtime_rest(solution->runtime);
    driver_destroy(&driver);
    return evaluated;
}

Snapshot *solution_snapshot(const Solution *solution, Error *error)
{
    runtime_wake(solution->runtime);
    Snapshot *snapshot = model_gather(solution->runtime, &solution->attempt->model,
                                      &solution->attempt->statistics, error);
    runtime_rest(solution->runtime);
    return snapshot;
}
