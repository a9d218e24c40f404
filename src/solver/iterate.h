/* Solves the interface problem, and judges the result by its true residual. */
#ifndef DDELM_SOLVER_ITERATE_H
#define DDELM_SOLVER_ITERATE_H

#include "solver/cg.h"

/* Sets what `statistics` says of the iteration; its history is the Cg's. False if the graph failed:
 * the error is then in some rank's graph. */
bool iterate(Cg *cg, Statistics *statistics);

#endif
