/* Whether the problem has a solution, and only one. */
#ifndef DDELM_SOLVER_SOLVABILITY_H
#define DDELM_SOLVER_SOLVABILITY_H

#include "problem/traits.h"
#include "solver/attempt.h"

/* Refuses a problem with fluxes on all sides whose data do not balance. `earlier` is a coarser
 * attempt, or NULL. */
bool check_balance(const Traits *traits, const Attempt *attempt, const Attempt *earlier,
                   Error *error);

/* Gives `attempt` a shortfall if the problem is at a resonance. `witness` has a poorer network on
 * the same cells. False on an error. Collective. */
bool check_uniqueness(Driver *driver, const Traits *traits, Attempt *attempt,
                      const Attempt *witness, Error *error);

#endif
