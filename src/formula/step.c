/* The loops of the steps. They must agree with operation_value. */
#include "formula/step.h"

#include <math.h>

#include "base/numbers.h"
#include "formula/vector_table.h"

#define FOR_EACH_POINT(value)                                                                      \
    for (size_t i = 0; i < count; i++)                                                             \
    out[i] = (value)

static inline double unless_nan(double a, double b, double value)
{
    return isunordered(a, b) ? NAN : value;
}

VECTORIZED static void run_fused(const Step *step, size_t count, const double *a, const double *b,
                                 const double *c, double *restrict out)
{
    double p = step->p, q = step->q, r = step->r;
    switch (step->kind) {
    case STEP_FILL:
        FOR_EACH_POINT(r);
        break;
    case STEP_SCALE:
        FOR_EACH_POINT(p * a[i] + r);
        break;
    case STEP_PRODUCT:
        FOR_EACH_POINT(p * (a[i] * b[i]) + r);
        break;
    case STEP_SUM:
        FOR_EACH_POINT(p * a[i] + q * b[i] + r);
        break;
    default:
        FOR_EACH_POINT(p * (a[i] * b[i]) + q * c[i] + r);
    }
}

static inline double choose(double condition, double then, double otherwise)
{
    return unless_nan(condition, condition, condition != 0 ? then : otherwise);
}

VECTORIZED static void run_operation(Operation operation, size_t count, const double *a,
                                     const double *b, const double *c, double *restrict out)
{
    switch (operation) {
    case OP_SQRT:
        FOR_EACH_POINT(sqrt(a[i]));
        break;
    case OP_ABS:
        FOR_EACH_POINT(fabs(a[i]));
        break;
    case OP_IS_POSITIVE:
        FOR_EACH_POINT(a[i] > 0 ? 1.0 : 0.0);
        break;
    case OP_DIVIDE:
        FOR_EACH_POINT(a[i] / b[i]);
        break;
    case OP_MIN:
        FOR_EACH_POINT(unless_nan(a[i], b[i], b[i] < a[i] ? b[i] : a[i]));
        break;
    case OP_MAX:
        FOR_EACH_POINT(unless_nan(a[i], b[i], a[i] < b[i] ? b[i] : a[i]));
        break;
    case OP_LESS:
        FOR_EACH_POINT(unless_nan(a[i], b[i], a[i] < b[i] ? 1.0 : 0.0));
        break;
    case OP_LESS_EQUAL:
        FOR_EACH_POINT(unless_nan(a[i], b[i], a[i] <= b[i] ? 1.0 : 0.0));
        break;
    case OP_EQUAL:
        FOR_EACH_POINT(unless_nan(a[i], b[i], a[i] == b[i] ? 1.0 : 0.0));
        break;
    case OP_NOT_EQUAL:
        FOR_EACH_POINT(unless_nan(a[i], b[i], a[i] != b[i] ? 1.0 : 0.0));
        break;
    case OP_IF:
        FOR_EACH_POINT(choose(a[i], b[i], c[i]));
        break;
    default:
        if (operation_arity(operation) == 1)
            vector_table(0)->unary(operation, count, a, out);
        else
            vector_table(0)->binary(operation, count, a, b, out);
    }
}

static void run_waves(const Step *step, size_t count, double *registers, size_t stride)
{
    const double *coordinates[MAX_DIMENSION] = {0};
    double *sums[MAX_WAVE_SUMS] = {0};
    for (int i = 0; i < step->input_count; i++)
        coordinates[step->inputs[i]] = registers + (size_t)step->inputs[i] * stride;
    for (int i = 0; i < step->output_count; i++)
        sums[i] = registers + (size_t)step->outputs[i] * stride;
    vector_table(0)->waves(step->waves, count, coordinates, sums);
}

void step_run(const Step *step, size_t count, double *registers, size_t stride)
{
    const double *a = registers + (size_t)step->inputs[0] * stride;
    const double *b = registers + (size_t)step->inputs[1] * stride;
    const double *c = registers + (size_t)step->inputs[2] * stride;
    double *out = registers + (size_t)step->outputs[0] * stride;
    if (step->kind == STEP_SINCOS)
        vector_table(0)->sincos(count, a, out, registers + (size_t)step->outputs[1] * stride);
    else if (step->kind == STEP_WAVES)
        run_waves(step, count, registers, stride);
    else if (step->kind == STEP_CALL)
        call_run(step->call, count, registers, stride, out);
    else if (step->kind == STEP_OPERATION)
        run_operation(step->operation, count, a, b, c, out);
    else
        run_fused(step, count, a, b, c, out);
}
