/* What the calls on a solution share, whether it was solved or read from a file. */
#ifndef DDELM_API_SOLUTION_H
#define DDELM_API_SOLUTION_H

#include "api/objects.h"

Extent solution_extent(const ddelm_solution *solution);

/* Whether the host's points belong there. */
bool points_lie_within(Extent extent, int dimension, size_t count, const double *points,
                       Error *error);

#endif
