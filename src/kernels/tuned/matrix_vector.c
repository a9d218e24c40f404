/* Blocks that are used once come from memory. They lie one after the other, but are too small for
 * the processor to see that in time, so the loops fetch ahead. */
#include "kernels/tuned/lanes.h"

enum { STREAMS = 4, AHEAD = 512 };

/* The columns from j * STREAMS on. Past the last column, that one is repeated. */
INLINE void find_columns(Matrix a, int j, int *index, const double **column)
{
    for (int s = 0; s < STREAMS; s++) {
        index[s] = j * STREAMS + s;
        column[s] = matrix_column(a, min_int(index[s], a.columns - 1));
    }
}

INLINE void fetch_ahead(const double *const *column, int row)
{
    for (int s = 0; s < STREAMS; s++)
        __builtin_prefetch(column[s] + row + AHEAD);
}

INLINE void add_columns(const double *const *c, const double *w, double *y, int first, int count)
{
    fetch_ahead(c, first);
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
        for (int i = 0; i < whole; i += LANES) {
            fetch_ahead(c, i);
            for (int s = 0; s < STREAMS; s++)
                sums[s] += LANES_AT(c[s] + i) * LANES_AT(x + i);
        }
        fetch_ahead(c, whole);
        for (int s = 0; s < STREAMS; s++)
            if (index[s] < a.columns)
                y[index[s]] +=
                    alpha * add_lanes(sums[s] + load_part(c[s] + whole, a.rows - whole) * last);
    }
}
