/* The network of a solver that chooses its own sizes. */
#ifndef DDELM_STRATEGY_TUNING_H
#define DDELM_STRATEGY_TUNING_H

#include "problem/traits.h"
#include "strategy/plan.h"

/* Sets the network for the plan's accuracy, except what the user gave. */
void tuning_choose(const Operators *operators, const Traits *traits, Plan *plan);

/* Gives a solid's mesh from a file the network that takes its error to `aim`. False
 * if the domain is another, or no larger network would pay. `last_gain` is NaN before any step. */
bool tuning_climb(const Operators *operators, const Traits *traits, Plan *plan, double error,
                  double aim, double last_gain);

/* Takes the next smaller network, to save memory. False if there is none. */
bool tuning_shrink(const Operators *operators, Plan *plan);

/* Sets the network and the `counts` of a finer grid that takes the error to `aim` at the least
 * cost. */
void tuning_regrid(const Operators *operators, const Traits *traits, Plan *plan, double error,
                   double aim, int *counts);

#endif
