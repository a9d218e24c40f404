/* The estimate sees misfits, but not by how much the equation magnifies them: a thousandfold near a
 * resonance. Another network with other points on the same cells shows that, since the two err
 * differently. */
#ifndef DDELM_SOLVER_WITNESS_H
#define DDELM_SOLVER_WITNESS_H

#include "solver/attempt.h"

Sizes witness_sizes(const Sizes *sizes);

/* Raises `magnification` to what `witness` shows of the error over the misfit, beyond the
 * `pollution` that is already counted. Collective. */
bool witness_magnification(Driver *driver, const Attempt *attempt, const Attempt *witness,
                           double pollution, double *magnification, Error *error);

/* In L2 and relative to `a`, from samples in its cells. Collective. */
bool attempts_distance(Driver *driver, const Attempt *a, const Attempt *b, double *distance,
                       Error *error);

#endif
