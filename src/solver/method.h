/* `--method auto`: the method that should be faster, and the other one if that fails. */
#ifndef DDELM_SOLVER_METHOD_H
#define DDELM_SOLVER_METHOD_H

#include "solver/attempt.h"
#include "solver/setup.h"

/* Like attempt_solve, and it checks that the sizes fit in `room` bytes. Collective. */
Attempt *solve_by_best_method(Driver *driver, Setup *setup, Sizes sizes, const Attempt *donor,
                              double room, Error *error);

#endif
