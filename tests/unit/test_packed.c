/* Each packed form against the plain matrix that it stands for. */
#include "test_core_support.h"

#include "kernels/packed.h"

static Matrix rounded_to_floats(Matrix a)
{
    Matrix rounded = dense_copy(a);
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            AT(rounded, i, j) = (float)AT(a, i, j);
    return rounded;
}

/* What lies behind the storage must be neither written nor used. */
static Packed pack(Packing packing, Matrix a, int columns)
{
    Packed packed = {packing, a.rows, columns, NULL};
    size_t length = packed_length(packed), margin = 16;
    packed.data = TEST_NEW(double, length + margin);
    for (size_t i = 0; i < length + margin; i++)
        packed.data[i] = NAN;
    packed_store(a, packed);
    assert_true(isnan(packed.data[length]));
    return packed;
}

static void check_products(Random *random, Packed packed, Matrix a)
{
    for (int beta = 0; beta < 3; beta++)
        for (int is_transposed = 0; is_transposed < 2; is_transposed++) {
            Matrix plain = is_transposed ? dense_transpose(a) : a;
            Matrix b = dense_random(random, plain.columns, random_int(random, 1, 2));
            Matrix c = (beta == 0 ? dense_blank : dense_random)(random, plain.rows, b.columns);
            Matrix expected =
                dense_sum(beta == 0 ? dense_zeros(c.rows, c.columns) : dense_scaled(beta, c), -0.5,
                          dense_product(plain, b));
            packed_multiply(-0.5, packed, is_transposed ? TRANSPOSED : AS_IS, b, beta, c);
            assert_dense_close(c, expected, 1e-15 * (b.rows + 2), "the product");
            assert_margins_untouched(c);
        }
    arena_reset(&test_arena);
}

static void a_symmetric_matrix_takes_little_more_than_half(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int size = 0; size <= 50; size++) {
        Matrix half = dense_random(&random, size, size);
        Matrix a = dense_sum(half, 1, dense_transpose(half));
        Packed packed = pack(PACKED_SYMMETRIC, a, size);
        assert_true(packed_length(packed) <= area(size, size + 8) / 2);
        check_products(&random, packed, a);
    }
}

static void floats_are_multiplied_as_doubles(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int size = 0; size <= 50; size++) {
        Matrix a = dense_random(&random, size, size);
        check_products(&random, pack(PACKED_SINGLE, a, size), rounded_to_floats(a));
    }
}

static void a_whole_matrix_is_filled_up_with_zeros(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    for (int size = 1; size <= 20; size++) {
        Matrix a = dense_random(&random, size, awkward_size(&random, 0));
        check_products(&random, pack(PACKED_WHOLE, a, a.columns + 3),
                       dense_beside(a, dense_zeros(size, 3)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_symmetric_matrix_takes_little_more_than_half),
        cmocka_unit_test(floats_are_multiplied_as_doubles),
        cmocka_unit_test(a_whole_matrix_is_filled_up_with_zeros),
    };
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
