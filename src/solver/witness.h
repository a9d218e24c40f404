/* The estimate sees misfits, but not by how much the equation magnifies them: a thousandfold near a
 * resonance. A second, poorer network on the same cells shows that, since its distance from the
 * first is its own error. */
#ifndef DDELM_SOLVER_WITNESS_H
#define DDELM_SOLVER_WITNESS_H

#include "solver/attempt.h"

/* The sizes of the poorer network. */
Sizes witness_sizes(const Sizes *sizes);

/* Raises the estimate of `attempt` by what `witness` shows. Collective. */
bool witness_correct(Driver *driver, Attempt *attempt, const Attempt *witness, Error *error);

#endif
