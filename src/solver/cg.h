/* Conjugate gradients as a task graph. The submitting thread stays a few iterations ahead of the
 * workers and reads their states as they come, so the convergence test never drains the graph. All
 * ranks read the same states, and so submit the same iterations. */
#ifndef DDELM_SOLVER_CG_H
#define DDELM_SOLVER_CG_H

#include "solver/driver.h"
#include "solver/interface.h"
#include "solver/spectrum.h"

typedef enum {
    END_CONVERGED,
    END_LIMIT,
    END_OUT_OF_TIME,
    END_STALLED,
    END_BROKE_DOWN,
    END_FAILED
} CgEnd;

/* Start with the first two set and the rest zero. */
typedef struct {
    Driver *driver;
    const Interface *iface;
    CgState state;  /* the latest that was read */
    double initial; /* the norm of the first residual */
    int iterations;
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

/* After a restart: iterates until the residual's norm is `target`, or there are `limit` iterations
 * in all. */
CgEnd cg_run(Cg *cg, double target, int limit);

/* The graph must be idle. */
void cg_free(Cg *cg);

#endif
