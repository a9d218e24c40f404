/* The networks that have proved fastest, for a solver that chooses its own sizes. */
#ifndef DDELM_STRATEGY_TUNING_H
#define DDELM_STRATEGY_TUNING_H

#include "problem/traits.h"
#include "strategy/plan.h"

/* Sets the network for the plan's accuracy, except what the user gave. */
void tuning_choose(const Operators *operators, const Traits *traits, Plan *plan);

/* Gives a solid's mesh from a file the network for an error that is `excess` times smaller. False
 * if the domain is another, or no larger network would pay. `last_gain` is NaN before any step. */
bool tuning_climb(const Operators *operators, const Traits *traits, Plan *plan, double excess,
                  double last_gain);

/* Takes the next smaller network, to save memory. False if there is none. */
bool tuning_shrink(const Operators *operators, Plan *plan);

/* The power of the cells' width with which the error of a smooth solution falls. */
double tuning_order(const SpacePlan *space, int dimension);

/* Gives a grid whose error is `excess` times too large more neurons, if its cells share their
 * factorizations. Returns the factor by which that alone should change the error. */
double tuning_enrich(const Operators *operators, const Traits *traits, Plan *plan, double excess);

#endif
