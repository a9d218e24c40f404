/* The task with which each solve starts. */
#ifndef DDELM_CODELETS_LOAD_TASKS_H
#define DDELM_CODELETS_LOAD_TASKS_H

#include "codelets/measure_tasks.h"

typedef struct {
    const Data *data;
    Buffer *source; /* or NULL: the coefficients of a further source, less its level */
    double source_level;
    const ResidualMoments *residual; /* or NULL: it stands in place of the others */
    const CellMeasures *errors;      /* likewise, by cell: those of the energy fit `source` */
} SliceLoad;

/* Evaluates the right-hand sides, and applies the pseudo-inverse to them. It writes the slice's
 * loads, and `coefficients`. */
void insert_project_data(Graph *graph, const Batch *batch, const Slice *slice, SliceLoad load,
                         Buffer *coefficients);

#endif
