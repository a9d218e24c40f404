/* What a solve leaves behind. */
#ifndef DDELM_SOLVER_SOLUTION_H
#define DDELM_SOLVER_SOLUTION_H

#include "solver/attempt.h"

struct Solution {
    Runtime *runtime;
    Arena arena;
    Operators operators;
    Attempt *attempt;
    Trace trace;
};

#endif
