/* Finds the level of each body (problem/bodies.h) from its balance. */
#ifndef DDELM_SOLVER_LEVELS_H
#define DDELM_SOLVER_LEVELS_H

#include "estimate/answer.h"

/* `answer` has every body pinned at 0, and becomes the one with the right levels. Without bodies
 * this does nothing. Collective. */
bool balance_levels(Executor *executor, const Factored *factored, const Data *data, double accuracy,
                    Answer *answer, Error *error);

#endif
