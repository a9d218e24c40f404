/* The probes and extremes at or near the origin of a singular feature. */
#ifndef DDELM_SOLVER_STEEP_PROBES_H
#define DDELM_SOLVER_STEEP_PROBES_H

#include "field/extremes.h"
#include "solver/statistics.h"

/* Raises their uncertainties, a gradient's to INFINITY where the solution has a part that is steep
 * without bound. Collective. */
bool mark_steep_probes(Executor *executor, const MeasuredField *subject, Statistics *statistics,
                       Error *error);

#endif
