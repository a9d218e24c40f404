/* Solves with the level of each body (problem/bodies.h) found from its balance. */
#ifndef DDELM_SOLVER_LEVELS_H
#define DDELM_SOLVER_LEVELS_H

#include "solver/attempt.h"

/* Like attempt_solve, and no more than that if there are no bodies. Collective. */
Attempt *solve_with_levels(Driver *driver, const Operators *operators, const Sizes *sizes,
                           const Attempt *donor, Error *error);

#endif
