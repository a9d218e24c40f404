/* The figures that have no finite value, whatever number a field gives for them. */
#ifndef DDELM_SOLVER_UNBOUNDED_H
#define DDELM_SOLVER_UNBOUNDED_H

#include "solver/statistics.h"

/* Sets the uncertainty of such fluxes and gradients to INFINITY, and warns of conflicting values.
 * The statistics must have their extremes and uncertainties. False if there is no memory. */
bool mark_unbounded(const MeasuredField *subject, Statistics *statistics);

#endif
