#include "formula/operation.h"

#include <math.h>

static double (*const LIBM[OP_COUNT])(double) = {
    [OP_SIN] = sin,   [OP_COS] = cos,   [OP_TAN] = tan,   [OP_ASIN] = asin, [OP_ACOS] = acos,
    [OP_ATAN] = atan, [OP_SINH] = sinh, [OP_COSH] = cosh, [OP_TANH] = tanh, [OP_EXP] = exp,
    [OP_LOG] = log,   [OP_ERF] = erf,   [OP_SQRT] = sqrt, [OP_ABS] = fabs,
};

static double binary_value(Operation operation, double a, double b)
{
    switch (operation) {
    case OP_POWER:
        return pow(a, b);
    case OP_ATAN2:
        return atan2(a, b);
    case OP_HYPOT:
        return hypot(a, b);
    case OP_ADD:
        return a + b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_MIN:
        return b < a ? b : a;
    case OP_MAX:
        return a < b ? b : a;
    case OP_LESS:
        return a < b;
    case OP_LESS_EQUAL:
        return a <= b;
    case OP_EQUAL:
        return a == b;
    default:
        return a != b;
    }
}

double operation_value(Operation operation, double a, double b, double c)
{
    if (operation == OP_IS_POSITIVE)
        return a > 0;
    if (isnan(a))
        return NAN;
    if (operation == OP_IF)
        return a != 0 ? b : c;
    if (LIBM[operation])
        return LIBM[operation](a);
    return isnan(b) ? NAN : binary_value(operation, a, b);
}
