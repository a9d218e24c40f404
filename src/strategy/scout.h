/* Keeps narrow details of the data from going unnoticed between the points. */
#ifndef DDELM_STRATEGY_SCOUT_H
#define DDELM_STRATEGY_SCOUT_H

#include "estimate/estimator.h"
#include "problem/details.h"
#include "strategy/plan.h"

/* `mesh` is any that covers the domain. */
bool scout_data(Details *details, const Operators *operators, const Data *data, const Mesh *mesh,
                Arena *arena, Error *error);

/* Splits the cells at each detail until their points meet it. */
bool scout_resolve(const Details *details, Plan *plan, Arena *arena, Error *error);

/* Raises the estimate, with a warning, for the details that a solve of `plan` has missed. False if
 * there are none. */
bool scout_blame(const Details *details, const Plan *plan, const Domain *domain, Estimate *estimate,
                 Warnings *warnings);

#endif
