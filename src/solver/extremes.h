/* Where a solution is lowest and highest. */
#ifndef DDELM_SOLVER_EXTREMES_H
#define DDELM_SOLVER_EXTREMES_H

#include "solver/attempt.h"

/* Sets those of the attempt's statistics. The graph must be idle. Collective. */
bool find_extremes(Driver *driver, Attempt *attempt, Error *error);

#endif
