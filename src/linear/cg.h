/* Conjugate gradients as a task graph. The submitting thread stays a few iterations ahead of the
 * workers and reads their states as they come, so the convergence test never drains the graph. All
 * ranks read the same states, and so submit the same iterations. */
#ifndef DDELM_LINEAR_CG_H
#define DDELM_LINEAR_CG_H

#include "linear/interface.h"
#include "linear/spectrum.h"
#include "runtime/executor.h"

typedef enum {
    END_CONVERGED,
    END_LIMIT,
    END_OUT_OF_TIME,
    END_STALLED,
    END_BROKE_DOWN,
    END_FAILED
} CgEnd;

/* Start with the first three set and the rest zero. */
typedef struct {
    Executor *executor;
    const Interface *iface;
    Stopping stopping;
    CgState state;  /* the latest that was read */
    double initial; /* the norm of the first residual */
    int iterations;
    double residual; /* the last of the history */
    double *history; /* relative residuals, before the first iteration and after each */
    CgStep *steps;
    int capacity;
    /* Of the iterations submitted. */
    int submitted;
    int64_t tasks, messages;
    double submission_seconds;
    Mailbox mailbox;
    int64_t requested, read; /* states */
} Cg;

/* Computes the true residual of the unknowns, and waits for it. False if the graph failed.
 * In a direct solve, each restart after the first is a step of refinement. It counts as an
 * iteration, and its relative correction as the residual. */
bool cg_restart(Cg *cg);

/* After a restart: iterates until the residual's norm is `target`, or `stopping` ends it. */
CgEnd cg_run(Cg *cg, double target);

/* The graph must be idle. */
void cg_free(Cg *cg);

#endif
