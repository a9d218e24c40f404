/* Evaluates a field at given points. Each rank takes those in its own cells. */
#ifndef DDELM_FIELD_QUERY_H
#define DDELM_FIELD_QUERY_H

#include "linear/field.h"
#include "runtime/executor.h"

/* The points follow each other, and lie in the domain. `cells`, unless NULL, spares the search for
 * each. A point has a result for each field of the equation. `gradients` may be NULL. Every rank
 * gets all results. The graph must be idle. Collective.
 */
bool field_evaluate(Executor *executor, const Field *field, size_t count, const double *points,
                    const int *cells, double *values, double *gradients, Error *error);

#endif
