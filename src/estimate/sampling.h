/* Measures a field with one rule of quadrature in every cell. */
#ifndef DDELM_ESTIMATE_SAMPLING_H
#define DDELM_ESTIMATE_SAMPLING_H

#include "codelets/measure_tasks.h"
#include "linear/field.h"
#include "runtime/executor.h"

/* It points into itself, so it must stay in place. */
typedef struct {
    const Range *parts; /* by slice */
    Exchange exchange;
    SharedVector values, fluxes;
    Gauge *gauge; /* of an energy fit */
    Measurement measurement;
} Sampling;

/* False if there is no memory. */
bool sampling_create(Sampling *sampling, const Space *space, const Operators *operators, int points,
                     Pool *pool);

/* Of every cell of every rank, and without the field's level; NULL on an error. The graph must be
 * idle. Collective. */
const Measures *sampling_measure(Executor *executor, const Sampling *sampling, const Data *data,
                                 const Field *field, Arena *arena, Error *error);

#endif
