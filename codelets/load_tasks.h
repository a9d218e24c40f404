/* The task with which each solve starts. */
#ifndef DDELM_CODELETS_LOAD_TASKS_H
#define DDELM_CODELETS_LOAD_TASKS_H

#include "codelets/batch.h"
#include "problem/data.h"

/* Evaluates the cells' source and boundary data, and applies the pseudo-inverse to them. It writes
 * the slice's loads, and `coefficients`. `source` is NULL, or has the coefficients of a further
 * source. */
void insert_project_data(Graph *graph, const Batch *batch, const Slice *slice, const Data *data,
                         Buffer *source, Buffer *coefficients);
/* Its flops for one cell. */
double project_data_work(const Layout *layout, const CellClass *class, const Data *data);

#endif
