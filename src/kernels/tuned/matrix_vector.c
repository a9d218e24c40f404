/* Blocks that are used once come from memory, which several streams read faster than one. */
#include "kernels/tuned/lanes.h"

enum { STREAMS = 4 };

/* Column j of each quarter of the matrix. Past the last column, that one is repeated. */
INLINE void find_columns(Matrix a, int j, int *index, const double **column)
{
    for (int s = 0; s < STREAMS; s++) {
        index[s] = j + s * ceil_div(a.columns, STREAMS);
        column[s] = matrix_column(a, min_int(index[s], a.columns - 1));
    }
}

INLINE void add_columns(const double *const *c, const double *w, double *y, int first, int count)
{
    Lanes sum = load_part(c[0] + first, count) * w[0];
    for (int s = 1; s < STREAMS; s++)
        sum += load_part(c[s] + first, count) * w[s];
    store_part(y + first, count, load_part(y + first, count) + sum);
}

void TUNED(matrix_vector)(double alpha, Matrix a, const double *x, double *y)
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
            add_columns(c, w, y, i, LANES);
        if (whole < a.rows)
            add_columns(c, w, y, whole, a.rows - whole);
    }
}

void TUNED(matrix_vector_transposed)(double alpha, Matrix a, const double *x, double *y)
{
    int whole = a.rows / LANES * LANES;
    Lanes last = load_part(x + whole, a.rows - whole);
    for (int j = 0; j < ceil_div(a.columns, STREAMS); j++) {
        int index[STREAMS];
        const double *c[STREAMS];
        Lanes sums[STREAMS] = {{0}};
        find_columns(a, j, index, c);
        for (int i = 0; i < whole; i += LANES)
            for (int s = 0; s < STREAMS; s++)
                sums[s] += LANES_AT(c[s] + i) * LANES_AT(x + i);
        for (int s = 0; s < STREAMS; s++)
            if (index[s] < a.columns)
                y[index[s]] +=
                    alpha * add_lanes(sums[s] + load_part(c[s] + whole, a.rows - whole) * last);
    }
}
