/* Evaluates a solved model at given points. Each rank takes those in its own cells. */
#ifndef DDELM_SOLVER_QUERY_H
#define DDELM_SOLVER_QUERY_H

#include "solver/driver.h"
#include "solver/model.h"

/* See solution_evaluate. `cells`, unless NULL, spares the search for each point. The graph must be
 * idle. Collective. */
bool model_evaluate(Driver *driver, const Model *model, size_t count, const double *points,
                    const int *cells, double *values, double *gradients, Error *error);

#endif
