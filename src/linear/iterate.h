/* Solves the interface problem, and judges the result by its true residual. */
#ifndef DDELM_LINEAR_ITERATE_H
#define DDELM_LINEAR_ITERATE_H

#include "linear/cg.h"

/* Fills an empty report. False if the graph failed: the error is then in some rank's graph.
 * `problem`, unless NULL, is blamed for data that are out of range. */
bool iterate(Cg *cg, const Problem *problem, SolveReport *report);

#endif
