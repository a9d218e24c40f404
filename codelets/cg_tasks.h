/* The vector and scalar work of conjugate gradients. A dot product is a partial sum from each
 * batch, added in a fixed order: StarPU's reductions would drain the graph, and vary in their
 * order. */
#ifndef DDELM_CODELETS_CG_TASKS_H
#define DDELM_CODELETS_CG_TASKS_H

#include "codelets/interface_tasks.h"

typedef struct {
    double product;
    double failures; /* ranks whose graph has failed */
    /* Only from a restart. */
    double residual_sum; /* of absolute values, which shows when the squares are out of range */
    double unknowns_square, loads_square; /* from which the residual's rounding follows */
    CoarseOutcome coarse;
} CgSums;

typedef enum { CG_RUNNING, CG_CONVERGED, CG_BROKE_DOWN, CG_OUT_OF_TIME, CG_FAILED } CgVerdict;

/* Decided on rank 0 and sent to all. It no longer changes once the verdict is in. */
typedef struct {
    CgSums sums; /* the last restart's */

    double residual_square, alpha, beta;
    int iteration;
    CgVerdict verdict;
} CgState;

typedef struct {
    const Batch *batch;
    Unknowns unknowns;
    Buffer *residual, *direction;
    Buffer *shares;
    const SharedVector *image; /* the operator times the direction, or a restart's gradient */
    Buffer *state, *sums;
} CgBatch;

/* These three write the batch's sums. A restart takes the residual from the gradient. */
void insert_cg_restart(Graph *graph, const CgBatch *cg);
void insert_cg_dot(Graph *graph, const CgBatch *cg);
void insert_cg_update(Graph *graph, const CgBatch *cg);
void insert_cg_direction(Graph *graph, const CgBatch *cg);

/* What follows from the sums of each of those three. */
typedef enum { CG_BEGIN, CG_STEP, CG_CHECK } CgDecision;

/* Writes sums that have only the outcome of the rank's latest coarse solve. */
void insert_coarse_outcome(Graph *graph, CoarseSolver coarse, Buffer *sums);
void insert_cg_sum(Graph *graph, Pieces sums, Buffer *total);

/* Where CG_CHECK stops the iteration. */
typedef struct {
    double residual;
    double deadline; /* on the clock of rank 0, or 0 for none */
} CgGoal;

void insert_cg_decide(Graph *graph, CgDecision decision, CgGoal goal, Pieces sums, Buffer *state);

enum { MAILBOX_CAPACITY = 8 };

/* States on their way to the submitting thread, under the graph's mutex. */
typedef struct {
    CgState states[MAILBOX_CAPACITY];
    int64_t posted;
} Mailbox;

void insert_cg_monitor(Graph *graph, Buffer *state, Mailbox *mailbox);

#endif
