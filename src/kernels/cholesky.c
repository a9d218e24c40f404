#include "kernels/cholesky.h"

#include <float.h>
#include <math.h>

#include "kernels/tuned.h"

enum { NARROW = 8 };

/* A whole number of the kernels' tiles. */
static int first_half(int columns)
{
    return ceil_div(columns / 2, NARROW) * NARROW;
}

static Matrix below(Matrix a, int row)
{
    return matrix_rows(a, row, a.rows - row);
}

static Matrix beyond(Matrix a, int corner)
{
    return below(matrix_columns(a, corner, a.columns - corner), corner);
}

void add_lower_product(double alpha, Matrix a, Matrix b, Matrix c)
{
    /* Wide bands waste the work above the diagonal, and narrow ones read `a` more often. */
    int band = c.columns <= 256 ? 3 * NARROW : c.columns <= 1024 ? 9 * NARROW : 24 * NARROW;
    for (int first = 0; first < c.columns && a.columns > 0; first += band) {
        int width = min_int(band, c.columns - first);
        kernels(0)->product(alpha, (Operand){below(a, first), AS_IS},
                            (Operand){matrix_rows(b, first, width), TRANSPOSED}, 1,
                            below(matrix_columns(c, first, width), first));
    }
}

static bool factor_narrow(Matrix a)
{
    bool is_definite = true;
    for (int j = 0; j < a.columns; j++) {
        double *column = matrix_column(a, j), pivot = column[j];
        is_definite &= pivot > 0;
        column[j] = sqrt(pivot > 0 ? pivot : fmax(-pivot, DBL_EPSILON));
        double inverse = 1 / column[j];
        for (int i = j + 1; i < a.columns; i++)
            column[i] *= inverse;
        for (int later = j + 1; later < a.columns; later++)
            for (int i = later; i < a.columns; i++)
                matrix_column(a, later)[i] -= column[i] * column[later];
    }
    if (a.rows > a.columns && a.columns > 0)
        kernels(0)->divide_right((Operand){a, TRANSPOSED}, below(a, a.columns));
    return is_definite;
}

bool cholesky_factor(Matrix columns)
{
    if (columns.columns <= NARROW)
        return factor_narrow(columns);
    int half = first_half(columns.columns);
    Matrix left = matrix_columns(columns, 0, half);
    bool is_definite = cholesky_factor(left);
    add_lower_square(-1, below(left, half), beyond(columns, half));
    return cholesky_factor(beyond(columns, half)) && is_definite;
}

void cholesky_forward(Matrix columns, double *x)
{
    for (int first = 0; first < columns.columns; first += NARROW) {
        int end = min_int(first + NARROW, columns.columns);
        for (int j = first; j < end; j++) {
            const double *column = matrix_column(columns, j);
            x[j] *= 1 / column[j];
            for (int i = j + 1; i < end; i++)
                x[i] -= column[i] * x[j];
        }
        kernels(0)->matrix_vector(-1, below(matrix_columns(columns, first, end - first), end),
                                  x + first, x + end);
    }
}

void cholesky_backward(Matrix columns, double *x)
{
    for (int end = columns.columns; end > 0; end -= NARROW) {
        int first = max_int(end - NARROW, 0);
        kernels(0)->matrix_vector_transposed(
            -1, below(matrix_columns(columns, first, end - first), end), x + end, x + first);
        for (int j = end - 1; j >= first; j--) {
            const double *column = matrix_column(columns, j);
            double sum = x[j];
            for (int i = end - 1; i > j; i--)
                sum -= column[i] * x[i];
            x[j] = sum * (1 / column[j]);
        }
    }
}
