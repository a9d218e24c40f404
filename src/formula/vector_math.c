#include "formula/vector_math.h"

#include <math.h>

#include "base/vector_level.h"
#include "formula/vector_table.h"

static void libm_unary(Operation operation, size_t count, const double *in, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = operation_value(operation, in[i], 0, 0);
}

static void libm_binary(Operation operation, size_t count, const double *a, const double *b,
                        double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = operation_value(operation, a[i], b[i], 0);
}

static void libm_sincos(size_t count, const double *in, double *sines, double *cosines)
{
    for (size_t i = 0; i < count; i++) {
        double angle = in[i];
        sines[i] = sin(angle);
        cosines[i] = cos(angle);
    }
}

static void libm_waves(const Waves *waves, size_t count, const double *const *coordinates,
                       double *const *sums)
{
    for (int s = 0; s < waves->sum_count; s++)
        for (size_t i = 0; i < count; i++) {
            sums[s][i] = 0;
            for (const Wave *wave = waves->waves; wave < waves->waves + waves->count; wave++) {
                double angle = wave->phase;
                for (int axis = 0; axis < MAX_DIMENSION; axis++)
                    angle += coordinates[axis] ? wave->frequency[axis] * coordinates[axis][i] : 0;
                sums[s][i] +=
                    wave->amplitude[s] * (waves->has_cosines[s] ? cos : sin)(M_PI * angle);
            }
        }
}

static const VectorTable LIBM_TABLE = {"none", libm_unary, libm_binary, libm_sincos, libm_waves};

const VectorTable *vector_table(int rank)
{
#ifdef __x86_64__
    if (vector_level() >= VECTORS_AVX512 && rank-- == 0)
        return &VECTOR_TABLE_AVX512;
    if (vector_level() >= VECTORS_AVX2 && rank-- == 0)
        return &VECTOR_TABLE_AVX2;
    if (rank-- == 0)
        return &VECTOR_TABLE_SSE2;
#endif
    return rank == 0 ? &LIBM_TABLE : NULL;
}

const char *vector_instructions(void)
{
    return vector_table(0)->name;
}

void vector_tanh(size_t count, const double *in, double *out)
{
    vector_table(0)->unary(OP_TANH, count, in, out);
}
