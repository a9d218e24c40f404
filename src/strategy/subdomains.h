/* The cells that the options ask for, or those from which refinement starts. */
#ifndef DDELM_STRATEGY_SUBDOMAINS_H
#define DDELM_STRATEGY_SUBDOMAINS_H

#include "problem/operators.h"
#include "strategy/plan.h"

/* Each sets the decomposition of `plan`, in `arena`. The first two also set its grid. */

/* It adds the zones of the coefficients to the operators. */
bool subdomains_create(Plan *plan, Operators *operators, double available_bytes, Arena *arena,
                       Error *error);
/* A plain box in that many equal cells along each axis. */
bool subdomains_grid(Plan *plan, const Operators *operators, const int *counts, Arena *arena,
                     Error *error);
/* Splits each cell as often as `depths` says, or once if that is NULL. */
bool subdomains_split(Plan *plan, const int *depths, Arena *arena, Error *error);
/* Splits those that are wider than `width`, unless that makes more than `most_cells`. */
bool subdomains_narrow(Plan *plan, double width, double most_cells, Arena *arena, Error *error);

#endif
