/* What each rank had of a solve. */
#ifndef DDELM_SOLVER_PER_RANK_H
#define DDELM_SOLVER_PER_RANK_H

#include "estimate/answer.h"
#include "solver/statistics.h"

/* Sets the lists by rank. The graph must be idle. Collective. */
bool list_per_rank(const Executor *executor, const Answer *answer, Statistics *statistics,
                   Arena *arena, Error *error);

#endif
