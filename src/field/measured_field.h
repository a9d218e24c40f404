#ifndef DDELM_FIELD_MEASURED_FIELD_H
#define DDELM_FIELD_MEASURED_FIELD_H

#include <math.h>

#include "codelets/measure_tasks.h"
#include "linear/field.h"

/* A field with what is known of it, the same on all ranks. */
typedef struct {
    const Field *field;
    const Data *data;            /* that it was solved for */
    const CellMeasures *cells;   /* with the range of values that was seen; NULL after a dry run */
    const double *uncertainties; /* of its values, by cell */
} MeasuredField;

/* The root mean square of a cell's own misfit, without the error that reaches it from others. */
static inline double local_misfit(const MeasuredField *subject, int cell)
{
    return sqrt(subject->cells[cell].misfit /
                cell_frame(subject->field->space->decomposition, cell).measure);
}

#endif
