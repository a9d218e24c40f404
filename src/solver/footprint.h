/* The memory that a solve needs, worked out before any of it is allocated. */
#ifndef DDELM_SOLVER_FOOTPRINT_H
#define DDELM_SOLVER_FOOTPRINT_H

#include "problem/operators.h"
#include "solver/solve.h"

/* A rank's part in a solve. */
typedef struct {
    double share; /* of the cells */
    bool owns_coarse_problem;
    int workers;
    double available_bytes;
} Budget;

/* Sets the memory and the factorizations of `sizes`, and refuses more than the budget has. */
bool footprint_check(const Operators *operators, Sizes *sizes, Budget budget, Error *error);

#endif
