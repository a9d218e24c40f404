#include "kernels/matrix_vector.h"

enum { LANES = 4, COLUMNS = 4, LINE = 8, PREFETCH_DISTANCE = 256 };

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
#define LANES_AT(address) (*(Lanes *)(address))

/* One step takes LANES rows of COLUMNS columns, and asks for as many entries of the next columns.
 */
static inline void prefetch_step(const double *next_columns, int row)
{
    const double *wanted = next_columns + PREFETCH_DISTANCE + area(COLUMNS, row);
    __builtin_prefetch(wanted);
    __builtin_prefetch(wanted + LINE);
}

VECTORIZED void matrix_vector(double alpha, Matrix a, const double *x, double *y)
{
    int j = 0;
    for (; j + COLUMNS <= a.columns; j += COLUMNS) {
        const double *a0 = matrix_column(a, j), *a1 = a0 + a.stride, *a2 = a1 + a.stride,
                     *a3 = a2 + a.stride;
        double x0 = alpha * x[j], x1 = alpha * x[j + 1], x2 = alpha * x[j + 2],
               x3 = alpha * x[j + 3];
        int i = 0;
        for (; i + LANES <= a.rows; i += LANES) {
            prefetch_step(a3 + a.stride, i);
            LANES_AT(y + i) += LANES_AT(a0 + i) * x0 + LANES_AT(a1 + i) * x1 +
                               LANES_AT(a2 + i) * x2 + LANES_AT(a3 + i) * x3;
        }
        for (; i < a.rows; i++)
            y[i] += a0[i] * x0 + a1[i] * x1 + a2[i] * x2 + a3[i] * x3;
    }
    for (; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            y[i] += matrix_column(a, j)[i] * (alpha * x[j]);
}

VECTORIZED void matrix_vector_transposed(double alpha, Matrix a, const double *x, double *y)
{
    for (int j = 0; j < a.columns; j += COLUMNS) {
        /* Past the last column it is repeated, and its sums are dropped. */
        const double *column[COLUMNS];
        for (int c = 0; c < COLUMNS; c++)
            column[c] = matrix_column(a, min_int(j + c, a.columns - 1));
        Lanes sums[COLUMNS] = {{0}};
        int whole = a.rows / LANES * LANES;
        for (int i = 0; i < whole; i += LANES) {
            prefetch_step(column[COLUMNS - 1] + a.stride, i);
            for (int c = 0; c < COLUMNS; c++)
                sums[c] += LANES_AT(column[c] + i) * LANES_AT(x + i);
        }
        double totals[COLUMNS];
        for (int c = 0; c < COLUMNS; c++)
            totals[c] = (sums[c][0] + sums[c][2]) + (sums[c][1] + sums[c][3]);
        for (int i = whole; i < a.rows; i++)
            for (int c = 0; c < COLUMNS; c++)
                totals[c] += column[c][i] * x[i];
        for (int c = 0; c < COLUMNS && j + c < a.columns; c++)
            y[j + c] += alpha * totals[c];
    }
}
