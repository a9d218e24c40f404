/* The least and the largest value of the solution that a field stands for. */
#ifndef DDELM_FIELD_EXTREMES_H
#define DDELM_FIELD_EXTREMES_H

#include "codelets/measure_tasks.h"
#include "linear/field.h"
#include "runtime/executor.h"

typedef struct {
    double u, at[MAX_DIMENSION];
    double uncertainty; /* INFINITY if u is unbounded */
} Extreme;

typedef struct {
    Extreme minimum, maximum;
} Extremes;

/* A field with what is known of it, the same on all ranks. */
typedef struct {
    const Field *field;
    const Data *data;            /* that it was solved for */
    const CellMeasures *cells;   /* with the range of values that was seen; NULL after a dry run */
    const double *uncertainties; /* of its values, by cell */
} MeasuredField;

/* The root mean square of a cell's own misfit, without the error that reaches it from others. */
double local_misfit(const MeasuredField *subject, int cell);

/* All results are NaN after a dry run. The graph must be idle. Collective. */
bool field_extremes(Executor *executor, const MeasuredField *subject, Extremes *extremes,
                    Error *error);

#endif
