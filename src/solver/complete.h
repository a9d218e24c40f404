/* From a first solution for some data to the final one on the same subdomains. */
#ifndef DDELM_SOLVER_COMPLETE_H
#define DDELM_SOLVER_COMPLETE_H

#include "estimate/answer.h"
#include "strategy/setup.h"

/* Shifts the setup's data by what they tell of u's offset, which may save a second solve. */
bool guess_level(Setup *setup, const Plan *plan, Error *error);

/* `answer` solves the setup's shifted data, and has its residual estimate. This finds the levels
 * of its bodies, shifts the data anew if u has an offset, and solves for the error. Collective. */
bool answer_complete(Executor *executor, const Factored *factored, Setup *setup, double accuracy,
                     Answer *answer, Error *error);

#endif
