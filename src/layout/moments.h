/* Functions on a patch as their Legendre moments, which carry them from one rule's points to
 * another's with their integrals intact. */
#ifndef DDELM_LAYOUT_MOMENTS_H
#define DDELM_LAYOUT_MOMENTS_H

#include "layout/decomposition.h"

/* Along each axis. What has no such moments acts only within its cell. */
enum { MOMENTS_PER_AXIS = 4 };

int moment_count(int dimension);

/* Both have a row for each point and a column for each moment; NULL if there is no memory. Values
 * times the first give their moments, and the second times those gives a polynomial's values. */
double *moment_weights(const Patch *patch, int dimension, Arena *arena);
double *moment_shapes(const Patch *patch, int dimension, Arena *arena);

#endif
