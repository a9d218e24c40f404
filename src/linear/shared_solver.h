/* The task graph of the fronts that ranks share, with its messages. `own` is this rank's front. */
#ifndef DDELM_LINEAR_SHARED_SOLVER_H
#define DDELM_LINEAR_SHARED_SOLVER_H

#include "codelets/front_tasks.h"
#include "runtime/running.h"

/* Returns those of `own`. What only the factorization needs goes to `passing`. Failures to allocate
 * go to the pools. */
const FrontBuffers *front_buffers_create(const SharedFront *own, int rank, Pool *lasting,
                                         Pool *passing);

/* After the factorization of the rank's subtree. Returns this rank's flops. */
double submit_shared_factor(Graph *graph, const Team *team, const FrontBuffers *own,
                            CoarseSolver subtree);
/* From the update of `own` to the solution of its parent. */
void submit_shared_solve(Graph *graph, const Team *team, const FrontBuffers *own);

#endif
