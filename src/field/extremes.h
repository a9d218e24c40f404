/* The least and the largest value of a field. */
#ifndef DDELM_FIELD_EXTREMES_H
#define DDELM_FIELD_EXTREMES_H

#include "codelets/measure_tasks.h"
#include "linear/field.h"
#include "runtime/executor.h"

typedef struct {
    double u, at[MAX_DIMENSION];
} Extreme;

typedef struct {
    Extreme minimum, maximum;
} Extremes;

/* `cells` have the range of values that was seen in each cell; if that is NULL, all results are
 * NaN. The graph must be idle. Collective. */
bool field_extremes(Executor *executor, const Field *field, const CellMeasures *cells,
                    Extremes *extremes, Error *error);

#endif
