/* A mesh's flat facets often stand for a curve, and the estimate knows only the facets. */
#ifndef DDELM_SOLVER_FACETS_H
#define DDELM_SOLVER_FACETS_H

#include "field/measured_field.h"
#include "runtime/executor.h"
#include "runtime/info.h"

/* Warns of them, with about how much they change the answer. Collective. */
bool warn_of_facets(Executor *executor, const MeasuredField *subject, Warnings *warnings,
                    Error *error);

#endif
