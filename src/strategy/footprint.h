/* The memory that a solve needs, worked out before any of it is allocated. */
#ifndef DDELM_STRATEGY_FOOTPRINT_H
#define DDELM_STRATEGY_FOOTPRINT_H

#include "problem/operators.h"
#include "runtime/running.h"
#include "strategy/plan.h"

/* A rank's part in a solve. */
typedef struct {
    double share; /* of the cells */
    bool is_first_rank;
    int workers;
    double available_bytes;
} Budget;

/* How the cells are shared out among the ranks. */
const double *rank_weights(const Options *request, const Team *team);
Budget rank_budget(const Options *request, const Team *team, double available_bytes);

/* Sets the bytes that the plan needs on the rank, and refuses more than the budget has. */
bool footprint_check(const Operators *operators, const Plan *plan, Budget budget, double *bytes,
                     Error *error);

#endif
