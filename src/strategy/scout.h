/* Looks over the formulas in a plan's cells for details that are narrower than the spacing of the
 * points. The estimate counts those in any case: the scout saves it steps, and names them. */
#ifndef DDELM_STRATEGY_SCOUT_H
#define DDELM_STRATEGY_SCOUT_H

#include "estimate/estimator.h"
#include "strategy/plan.h"

/* These set each formula's typical size. The first also refuses a stiffness that jumps in a cell.
 */
bool scout_operators(Operators *operators, const Decomposition *cells, Error *error);
bool scout_data(Data *data, const Operators *operators, const Decomposition *cells, Error *error);

/* Splits the cells with a detail that matters until their points meet it, or they are too many. */
bool scout_resolve(const Operators *operators, const Data *data, Plan *plan, Arena *arena,
                   Error *error);

/* Warns of the detail that does most harm to a solve of `plan`, if its estimate shows one. */
bool scout_blame(const Operators *operators, const Data *data, const Plan *plan,
                 const Estimate *estimate, Warnings *warnings, Error *error);

#endif
