#include "kernels/matrix.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#include "kernels/tuned.h"

void matrix_zero(Matrix a)
{
    for (int j = 0; j < a.columns && a.rows > 0; j++)
        memset(matrix_column(a, j), 0, (size_t)a.rows * sizeof(double));
}

void matrix_copy(Matrix from, Matrix to)
{
    for (int j = 0; j < from.columns && from.rows > 0; j++)
        memcpy(matrix_column(to, j), matrix_column(from, j), (size_t)from.rows * sizeof(double));
}

Matrix matrix_transposed(Matrix a, Arena *arena)
{
    Matrix turned = a.data ? matrix_new(arena, a.columns, a.rows) : a;
    for (int i = 0; turned.data && i < a.rows; i++)
        for (int j = 0; j < a.columns; j++)
            matrix_column(turned, i)[j] = matrix_column(a, j)[i];
    return turned;
}

void matrix_mirror(Matrix a)
{
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < j; i++)
            matrix_column(a, j)[i] = matrix_column(a, i)[j];
}

void matrix_scale(double factor, Matrix a)
{
    for (int j = 0; j < a.columns && factor != 1; j++)
        for (int i = 0; i < a.rows; i++)
            matrix_column(a, j)[i] = factor == 0 ? 0 : factor * matrix_column(a, j)[i];
}

VECTORIZED bool matrix_is_finite(Matrix a)
{
    long finite = 1;
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            finite &= fabs(matrix_column(a, j)[i]) < INFINITY;
    return finite;
}

void matrix_multiply(double alpha, Matrix a, Orientation orientation, Matrix b, double beta,
                     Matrix c)
{
    const Kernels *tuned = kernels(0);
    if (matrix_is_empty(c))
        return;
    if (c.columns >= FEWEST_GEMM_COLUMNS || b.rows == 0) {
        tuned->product(alpha, (Operand){a, orientation}, (Operand){b, AS_IS}, beta, c);
        return;
    }
    matrix_scale(beta, c);
    for (int j = 0; j < c.columns; j++)
        (orientation == AS_IS ? tuned->matrix_vector : tuned->matrix_vector_transposed)(
            alpha, a, matrix_column(b, j), matrix_column(c, j));
}

void matrix_divide_left(Matrix r, Matrix b)
{
    if (b.columns == 1)
        cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, b.rows, r.data, r.stride,
                    b.data, 1);
    else if (!matrix_is_empty(b))
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, b.rows,
                    b.columns, 1, r.data, r.stride, b.data, b.stride);
}

void matrix_divide_right(Matrix r, Matrix b)
{
    if (!matrix_is_empty(b))
        kernels(0)->divide_right((Operand){r, AS_IS}, b);
}
