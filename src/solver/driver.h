/* The submitting thread's side of a solve: it waits, reports progress and passes on a cancel. */
#ifndef DDELM_SOLVER_DRIVER_H
#define DDELM_SOLVER_DRIVER_H

#include "runtime/running.h"
#include "solver/solve.h"
#include "task/graph.h"

typedef struct {
    Graph *graph;
    const Team *team;
    const Ranks *ranks;
    Observer observer;
    int64_t factor_tasks;
    int iteration;
    double residual;
    double last_report;
    double deadline;     /* on the clock, or 0: past it, the graph fails as DDELM_NOT_CONVERGED */
    bool is_out_of_time; /* CG met the graph's deadline; the same on all ranks */
} Driver;

/* The workers must be awake while it is used. */
bool driver_create(Driver *driver, const Runtime *runtime, const Observer *observer, Error *error);
void driver_destroy(Driver *driver);

/* Until `condition` holds or the graph is idle. */
void driver_wait(Driver *driver, GraphCondition *condition, const void *argument);

/* Waits until the graph is idle, and gives all ranks the first error of any. Collective. */
bool driver_finish(Driver *driver, Error *error);

#endif
