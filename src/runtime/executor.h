/* The submitting thread's side of a task graph. It waits, reports progress, passes on a cancel, and
 * keeps the account. */
#ifndef DDELM_RUNTIME_EXECUTOR_H
#define DDELM_RUNTIME_EXECUTOR_H

#include "runtime/account.h"
#include "runtime/running.h"
#include "task/graph.h"

typedef struct {
    ddelm_progress_function progress; /* or NULL */
    void *user;
    bool tracing;
} Observer;

typedef struct {
    Graph *graph;
    const Team *team;
    const Ranks *ranks;
    double deadline; /* on the clock, or 0: past it, the graph fails as DDELM_NOT_CONVERGED */

    Observer observer;
    int64_t factor_tasks;
    int iteration;
    double residual, last_report;

    Account account; /* this rank's */
    Activity activity;
    bool is_estimating; /* so that a solve counts as part of the estimate */
    /* On the clock: the creation, the start of the activity, and the end of the last solve. */
    double start, since, solved;
} Executor;

/* It wakes the workers. Destroy it whatever the result. Collective. */
bool executor_create(Executor *executor, Runtime *runtime, const Observer *observer, Error *error);
/* Waits until the graph is idle, and lets the workers rest. */
void executor_destroy(Executor *executor, Runtime *runtime);

/* For the next result that a task posts: until `condition` holds or the graph is idle. */
void executor_wait(Executor *executor, GraphCondition *condition, const void *argument);

/* Waits until the graph is idle, and gives all ranks the first error of any. Collective. */
bool executor_finish(Executor *executor, Error *error);

/* Gives all ranks the first error of any; true if none has one. Collective. */
bool executor_meet(const Executor *executor, Error *error);

/* Whether all ranks are ready. One that is not, and has no error, lacks memory. Collective. */
static inline bool executor_agree(const Executor *executor, bool is_ready, Error *error)
{
    if (!is_ready)
        (void)RAISE_NO_MEMORY(error);
    return executor_meet(executor, error) && is_ready;
}

/* Books the time since the last change. To leave ACTIVITY_SOLVE, the graph must be idle. */
void executor_turn_to(Executor *executor, Activity activity);

/* Of refinement, for the trace. */
void executor_begin_round(Executor *executor);

/* The longest of any rank, so that all decide alike. Collective. */
double executor_seconds_since(const Executor *executor, double time);

/* Of an idle graph, with `solve_seconds` counted from `start` on the clock. Collective. */
Account executor_account(Executor *executor, double start);

#endif
