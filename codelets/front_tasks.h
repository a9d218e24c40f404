/* The tasks of a front that ranks share; see coarse/strips.h. */
#ifndef DDELM_CODELETS_FRONT_TASKS_H
#define DDELM_CODELETS_FRONT_TASKS_H

#include "codelets/coarse_tasks.h"

/* A buffer is NULL on a rank that has no use for it. */
typedef struct FrontBuffers FrontBuffers;
struct FrontBuffers {
    const SharedFront *front;
    FrontBuffers *parent, *children[2];
    /* Until the factorization has ended: by strip, and by parcel. */
    Buffer **panels, **contributions, **parcels;
    Buffer **inverses; /* by strip */
    /* These have the front's rows: the children's updates added up; the same after a member's
     * forward step, in its own pivots; and what the backward step has found. */
    Buffer *loads, *halfway, *solution;
    /* By member: its strips' rows of the update for the parent; its terms of the pivots' solution.
     */
    Buffer **updates, **terms;
};

/* These return their flops. A single rank's parcels come from its `own` subtree. */
double insert_front_pack(Graph *graph, const FrontBuffers *buffers, int parcel, CoarseSolver own);
double insert_front_assemble(Graph *graph, const FrontBuffers *buffers, int strip);
double insert_front_eliminate(Graph *graph, const FrontBuffers *buffers, int strip, int earlier);
double insert_front_finish(Graph *graph, const FrontBuffers *buffers, int strip, CoarseSolver own);
double insert_front_contribute(Graph *graph, const FrontBuffers *buffers, int strip, int other);
double insert_front_invert(Graph *graph, const FrontBuffers *buffers, int strip);

/* A solve, in this order. The first and the last are the head's, and the others each member's. */
void insert_front_gather(Graph *graph, const FrontBuffers *buffers);
void insert_front_forward(Graph *graph, const FrontBuffers *buffers, int rank);
void insert_front_backward(Graph *graph, const FrontBuffers *buffers, int rank);
void insert_front_sum(Graph *graph, const FrontBuffers *buffers);

#endif
