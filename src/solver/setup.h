/* All that comes before the first solve, and needs no runtime. */
#ifndef DDELM_SOLVER_SETUP_H
#define DDELM_SOLVER_SETUP_H

#include "problem/traits.h"
#include "solver/solve.h"

typedef struct {
    Arena arena; /* also holds the decomposition of every attempt */
    Operators operators;
    Traits traits;
    Sizes sizes; /* of the first attempt */
    double available_bytes;
} Setup;

/* Free its arena whatever the result. */
bool setup_create(Setup *setup, const Problem *problem, double available_bytes, Error *error);

#endif
