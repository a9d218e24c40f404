/* How far two fields on one domain are apart. */
#ifndef DDELM_FIELD_DISTANCE_H
#define DDELM_FIELD_DISTANCE_H

#include "linear/field.h"
#include "runtime/executor.h"

/* In L2, from samples in the cells of `a`. The graph must be idle. Collective. */
bool fields_distance(Executor *executor, const Field *a, const Field *b, double *distance,
                     Error *error);

#endif
