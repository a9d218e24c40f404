/* The least and the largest value of the solution that a field stands for. */
#ifndef DDELM_FIELD_EXTREMES_H
#define DDELM_FIELD_EXTREMES_H

#include "field/measured_field.h"
#include "runtime/executor.h"

typedef struct {
    double u, at[MAX_DIMENSION];
    double uncertainty; /* INFINITY if u is unbounded */
} Extreme;

typedef struct {
    Extreme minimum, maximum;
} Extremes;

/* All results are NaN after a dry run. The graph must be idle. Collective. */
bool field_extremes(Executor *executor, const MeasuredField *subject, Extremes *extremes,
                    Error *error);

#endif
