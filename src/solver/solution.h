/* A solution as the solver keeps it, and the results that follow from it. */
#ifndef DDELM_SOLVER_SOLUTION_H
#define DDELM_SOLVER_SOLUTION_H

#include "adapt/approximation.h"
#include "solver/solve.h"

/* Zero is empty. */
typedef struct {
    Arena arena;
    Statistics statistics;
    Trace trace;
} Results;

struct Solution {
    Runtime *runtime;
    Setup setup;
    Approximation *approximation;
    Results results;
};

/* Adds to the warnings that `results` has, fills in the rest, and closes the account. The solve
 * began at `start` on the clock. Collective. */
bool results_find(Executor *executor, const Solution *solution, double start, Results *results,
                  Error *error);
void results_free(Results *results);

#endif
