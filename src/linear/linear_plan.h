/* What the linear solver is told, and what it says. */
#ifndef DDELM_LINEAR_LINEAR_PLAN_H
#define DDELM_LINEAR_LINEAR_PLAN_H

#include "problem/options.h"

typedef struct {
    SparseSolver sparse_solver; /* never SPARSE_AUTO */
    double theta;               /* the paper scheme's share of the Neumann-Neumann weighting */
    bool no_overlap;
} LinearPlan;

typedef struct {
    double tolerance; /* of the relative residual */
    int max_iterations, dry_run_iterations;
    bool is_default; /* nobody has asked for that tolerance */
    /* A solve that rounding keeps from the tolerance has converged if it ends below this. */
    double accepted_residual;
    /* So has one that is stopped in any way, if its residual times the root of its condition number
     * is below this. */
    double accepted_error;
    double deadline; /* for CG, on the clock of rank 0; or 0 */
} Stopping;

/* There are fewer than 2^31 ranks. */
enum { MOST_SHARED_FRONTS = 32 };

/* One front on the way from a rank to the root of the dissection. */
typedef struct {
    int ranks, members, pivots, rows;
    double busiest_entries; /* that one member holds of its factor */
} FrontSize;

/* A rank's part in the coarse factorization. */
typedef struct {
    double flops, bytes;
    double subtree_flops, subtree_bytes; /* of those */
    FrontSize fronts[MOST_SHARED_FRONTS];
    int front_count;
} CoarseShare;

/* The same on all ranks, but for the last four. Zero is empty. */
typedef struct {
    bool converged, is_out_of_time;
    Error shortfall; /* DDELM_OK, or why the result is not what was asked for */
    int iterations;
    double residual;
    double *history;  /* from malloc: the relative residual before iteration 1 and after each */
    double condition; /* of the interface operator, from CG's coefficients; NaN if unknown */
    double iteration_tasks, iteration_messages, iteration_submission_seconds;
    CoarseShare coarse;
} SolveReport;

#endif
