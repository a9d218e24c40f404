#include "runtime/executor.h"

#include <math.h>

#include "base/clock.h"
#include "base/numbers.h"
#include "base/pages.h"
#include "runtime/memory.h"
#include "task/transfers.h"

static const double REPORT_INTERVAL = 0.1;

static TaskLog *log_of(const Executor *executor)
{
    return executor->graph ? executor->graph->log : NULL;
}

/* Only a traced run reads the clock. */
static double begin_wait(const Executor *executor)
{
    return log_of(executor) ? clock_seconds() : 0;
}

static void end_wait(const Executor *executor, WaitKind kind, double start)
{
    if (log_of(executor))
        task_log_wait(log_of(executor), kind, start);
}

static void log_phase(const Executor *executor, TraceStage stage, double start, double end)
{
    if (log_of(executor))
        task_log_phase(log_of(executor), stage, start, end);
}

bool executor_create(Executor *executor, Runtime *runtime, const Observer *observer, Error *error)
{
    double now = clock_seconds();
    *executor = (Executor){.graph = graph_create(observer->tracing),
                           .team = runtime_team(runtime),
                           .ranks = runtime_real_ranks(runtime),
                           .observer = *observer,
                           .residual = 1,
                           .start = now,
                           .since = now,
                           .solved = now};
    runtime_wake(runtime);
    pages_hold();
    if (executor->graph) {
        executor->graph->devices = executor->team->devices->set;
        atomic_store(&executor->graph->failed, executor->team->is_dry_run);
    }
    TaskLog *log = log_of(executor);
    if (log) {
        log->has_devices = starpu_worker_get_count() > starpu_cpu_worker_get_count();
        transfers_watch(log);
    }
    return executor_agree(executor, executor->graph, error);
}

void executor_destroy(Executor *executor, Runtime *runtime)
{
    while (executor->graph && !graph_wait(executor->graph, NULL, NULL, REPORT_INTERVAL))
        continue;
    if (log_of(executor))
        transfers_watch(NULL);
    runtime_rest(runtime);
    graph_destroy(executor->graph);
    executor->graph = NULL;
    pages_release();
}

static void report(Executor *executor)
{
    double now = clock_seconds();
    if (!executor->observer.progress || now - executor->last_report < REPORT_INTERVAL)
        return;
    executor->last_report = now;
    int64_t left = graph_pending(executor->graph, PHASE_FACTOR);
    bool in_coarse = graph_pending(executor->graph, PHASE_COARSE) > 0;
    ddelm_progress progress = {.phase = left > 0    ? "factor"
                                        : in_coarse ? "coarse"
                                                    : "iterate",
                               .fraction =
                                   left > 0 ? 1 - (double)left / (double)executor->factor_tasks : 1,
                               .iteration = executor->iteration,
                               .residual = executor->residual};
    if (executor->observer.progress(&progress, executor->observer.user)) {
        Error error = {0};
        error_set(&error, DDELM_CANCELLED, "the solve was cancelled");
        graph_fail(executor->graph, &error);
    }
}

static void wait_until(Executor *executor, GraphCondition *condition, const void *argument)
{
    do {
        report(executor);
        if (executor->deadline > 0 && clock_seconds() > executor->deadline)
            graph_fail(executor->graph, &(Error){DDELM_NOT_CONVERGED, "the time ran out"});
    } while (!graph_wait(executor->graph, condition, argument, REPORT_INTERVAL));
}

void executor_wait(Executor *executor, GraphCondition *condition, const void *argument)
{
    double start = begin_wait(executor);
    wait_until(executor, condition, argument);
    end_wait(executor, WAIT_RESULT, start);
}

bool executor_finish(Executor *executor, Error *error)
{
    double start = begin_wait(executor);
    wait_until(executor, NULL, NULL);
    devices_end_graph(executor->team->devices, executor->ranks);
    graph_check(executor->graph, error);
    bool sound = ranks_agree(executor->ranks, error);
    end_wait(executor, WAIT_ALL, start);
    return sound;
}

