/* The kernels of every instruction set that this CPU has, against LAPACK and plain loops. */
#include "base/vector_level.h"
#include "test_core_support.h"

#include <lapacke.h>

#include "kernels/tuned.h"

static const double FACTORS[] = {0, 1, -1, 0.375};

static Orientation any_orientation(Random *random)
{
    return random_int(random, 0, 1) ? TRANSPOSED : AS_IS;
}

static Operand random_operand(Random *random, int rows, int columns)
{
    return any_orientation(random) == AS_IS
               ? (Operand){dense_random(random, rows, columns), AS_IS}
               : (Operand){dense_random(random, columns, rows), TRANSPOSED};
}

static Matrix plain(Operand a)
{
    return a.orientation == AS_IS ? a.matrix : dense_transpose(a.matrix);
}

static void each_allowed_set_is_listed_once(void **state)
{
    (void)state;
    int count = 1 + (int)vector_level();
    assert_null(kernels(count));
    for (int rank = 0; rank < count; rank++) {
        assert_non_null(kernels(rank));
        assert_ptr_not_equal(kernels(rank), kernels(rank + 1));
    }
}

static void check_product(const Kernels *set, Random *random, int rows, int columns, int inner)
{
    double alpha = FACTORS[random_int(random, 0, 3)], beta = FACTORS[random_int(random, 0, 3)];
    Operand a = random_operand(random, rows, inner), b = random_operand(random, inner, columns);
    Matrix c = (beta == 0 ? dense_blank : dense_random)(random, rows, columns);
    Matrix expected = dense_sum(beta == 0 ? dense_zeros(rows, columns) : dense_scaled(beta, c),
                                alpha, dense_product(plain(a), plain(b)));
    set->product(alpha, a, b, beta, c);
    assert_dense_close(c, expected, 1e-15 * (inner + 1), "the product");
    assert_margins_untouched(c);
    arena_reset(&test_arena);
}

static void products_match_plain_loops(void **state)
{
    (void)state;
    for (int rank = 0; kernels(rank); rank++) {
        const Kernels *set = kernels(rank);
        Random random = random_start(1, 0);
        for (int rows = 1; rows <= 50; rows++)
            for (int columns = 1; columns <= 17; columns++)
                check_product(set, &random, rows, columns, awkward_size(&random, 0));
        for (int trial = 0; trial < 4; trial++) {
            check_product(set, &random, 531, 11, 277);
            check_product(set, &random, 29, 301, 530);
        }
    }
}

static void products_with_a_vector_match_plain_loops(void **state)
{
    (void)state;
    for (int rank = 0; kernels(rank); rank++) {
        const Kernels *set = kernels(rank);
        Random random = random_start(2, 0);
        for (int trial = 0; trial < 1500; trial++) {
            int rows = awkward_size(&random, 0), inner = awkward_size(&random, 0);
            double alpha = FACTORS[random_int(&random, 0, 3)];
            Operand a = random_operand(&random, rows, inner);
            Matrix x = dense_random(&random, inner, 1), y = dense_random(&random, rows, 1);
            Matrix expected = dense_sum(y, alpha, dense_product(plain(a), x));
            (a.orientation == AS_IS ? set->matrix_vector : set->matrix_vector_transposed)(
                alpha, a.matrix, x.data, y.data);
            assert_dense_close(y, expected, 1e-15 * (inner + 1), "y");
            assert_margins_untouched(y);
            arena_reset(&test_arena);
        }
    }
}

static void one_pass_gives_both_products_and_floats_give_either(void **state)
{
    (void)state;
    for (int rank = 0; kernels(rank); rank++) {
        Random random = random_start(5, 0);
        for (int size = 1; size <= 40; size++) {
            float *singles = TEST_NEW(float, area(size, size) + SINGLE_PADDING);
            Matrix a = dense_zeros(size, size), x = dense_random(&random, size, 1);
            for (size_t i = 0; i < area(size, size); i++)
                a.data[i] = singles[i] = (float)random_uniform(&random, -1, 1);
            Matrix both = dense_random(&random, size, 1), in_turn = dense_copy(both);
            Matrix expected =
                dense_sum(both, 0.375, dense_product(dense_sum(a, 1, dense_transpose(a)), x));
            kernels(rank)->matrix_vector_both(0.375, a, x.data, both.data);
            kernels(rank)->single_vector(0.375, singles, size, AS_IS, x.data, in_turn.data);
            kernels(rank)->single_vector(0.375, singles, size, TRANSPOSED, x.data, in_turn.data);
            assert_dense_close(both, expected, 2e-15 * (size + 1), "one pass");
            assert_dense_close(in_turn, expected, 2e-15 * (size + 1), "floats");
            assert_margins_untouched(both);
            arena_reset(&test_arena);
        }
    }
}

