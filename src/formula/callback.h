/* Values and derivatives of a function that the user wrote in C. */
#ifndef DDELM_FORMULA_CALLBACK_H
#define DDELM_FORMULA_CALLBACK_H

#include "base/numbers.h"
#include "formula/formula.h"

/* A callback, differentiated orders[a] times along each axis a. */
typedef struct {
    FormulaCallback callback;
    int orders[MAX_DIMENSION];
} Call;

/* Of a node that is OP_CALLBACK. */
Formula call_derivative(FormulaPool *pool, Formula formula, int axis);

/* A guess at the floating-point operations at one point. */
double call_cost(const Call *call);

/* Variable v starts at variables[v * stride]. */
void call_run(const Call *call, size_t count, const double *variables, size_t stride, double *out);

#endif
