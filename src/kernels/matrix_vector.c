#include "kernels/matrix_vector.h"

#include "kernels/lanes.h"

enum { STREAMS = 4 };

/* Column j of each quarter of the matrix. Past the last column, that one is repeated. */
static inline void find_columns(Matrix a, int j, int *index, const double **column)
{
    for (int s = 0; s < STREAMS; s++) {
        index[s] = j + s * ceil_div(a.columns, STREAMS);
        column[s] = matrix_column(a, min_int(index[s], a.columns - 1));
    }
}

VECTORIZED void matrix_vector(double alpha, Matrix a, const double *x, double *y)
{
    int whole = a.rows / LANES * LANES;
    for (int j = 0; j < ceil_div(a.columns, STREAMS); j++) {
        int index[STREAMS];
        const double *c[STREAMS];
        double w[STREAMS];
        find_columns(a, j, index, c);
        for (int s = 0; s < STREAMS; s++)
            w[s] = index[s] < a.columns ? alpha * x[index[s]] : 0;
        for (int i = 0; i < whole; i += LANES)
            LANES_AT(y + i) += LANES_AT(c[0] + i) * w[0] + LANES_AT(c[1] + i) * w[1] +
                               LANES_AT(c[2] + i) * w[2] + LANES_AT(c[3] + i) * w[3];
        for (int i = whole; i < a.rows; i++)
            y[i] += c[0][i] * w[0] + c[1][i] * w[1] + c[2][i] * w[2] + c[3][i] * w[3];
    }
}

VECTORIZED void matrix_vector_transposed(double alpha, Matrix a, const double *x, double *y)
{
    int whole = a.rows / LANES * LANES;
    for (int j = 0; j < ceil_div(a.columns, STREAMS); j++) {
        int index[STREAMS];
        const double *c[STREAMS];
        Lanes sums[STREAMS] = {{0}};
        find_columns(a, j, index, c);
        for (int i = 0; i < whole; i += LANES)
            for (int s = 0; s < STREAMS; s++)
                sums[s] += LANES_AT(c[s] + i) * LANES_AT(x + i);
        double totals[STREAMS];
        for (int s = 0; s < STREAMS; s++)
            totals[s] = (sums[s][0] + sums[s][2]) + (sums[s][1] + sums[s][3]);
        for (int i = whole; i < a.rows; i++)
            for (int s = 0; s < STREAMS; s++)
                totals[s] += c[s][i] * x[i];
        for (int s = 0; s < STREAMS && index[s] < a.columns; s++)
            y[index[s]] += alpha * totals[s];
    }
}
