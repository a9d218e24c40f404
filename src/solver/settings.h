/* Fills in the options that the user left out, and refuses those that cannot work together. */
#ifndef DDELM_SOLVER_SETTINGS_H
#define DDELM_SOLVER_SETTINGS_H

#include "problem/traits.h"
#include "solver/solve.h"

/* Sets the options of `sizes`, and whether they are automatic. */
bool settings_resolve(const Problem *problem, Sizes *sizes, Error *error);

/* Revises them once the coefficients are known. */
bool settings_suit(const Operators *operators, const Traits *traits, Sizes *sizes, Error *error);

/* Where the user gave the first of these options, or else the problem's file. */
Place settings_place(const Problem *problem, const Option *options, size_t count);

#endif
