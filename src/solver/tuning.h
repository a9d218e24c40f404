/* The networks and methods that have proved fastest, for a solver that chooses its own sizes. */
#ifndef DDELM_SOLVER_TUNING_H
#define DDELM_SOLVER_TUNING_H

#include "problem/traits.h"
#include "solver/solve.h"

/* Sets the network and the tolerance for the options' accuracy, except what the user gave. */
void tuning_choose(const Operators *operators, const Traits *traits, Options *options);

/* The power of the cells' width with which the error of a smooth solution falls. */
double tuning_order(const Options *options, int dimension);

/* Gives a grid whose error is `excess` times too large more neurons, if its cells share their
 * factorizations. Returns the factor by which that alone should change the error. */
double tuning_enrich(const Operators *operators, const Traits *traits, Sizes *sizes, double excess);

/* Of `nn` and `direct`. */
Method tuning_faster_method(const Operators *operators, const Traits *traits, const Sizes *sizes);

#endif
