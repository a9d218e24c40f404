/* The true errors, where the problem states its exact solution. */
#ifndef DDELM_SOLVER_ERRORS_H
#define DDELM_SOLVER_ERRORS_H

#include "solver/attempt.h"

/* Sets them in the attempt's statistics. The graph must be idle. Collective. */
bool find_errors(Driver *driver, Attempt *attempt, Error *error);

#endif
