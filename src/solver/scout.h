/* Keeps narrow details of the data from going unnoticed between the points. */
#ifndef DDELM_SOLVER_SCOUT_H
#define DDELM_SOLVER_SCOUT_H

#include "problem/details.h"
#include "solver/attempt.h"

bool scout_data(Details *details, const Operators *operators, const Sizes *sizes, Arena *arena,
                Error *error);

/* Splits the cells at each detail until their points meet it. */
bool scout_resolve(const Details *details, Sizes *sizes, Arena *arena, Error *error);

/* Raises the estimate, with a warning, for the details that the attempt has missed. False if there
 * are none. */
bool scout_blame(const Details *details, Attempt *attempt);

#endif
