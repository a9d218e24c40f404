/* The memory that a solve needs, worked out before any of it is allocated. */
#ifndef DDELM_SOLVER_FOOTPRINT_H
#define DDELM_SOLVER_FOOTPRINT_H

#include "problem/operators.h"

/* A rank's part in a solve. */
typedef struct {
    double share; /* of the cells */
    bool owns_coarse_problem;
    int workers;
    double available_bytes;
} Budget;

/* Sets `bytes`, and refuses sizes that need more than the budget has. */
bool footprint_check(const Operators *operators, const Options *options, Budget budget,
                     double *bytes, Error *error);

#endif
