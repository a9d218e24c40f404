/* Chooses what the networks minimise: the squares of their rows, or the energy. */
#ifndef DDELM_STRATEGY_FIT_H
#define DDELM_STRATEGY_FIT_H

#include "problem/traits.h"
#include "strategy/plan.h"

/* Sets the one to try first, from the problem's options. It refuses those that an energy fit that
 * was asked for cannot take. */
bool fit_choose(const Problem *problem, Plan *plan, Error *error);

/* Whether an energy fit stands, once its mesh and the coefficients are known. One that was asked
 * for gets an error if it does not. */
bool fit_stands(const Operators *operators, const Traits *traits, const Plan *plan, Error *error);

/* The width of an energy fit's first subdomains. */
double fit_first_width(const Domain *domain);

/* Beyond it, the last features are mostly rounding. */
enum { HIGHEST_ENERGY_DEGREE = 14 };

/* The one at which an error along singular edges costs least: one more for each digit. */
int fit_degree_for(double error);
void fit_set_degree(const Problem *problem, SpacePlan *space, int degree);
/* By one. False if it is the lowest. */
bool fit_lower_degree(const Problem *problem, SpacePlan *space);
/* Lowers it if the first subdomains are so many that they may need no more. */
void fit_start_modestly(const Problem *problem, Plan *plan);

/* The sizes of an energy fit that the user has not given. */
bool fit_size_network(const Problem *problem, Plan *plan, Error *error);

#endif
