/* The coarse problem in the task graph. With fronts, each rank has its own cells' subtree, and a
 * part in the fronts above it. CHOLMOD needs all of it on rank 0. */
#ifndef DDELM_LINEAR_COARSE_GRAPH_H
#define DDELM_LINEAR_COARSE_GRAPH_H

#include "codelets/front_tasks.h"
#include "linear/linear_plan.h"
#include "linear/messages.h"
#include "linear/space.h"

typedef struct {
    const Team *team;
    Team gathering; /* over which the trees reach: the team, or this rank alone */
    /* Their first pieces are the batches'. */
    ReductionTree matrices, loads, results;
    CoarseSolver solver;        /* its problem is NULL on a rank that has no part in it */
    const FrontBuffers *shared; /* this rank's, or NULL if no front is shared */
    Pool passing;               /* needed only until the factorization has ended */
    double shared_flops;
} CoarseGraph;

/* Without a coarse problem it has only the pieces. False if there is no memory. */
bool coarse_graph_create(CoarseGraph *coarse, const Space *space, const Batch *batches,
                         const Pins *pins, SparseSolver solver, const Team *team, Pool *pool);
/* Once the factorization has ended. */
void coarse_graph_shed(CoarseGraph *coarse);

void submit_coarse_factor(Graph *graph, CoarseGraph *coarse);
/* From the loads to the results; see coarse_solve. */
void submit_coarse_solve(Graph *graph, const CoarseGraph *coarse, bool start);

/* Once the factorization has ended. */
CoarseShare coarse_graph_share(const CoarseGraph *coarse);

#endif
