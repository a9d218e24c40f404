/* What stands in for refinement when the user gives the sizes: checks, and warnings. */
#ifndef DDELM_SOLVER_CAVEATS_H
#define DDELM_SOLVER_CAVEATS_H

#include "solver/setup.h"

/* False on an error. Collective. */
bool review_given_sizes(Driver *driver, const Setup *setup, Attempt *attempt, Error *error);

/* Names that likely cause if the interface solve failed. */
void suspect_resonance(const Traits *traits, Statistics *statistics);

#endif
