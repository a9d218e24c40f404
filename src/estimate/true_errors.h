/* The true errors, where the problem states its exact solution. */
#ifndef DDELM_ESTIMATE_TRUE_ERRORS_H
#define DDELM_ESTIMATE_TRUE_ERRORS_H

#include "linear/field.h"
#include "runtime/executor.h"

typedef struct {
    bool are_known;
    bool are_absolute; /* the exact solution is 0 */
    double l2, h1, max;
    double variation; /* in L2, relative to the exact solution less its mean */
} TrueErrors;

/* `mean` is the field's. The graph must be idle. Collective. */
bool find_true_errors(Executor *executor, const Data *data, const Field *field, double mean,
                      TrueErrors *errors, Error *error);

#endif
