/* With no sizes given: splits all subdomains, again and again, until the estimate meets the
 * accuracy or cannot be expected to. */
#ifndef DDELM_SOLVER_REFINE_H
#define DDELM_SOLVER_REFINE_H

#include "solver/attempt.h"
#include "solver/setup.h"

/* Takes over `first`, and returns the best attempt: with the times of all, and with a shortfall if
 * it misses the accuracy. NULL on an error. Collective. */
Attempt *refine(Driver *driver, Setup *setup, Attempt *first, Error *error);

#endif
