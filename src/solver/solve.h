/* The solver, as the layers above it see it. */
#ifndef DDELM_SOLVER_SOLVE_H
#define DDELM_SOLVER_SOLVE_H

#include "snapshot/snapshot.h"
#include "solver/statistics.h"
#include "trace/trace.h"

typedef struct Solution Solution;

/* Checks the options and the data as a solve would, without a runtime. */
bool solver_check(const Problem *problem, Sizes *sizes, Error *error);

/* NULL on an error. A solve that falls short is no error: see Statistics. It starts the runtime if
 * need be; the runtime and the problem must outlive the solution. Collective. */
Solution *solver_solve(Runtime *runtime, const Problem *problem, const Observer *observer,
                       Error *error);
/* Replaces the solution by that of `changed`, which differs from its problem only in right-hand
 * sides. It keeps the subdomains and every factorization. On an error the solution stays as it was.
 * The first problem must still outlive the solution, and `changed` must live until the next
 * success. Collective. */
bool solution_solve_again(Solution *solution, const Problem *changed, const Observer *observer,
                          Error *error);
void solution_destroy(Solution *solution);

const Statistics *solution_statistics(const Solution *solution);

/* NULL unless tracing was on and this is rank 0. */
const Trace *solution_trace(const Solution *solution);

/* At points of the domain, given one after the other; `gradients` may be NULL. Collective. */
bool solution_evaluate(const Solution *solution, size_t count, const double *points, double *values,
                       double *gradients, Error *error);

/* It refers to this solution. NULL on an error, which the ranks have
 * yet to share, and on ranks that get none. Collective. */
Snapshot *solution_snapshot(const Solution *solution, SnapshotScope scope, Error *error);

#endif
