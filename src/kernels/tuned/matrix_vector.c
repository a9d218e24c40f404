/* Blocks that are used once come from memory. They lie one after the other, but are too small for
 * the processor to see that in time, so the loops fetch ahead. */
#include "kernels/tuned/lanes.h"

enum { STREAMS = 4, BYTES_AHEAD = 4096 };

typedef float Singles __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

/* A matrix of doubles or floats, and which of its two products are wanted. */
typedef struct {
    const char *data;
    int rows, columns, stride;
    size_t entry_size;
    bool as_is, transposed;
} Pass;

/* Floats are read past the column's end, where x is 0 and y is not stored. */
INLINE Lanes load_entries(Pass pass, const char *column, int first, int count)
{
    const char *entries = column + (size_t)first * pass.entry_size;
    __builtin_prefetch(entries + BYTES_AHEAD);
    return pass.entry_size == sizeof(float)
               ? __builtin_convertvector(*(const Singles *)entries, Lanes)
               : load_part((const double *)entries, count);
}

INLINE void take_rows(Pass pass, const char *const *column, const double *weight, const double *x,
                      double *y, Lanes *sums, int first, int count)
{
    Lanes sum = {0}, part = pass.transposed ? load_part(x + first, count) : sum;
    for (int s = 0; s < STREAMS; s++) {
        Lanes entries = load_entries(pass, column[s], first, count);
        sum = s == 0 ? entries * weight[s] : sum + entries * weight[s];
        sums[s] += entries * part;
    }
    if (pass.as_is)
        store_part(y + first, count, load_part(y + first, count) + sum);
}

INLINE void multiply(Pass pass, double alpha, const double *x, double *y)
{
    int whole = pass.rows / LANES * LANES;
    for (int j = 0; j < pass.columns; j += STREAMS) {
        const char *column[STREAMS];
        double weight[STREAMS];
        Lanes sums[STREAMS] = {{0}};
        /* Past the last column, that one is repeated. */
        for (int s = 0; s < STREAMS; s++) {
            column[s] =
                pass.data + area(pass.stride, min_int(j + s, pass.columns - 1)) * pass.entry_size;
            weight[s] = pass.as_is && j + s < pass.columns ? alpha * x[j + s] : 0;
        }
        for (int i = 0; i < whole; i += LANES)
            take_rows(pass, column, weight, x, y, sums, i, LANES);
        if (whole < pass.rows)
            take_rows(pass, column, weight, x, y, sums, whole, pass.rows - whole);
        for (int s = 0; pass.transposed && s < STREAMS; s++)
            if (j + s < pass.columns)
                y[j + s] += alpha * add_lanes(sums[s]);
    }
}

INLINE Pass over_doubles(Matrix a, bool as_is, bool transposed)
{
    return (Pass){(const char *)a.data, a.rows, a.columns, a.stride,
                  sizeof(double),       as_is,  transposed};
}

void TUNED(matrix_vector)(double alpha, Matrix a, const double *x, double *y)
{
    multiply(over_doubles(a, true, false), alpha, x, y);
}

void TUNED(matrix_vector_transposed)(double alpha, Matrix a, const double *x, double *y)
{
    multiply(over_doubles(a, false, true), alpha, x, y);
}

void TUNED(matrix_vector_both)(double alpha, Matrix a, const double *x, double *y)
{
    multiply(over_doubles(a, true, true), alpha, x, y);
}

void TUNED(single_vector)(double alpha, const float *a, int size, Orientation orientation,
                          const double *x, double *y)
{
    if (orientation == AS_IS)
        multiply((Pass){(const char *)a, size, size, size, sizeof *a, true, false}, alpha, x, y);
    else
        multiply((Pass){(const char *)a, size, size, size, sizeof *a, false, true}, alpha, x, y);
}
