/* Fills in the options that the user left out, and refuses those that cannot work together. */
#ifndef DDELM_STRATEGY_SETTINGS_H
#define DDELM_STRATEGY_SETTINGS_H

#include "problem/traits.h"
#include "strategy/plan.h"

/* Sets all of the plan but its subdomains and its method. `fits_rows` rules the energy fit out. */
bool settings_resolve(const Problem *problem, bool fits_rows, Plan *plan, Error *error);

/* Along an axis in the balanced scheme, before rounding. */
double settings_points(int neurons, int dimension);
/* For the plan's neurons, unless the user gave one. */
double settings_weight_range(const Problem *problem, const SpacePlan *space);

/* Revises it once the coefficients are known. */
bool settings_suit(const Operators *operators, const Traits *traits, Plan *plan, Error *error);

/* Lowers the tolerance for the next step, if the last had a large condition number or gained
 * nothing. */
void settings_tighten(const Options *request, Plan *plan, double condition, bool was_idle);

/* Where the user gave the first of these options, or else the problem's file. */
Place settings_place(const Problem *problem, const Option *options, size_t count);

#endif
