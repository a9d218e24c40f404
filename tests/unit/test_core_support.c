#include "test_core_support.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

static const double MARGIN = 1e300;

Arena test_arena;

int use_one_blas_thread(void **state)
{
    (void)state;
    openblas_set_num_threads(1);
    return 0;
}

int free_test_arena(void **state)
{
    (void)state;
    arena_free(&test_arena);
    return 0;
}

void *test_memory(size_t count, size_t size)
{
    void *memory = arena_allocate(&test_arena, count, size);
    if (!memory)
        abort();
    return memory;
}

int random_int(Random *random, int low, int high)
{
    return low + (int)(random_bits(random) % (uint64_t)(high - low + 1));
}

int awkward_size(Random *random, int least)
{
    return random_int(random, least, random_int(random, 0, 2) ? 9 : 70);
}

Matrix dense_zeros(int rows, int columns)
{
    return matrix_at(TEST_NEW(double, area(max_int(rows, 1), columns)), rows, columns);
}

Matrix dense_identity(int size)
{
    Matrix identity = dense_zeros(size, size);
    for (int i = 0; i < size; i++)
        AT(identity, i, i) = 1;
    return identity;
}

Matrix dense_blank(Random *random, int rows, int columns)
{
    int stride = max_int(rows, 1) + random_int(random, 0, 3), shift = random_int(random, 0, 3);
    Matrix a = {TEST_NEW(double, area(stride, columns) + (size_t)shift) + shift, rows, columns,
                stride};
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < stride; i++)
            AT(a, i, j) = i < rows ? NAN : MARGIN;
    return a;
}

Matrix dense_random(Random *random, int rows, int columns)
{
    Matrix a = dense_blank(random, rows, columns);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows; i++)
            AT(a, i, j) = random_uniform(random, -1, 1);
    return a;
}

void assert_margins_untouched(Matrix a)
{
    for (int j = 0; j < a.columns; j++)
        for (int i = a.rows; i < a.stride; i++)
            assert_true(AT(a, i, j) == MARGIN);
}

static void add_to(Matrix to, double factor, Matrix a)
{
    assert_int_equal(a.rows, to.rows);
    assert_int_equal(a.columns, to.columns);
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            AT(to, i, j) += factor * AT(a, i, j);
}

Matrix dense_scaled(double factor, Matrix a)
{
    Matrix scaled = dense_zeros(a.rows, a.columns);
    add_to(scaled, factor, a);
    return scaled;
}

Matrix dense_copy(Matrix a)
{
    return dense_scaled(1, a);
}

Matrix dense_sum(Matrix a, double factor, Matrix b)
{
    Matrix sum = dense_copy(a);
    add_to(sum, factor, b);
    return sum;
}

Matrix dense_transpose(Matrix a)
{
    Matrix transpose = dense_zeros(a.columns, a.rows);
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            AT(transpose, j, i) = AT(a, i, j);
    return transpose;
}

Matrix dense_inner(Matrix a, Matrix b)
{
    assert_int_equal(a.rows, b.rows);
    Matrix product = dense_zeros(a.columns, b.columns);
    for (int j = 0; j < b.columns; j++)
        for (int i = 0; i < a.columns; i++) {
            const double *x = matrix_column(a, i), *y = matrix_column(b, j);
            double sum = 0;
            for (int k = 0; k < a.rows; k++)
                sum += x[k] * y[k];
            AT(product, i, j) = sum;
        }
    return product;
}

Matrix dense_product(Matrix a, Matrix b)
{
    return dense_inner(dense_transpose(a), b);
}

Matrix dense_beside(Matrix left, Matrix right)
{
    Matrix both = dense_zeros(left.rows, left.columns + right.columns);
    add_to(matrix_columns(both, 0, left.columns), 1, left);
    add_to(matrix_columns(both, left.columns, right.columns), 1, right);
    return both;
}

Matrix dense_above(Matrix top, Matrix bottom)
{
    Matrix both = dense_zeros(top.rows + bottom.rows, top.columns);
    add_to(matrix_rows(both, 0, top.rows), 1, top);
    add_to(matrix_rows(both, top.rows, bottom.rows), 1, bottom);
    return both;
}

Matrix dense_least_squares(Matrix a, Matrix b, double *condition)
{
    Matrix factors = dense_copy(a), solution = dense_copy(b);
    double *singular_values = TEST_NEW(double, a.columns);
    lapack_int rank;
    assert_int_equal(LAPACKE_dgelsd(LAPACK_COL_MAJOR, a.rows, a.columns, b.columns, factors.data,
                                    factors.stride, solution.data, solution.stride, singular_values,
                                    1e-10, &rank),
                     0);
    assert_int_equal(rank, a.columns);
    if (condition)
        *condition = singular_values[0] / singular_values[a.columns - 1];
    return matrix_rows(solution, 0, a.columns);
}

double dense_largest(Matrix a)
{
    double largest = 0;
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++) {
            assert_true(isfinite(AT(a, i, j)));
            largest = fmax(largest, fabs(AT(a, i, j)));
        }
    return largest;
}

void assert_dense_close(Matrix actual, Matrix expected, double tolerance, const char *what)
{
    assert_int_equal(actual.rows, expected.rows);
    assert_int_equal(actual.columns, expected.columns);
    for (int j = 0; j < actual.columns; j++)
        for (int i = 0; i < actual.rows; i++)
            if (!(fabs(AT(actual, i, j) - AT(expected, i, j)) <= tolerance))
                fail_msg("%s: entry (%d, %d) of %d x %d is %.17g, not %.17g to within %.2g", what,
                         i, j, actual.rows, actual.columns, AT(actual, i, j), AT(expected, i, j),
                         tolerance);
}
