/* Given sizes promise no accuracy, but nobody wants a poor answer without being told. */
#ifndef DDELM_SOLVER_CAVEATS_H
#define DDELM_SOLVER_CAVEATS_H

#include "problem/traits.h"
#include "solver/solve.h"

/* Warns of a large estimate, and of the cases in which a small one cannot be trusted. */
void warn_of_given_sizes(const Traits *traits, Statistics *statistics);

#endif
