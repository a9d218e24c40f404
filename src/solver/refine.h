/* Reaches the accuracy that was asked for, or says why not. */
#ifndef DDELM_SOLVER_REFINE_H
#define DDELM_SOLVER_REFINE_H

#include "solver/attempt.h"
#include "solver/setup.h"

/* Takes over `first`, and returns the best attempt; NULL on an error. The solve began at `start` on
 * the clock. Collective. */
Attempt *refine(Driver *driver, Setup *setup, Attempt *first, double start, Error *error);

#endif