bool executor_meet(const Executor *executor, Error *error)
{
    double start = begin_wait(executor);
    bool sound = ranks_agree(executor->ranks, error);
    /* A rank that is alone does not wait, and its graph may be running. */
    if (executor->ranks->count > 1)
        end_wait(executor, WAIT_ALL, start);
    return sound;
}

/* A phase lasts until its last task has ended. */
static void book_solve(Executor *executor, double now)
{
    Account *account = &executor->account;
    double factored = executor->since, coarse_factored = executor->since;
    WorkerState *workers = executor->graph->workers;
    for (WorkerState *worker = workers; worker < workers + STARPU_NMAXWORKERS; worker++) {
        factored = fmax(factored, worker->phase_end[PHASE_FACTOR]);
        coarse_factored = fmax(coarse_factored, worker->phase_end[PHASE_COARSE]);
        account->coarse_seconds += worker->phase_seconds[PHASE_COARSE];
        worker->phase_seconds[PHASE_COARSE] = 0;
    }
    account->factor_seconds += factored - executor->since;
    coarse_factored = fmax(factored, coarse_factored);
    account->iterate_seconds += now - coarse_factored;
    log_phase(executor, TRACE_FACTOR, executor->since, factored);
    log_phase(executor, TRACE_COARSE, factored, coarse_factored);
    log_phase(executor, TRACE_ITERATE, coarse_factored, now);
    executor->solved = now;
}

void executor_turn_to(Executor *executor, Activity activity)
{
    if (activity == ACTIVITY_SOLVE && log_of(executor))
        task_log_drop_results(log_of(executor));
    if (executor->is_estimating)
        activity = ACTIVITY_ESTIMATE;
    if (activity == executor->activity)
        return;
    double now = clock_seconds();
    if (executor->activity == ACTIVITY_SOLVE)
        book_solve(executor, now);
    else if (executor->activity == ACTIVITY_ESTIMATE)
        executor->account.estimate_seconds += now - executor->since;
    else if (executor->activity == ACTIVITY_RESULTS)
        executor->account.results_seconds += now - executor->since;
    static const TraceStage stages[] = {[ACTIVITY_PLAN] = TRACE_PLAN,
                                        [ACTIVITY_ESTIMATE] = TRACE_ESTIMATE,
                                        [ACTIVITY_RESULTS] = TRACE_RESULTS};
    if (executor->activity != ACTIVITY_SOLVE)
        log_phase(executor, stages[executor->activity], executor->since, now);
    executor->activity = activity;
    executor->since = now;
}

void executor_begin_round(Executor *executor)
{
    if (log_of(executor))
        log_of(executor)->round++;
}

double executor_seconds_since(const Executor *executor, double time)
{
    double seconds = clock_seconds() - time;
    ranks_max(executor->ranks, &seconds, 1);
    return seconds;
}

Account executor_account(Executor *executor, double start)
{
    executor_turn_to(executor, ACTIVITY_PLAN);
    const Account *own = &executor->account;
    double most[] = {own->factor_seconds,   own->coarse_seconds,  own->iterate_seconds,
                     own->estimate_seconds, own->results_seconds, executor->solved - start,
                     memory_peak()};
    double sums[] = {own->qr_flops, 0, 0, 0, 0};
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++) {
        int is_device = starpu_worker_get_type(worker) != STARPU_CPU_WORKER;
        sums[1 + is_device] += (double)executor->graph->workers[worker].tasks;
        sums[3 + is_device] += executor->graph->workers[worker].flops;
    }
    ranks_max(executor->ranks, most, COUNT_OF(most));
    ranks_sum(executor->ranks, sums, COUNT_OF(sums));
    return (Account){.factor_seconds = most[0],
                     .coarse_seconds = most[1],
                     .iterate_seconds = most[2],
                     .estimate_seconds = most[3],
                     .results_seconds = most[4],
                     .solve_seconds = most[5],
                     .peak_memory_bytes = (int64_t)most[6],
                     .qr_flops = sums[0],
                     .flops = sums[3] + sums[4],
                     .device_flops = sums[4],
                     .cpu_tasks = (int64_t)sums[1],
                     .opencl_tasks = (int64_t)sums[2]};
}
