#include "solver/solve.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "runtime/memory.h"
#include "runtime/trace_merge.h"
#include "solver/caveats.h"
#include "solver/conflicts.h"
#include "solver/errors.h"
#include "solver/extremes.h"
#include "solver/gather.h"
#include "solver/groups.h"
#include "solver/method.h"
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

/* Each rank makes the mesh for itself. */
static bool check_meshes_agree(const Driver *driver, const Mesh *mesh, Error *error)
{
    if (driver->ranks->count == 1)
        return true;
    double own = mesh_fingerprint(mesh), range[] = {own, -own};
    ranks_max(driver->ranks, range, COUNT_OF(range));
    return range[0] == -range[1] || RAISE(error, DDELM_FAILURE,
                                          "the ranks made different meshes: give every host the "
                                          "same files and the same version of Gmsh");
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

/* From the setup's sizes to the finished attempt. NULL on an error. */
static Attempt *reach(Driver *driver, Setup *setup, const Attempt *donor, double start,
                      Error *error)
{
    /* The first solve has no earlier answer to fall back on, so only its CG is cut short: in time
     * for the estimate, but never so soon as to spoil a small problem's answer. */
    const double part_of_time = 0.85, least_seconds = 2;
    if (setup->sizes.automatic)
        driver->graph->cg_deadline = fmax(start + part_of_time * setup->sizes.options.max_seconds,
                                          clock_seconds() + least_seconds);
    Attempt *attempt =
        solve_by_best_method(driver, setup, setup->sizes, donor, setup->available_bytes, error);
    driver->graph->cg_deadline = 0;
    if (attempt && setup->sizes.automatic)
        attempt = refine(driver, setup, attempt, start, error);
    if (!attempt)
        return NULL;
    if (setup->sizes.automatic)
        attempt->end = clock_seconds();
    add_totals(driver, attempt, start);
    suspect_resonance(&setup->traits, &attempt->statistics);
    bool sound = setup->sizes.automatic || review_given_sizes(driver, setup, attempt, error);
    sound = sound && warn_of_conflicts(&setup->operators, setup->first_mesh,
                                       &attempt->statistics.warnings, error);
    if (ranks_agree(driver->ranks, error) && sound)
        return attempt;
    attempt_destroy(attempt);
    return NULL;
}

static bool solve_first(Solution *solution, Driver *driver, const Problem *problem, Error *error)
{
    double start = clock_seconds(), memory = runtime_info(solution->runtime)->memory_bytes;
    bool prepared = check_rank_weights(&problem->options, driver->team, error) &&
                    setup_create(&solution->setup, problem, memory, error);
    if (!ranks_agree(driver->ranks, error) || !prepared ||
        !check_meshes_agree(driver, solution->setup.first_mesh, error))
        return false;
    solution->attempt =
        reach(driver, &solution->setup, NULL, start - problem->domain.meshing_seconds, error);
    return solution->attempt && keep_trace(solution, driver, start, error) &&
           find_extremes(driver, solution->attempt, error) &&
           find_errors(driver, solution->attempt, error);
}

static bool solve_again(Solution *solution, Driver *driver, const Problem *changed, Error *error)
{
    double start = clock_seconds();
    Setup *setup = &solution->setup, before = *setup;
    Attempt *former = solution->attempt, *attempt = NULL;
    groups_forget_tasks(&former->model);
    setup->proven_method = former->statistics.sizes.options.method;
    bool prepared = setup_change_data(setup, changed, &former->statistics.sizes, error);
    if (ranks_agree(driver->ranks, error) && prepared)
        attempt = reach(driver, setup, former, start, error);
    arena_free(&solution->trace.arena);
    solution->trace = (Trace){0};
    if (attempt && keep_trace(solution, driver, start, error) &&
        find_extremes(driver, attempt, error) && find_errors(driver, attempt, error)) {
        solution->attempt = attempt;
        attempt_destroy(former);
        arena_free(&before.rows);
        return true;
    }
    attempt_destroy(attempt);
    arena_free(&setup->rows);
    before.arena = setup->arena;
    *setup = before;
    return false;
}

typedef bool Job(Solution *solution, Driver *driver, const Problem *problem, Error *error);

/* `solution` is NULL if there was no memory for it. */
static bool run(Job *job, Runtime *runtime, Solution *solution, const Problem *problem,
                const Observer *observer, Error *error)
{
    Driver driver = {0};
    bool ready =
        (solution || RAISE_NO_MEMORY(error)) && driver_create(&driver, runtime, observer, error);
    runtime_wake(runtime);
    bool solved = runtime_agree(runtime, error) && ready && job(solution, &driver, problem, error);
    runtime_rest(runtime);
    driver_destroy(&driver);
    return solved;
}

Solution *solver_solve(Runtime *runtime, const Problem *problem, const Observer *observer,
                       Error *error)
{
    if (!runtime_start(runtime, error))
        return NULL;
    Solution *solution = calloc(1, sizeof *solution);
    if (solution)
        solution->runtime = runtime;
    if (run(solve_first, runtime, solution, problem, observer, error))
        return solution;
    solution_destroy(solution);
    return NULL;
}

bool solution_solve_again(Solution *solution, const Problem *changed, const Observer *observer,
                          Error *error)
{
    return run(solve_again, solution->runtime, solution, changed, observer, error);
}

void solution_destroy(Solution *solution)
{
    if (!solution)
        return;
    runtime_wake(solution->runtime);
    attempt_destroy(solution->attempt);
    runtime_rest(solution->runtime);
    arena_free(&solution->trace.arena);
    setup_free(&solution->setup);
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
    bool evaluated = runtime_agree(solution->runtime, error) && ready &&
                     model_evaluate(&driver, &solution->attempt->model, count, points, NULL, values,
                                    gradients, error);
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
