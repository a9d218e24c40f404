/* How high a field goes in the leaves that may hold its peak. */
#ifndef DDELM_FIELD_LEAF_SPANS_H
#define DDELM_FIELD_LEAF_SPANS_H

#include "field/measured_field.h"
#include "runtime/executor.h"

/* Heights are of a sign times u. */
typedef struct {
    int leaf;
    double reached, possible;
} LeafSpan;

/* Those of the cells that may pass `floor`. NULL on an error. Collective. */
const LeafSpan *find_leaf_spans(Executor *executor, const MeasuredField *subject, double sign,
                                double floor, int *count, Arena *arena, Error *error);

#endif