static void divisions_read_one_triangle_and_undo_a_product(void **state)
{
    (void)state;
    for (int rank = 0; kernels(rank); rank++) {
        const Kernels *set = kernels(rank);
        Random random = random_start(3, 0);
        for (int trial = 0; trial < 300; trial++) {
            int size = awkward_size(&random, 1), rows = awkward_size(&random, 1);
            Operand r = {dense_blank(&random, size, size), any_orientation(&random)};
            Matrix upper = dense_zeros(size, size);
            for (int j = 0; j < size; j++)
                for (int i = 0; i <= j; i++)
                    *(r.orientation == AS_IS ? &AT(r.matrix, i, j) : &AT(r.matrix, j, i)) =
                        AT(upper, i, j) = random_uniform(&random, -1, 1) + (i == j ? 4 : 0);
            Matrix b = dense_random(&random, rows, size), before = dense_copy(b);
            set->divide_right(r, b);
            assert_dense_close(dense_product(b, upper), before, 1e-13, "b r⁻¹");
            assert_margins_untouched(b);
            arena_reset(&test_arena);
        }
    }
}

/* Without rows in `top`, it is a plain QR. */
typedef struct {
    Matrix top, body;
} Stack;

static Stack random_stack(Random *random, int top_rows, int rows, int columns)
{
    return (Stack){dense_random(random, top_rows, columns), dense_random(random, rows, columns)};
}

static Stack copy_of(Stack stack)
{
    return (Stack){dense_copy(stack.top), dense_copy(stack.body)};
}

static void assert_stacks_close(Stack actual, Stack expected)
{
    assert_dense_close(actual.top, expected.top, 1e-11, "the top");
    assert_dense_close(actual.body, expected.body, 1e-11, "the body");
    assert_margins_untouched(actual.top);
    assert_margins_untouched(actual.body);
}

static void lapack_factor(Stack a, Matrix t)
{
    Matrix top = a.top, body = a.body;
    assert_false(top.rows == 0 ? LAPACKE_dgeqrt(LAPACK_COL_MAJOR, body.rows, body.columns, t.rows,
                                                body.data, body.stride, t.data, t.stride)
                               : LAPACKE_dtpqrt(LAPACK_COL_MAJOR, body.rows, body.columns, 0,
                                                t.rows, top.data, top.stride, body.data,
                                                body.stride, t.data, t.stride));
}

static void lapack_apply(Matrix v, Matrix t, Stack c)
{
    Matrix top = c.top, body = c.body;
    double *work = TEST_NEW(double, area(t.rows, body.columns));
    assert_false(top.rows == 0
                     ? LAPACKE_dgemqrt_work(LAPACK_COL_MAJOR, 'L', 'T', body.rows, body.columns,
                                            v.columns, t.rows, v.data, v.stride, t.data, t.stride,
                                            body.data, body.stride, work)
                     : LAPACKE_dtpmqrt_work(LAPACK_COL_MAJOR, 'L', 'T', body.rows, body.columns,
                                            v.columns, 0, t.rows, v.data, v.stride, t.data,
                                            t.stride, top.data, top.stride, body.data, body.stride,
                                            work));
}

static void check_householder(const Kernels *set, Random *random, bool is_plain)
{
    int columns = awkward_size(random, 1), top_rows = is_plain ? 0 : columns;
    int rows = is_plain ? columns + awkward_size(random, 0) : awkward_size(random, 1);
    int block =
        min_int(columns, random_int(random, 0, 1) ? HOUSEHOLDER_BLOCK
                                                  : random_int(random, 1, HOUSEHOLDER_BLOCK));
    Stack ours = random_stack(random, top_rows, rows, columns);
    for (int j = 0; j < top_rows; j++)
        AT(ours.top, j, j) += copysign(2, AT(ours.top, j, j));
    if (random_int(random, 0, 3) == 0)
        matrix_zero(matrix_columns(ours.body, random_int(random, 0, columns - 1), 1));
    Stack theirs = copy_of(ours);
    Matrix our_t = dense_blank(random, block, columns), their_t = dense_zeros(block, columns);
    assert_true(set->householder_factor(ours.top, ours.body, our_t, &test_arena));
    lapack_factor(theirs, their_t);
    assert_stacks_close(ours, theirs);
    assert_margins_untouched(our_t);
    for (int j = 0; j < columns; j++)
        assert_dense_close(matrix_rows(matrix_columns(our_t, j, 1), 0, j % block + 1),
                           matrix_rows(matrix_columns(their_t, j, 1), 0, j % block + 1), 1e-11,
                           "T");

    Stack later = random_stack(random, top_rows, rows, awkward_size(random, 1));
    Stack expected = copy_of(later);
    assert_true(set->householder_apply(ours.body, our_t, later.top, later.body, &test_arena));
    lapack_apply(theirs.body, their_t, expected);
    assert_stacks_close(later, expected);
    arena_reset(&test_arena);
}

static void reflectors_match_those_of_lapack(void **state)
{
    (void)state;
    for (int rank = 0; kernels(rank); rank++) {
        const Kernels *set = kernels(rank);
        Random random = random_start(4, 0);
        for (int trial = 0; trial < 500; trial++)
            check_householder(set, &random, trial % 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_allowed_set_is_listed_once),
        cmocka_unit_test(products_match_plain_loops),
        cmocka_unit_test(products_with_a_vector_match_plain_loops),
        cmocka_unit_test(one_pass_gives_both_products_and_floats_give_either),
        cmocka_unit_test(divisions_read_one_triangle_and_undo_a_product),
        cmocka_unit_test(reflectors_match_those_of_lapack),
    };
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
