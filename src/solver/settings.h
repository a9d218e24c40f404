/* Fills in the options that the user left out, and refuses those that cannot work together. */
#ifndef DDELM_SOLVER_SETTINGS_H
#define DDELM_SOLVER_SETTINGS_H

#include "problem/traits.h"
#include "solver/solve.h"

/* Sets the options of `sizes`, and whether they are automatic. */
bool settings_resolve(const Problem *problem, Sizes *sizes, Error *error);

/* Revises them once the coefficients are known. */
bool settings_suit(const Operators *operators, const Traits *traits, Sizes *sizes, Error *error);

/* Of `nn` and `direct`. */
Method settings_faster_method(const Operators *operators, const Traits *traits, const Sizes *sizes,
                              int ranks);

/* The power of the cells' width with which the error of a smooth solution falls. */
double settings_order(const Options *options, int dimension);

/* Gives a grid whose error is `excess` times too large more neurons, if its cells share their
 * factorizations. Returns the factor by which that alone should change the error. */
double settings_enrich(const Problem *problem, Sizes *sizes, double excess);

/* Where the user gave the first of these options, or else the problem's file. */
Place settings_place(const Problem *problem, const Option *options, size_t count);

#endif
