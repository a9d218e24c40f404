#include "test_core_support.h"

#include "kernels/reduction.h"

static void check_product(Random *random, int rows, int columns, int inner)
{
    static const double factors[] = {0, 1, -1, 0.375};
    double alpha = factors[random_int(random, 0, 3)], beta = factors[random_int(random, 0, 3)];
    Orientation orientation = random_int(random, 0, 1) ? TRANSPOSED : AS_IS;
    Matrix a = orientation == AS_IS ? dense_random(random, rows, inner)
                                    : dense_random(random, inner, rows);
    Matrix b = dense_random(random, inner, columns);
    Matrix c = (beta == 0 ? dense_blank : dense_random)(random, rows, columns);
    Matrix expected = dense_sum(beta == 0 ? dense_zeros(rows, columns) : dense_scaled(beta, c),
                                alpha, (orientation == AS_IS ? dense_product : dense_inner)(a, b));
    matrix_multiply(alpha, a, orientation, b, beta, c);
    assert_dense_close(c, expected, 1e-15 * (inner + 1), "the product");
    assert_margins_untouched(c);
    arena_reset(&test_arena);
}

static void products_of_all_small_sizes_match_plain_loops(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int rows = 0; rows <= 17; rows++)
        for (int columns = 0; columns <= 9; columns++)
            for (int trial = 0; trial < 40; trial++)
                check_product(&random, rows, columns, trial % 5);
}

static void products_of_awkward_sizes_match_plain_loops(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < 1500; trial++) {
        int rows = awkward_size(&random, 0), columns = awkward_size(&random, 0);
        check_product(&random, rows, columns, awkward_size(&random, 0));
    }
    check_product(&random, 261, 19, 301);
}

static Matrix upper_triangle(Matrix a)
{
    Matrix r = dense_zeros(a.columns, a.columns);
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i <= j; i++)
            AT(r, i, j) = AT(a, i, j);
    return r;
}

static void divisions_read_only_the_upper_triangle(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    for (int trial = 0; trial < 200; trial++) {
        int size = awkward_size(&random, 0), count = awkward_size(&random, 0);
        Matrix r = dense_blank(&random, size, size);
        for (int j = 0; j < size; j++)
            for (int i = 0; i <= j; i++)
                AT(r, i, j) = random_uniform(&random, -1, 1) + (i == j ? 4 : 0);
        Matrix left = dense_random(&random, size, count), left_before = dense_copy(left);
        Matrix right = dense_random(&random, count, size), right_before = dense_copy(right);
        matrix_divide_left(r, left);
        matrix_divide_right(r, right);
        assert_dense_close(dense_product(upper_triangle(r), left), left_before, 1e-13, "r⁻¹ b");
        assert_dense_close(dense_product(right, upper_triangle(r)), right_before, 1e-13, "b r⁻¹");
        assert_margins_untouched(left);
        assert_margins_untouched(right);
        arena_reset(&test_arena);
    }
}

static void one_entry_makes_a_matrix_not_finite(void **state)
{
    (void)state;
    static const double faults[] = {NAN, INFINITY, -INFINITY};
    Random random = random_start(4, 0);
    for (int trial = 0; trial < 90; trial++) {
        int rows = awkward_size(&random, 2), columns = awkward_size(&random, 1);
        Matrix a = dense_random(&random, rows, columns);
        int row = random_int(&random, 0, rows - 1);
        assert_true(matrix_is_finite(a));
        AT(a, row, random_int(&random, 0, columns - 1)) = faults[trial % 3];
        assert_false(matrix_is_finite(a));
        assert_true(matrix_is_finite(matrix_rows(a, 0, row)));
    }
}

/* A least-squares problem [data; conditions] c = right, with outputs F c. Each matrix has the
 * neurons' columns, and then the right-hand sides. */
typedef struct {
    Matrix data, rows;
    int neurons, conditions;
} Fit;

static Matrix from_row(Matrix a, int first)
{
    return matrix_rows(a, first, a.rows - first);
}

static Matrix from_column(Matrix a, int first)
{
    return matrix_columns(a, first, a.columns - first);
}

static void reduce(Random *random, Fit fit, int panel_width)
{
    for (int first = 0; first < fit.neurons; first += panel_width) {
        int width = min_int(panel_width, fit.neurons - first), end = first + width;
        int block_rows = reflector_block_rows(width, fit.neurons);
        Matrix below = from_row(fit.data, first), panel = matrix_columns(below, first, width);
        Matrix blocks = dense_blank(random, block_rows, width);
        Sweep sweep = {matrix_columns(fit.rows, first, width), fit.conditions,
                       dense_blank(random, block_rows, width)};
        /* The sweep overwrites R, and must leave the reflectors under it as they are. */
        assert_true(qr_factor(panel, blocks, &test_arena));
        assert_true(sweep_factor(sweep, matrix_rows(panel, 0, width), &test_arena));
        int bounds[] = {end, fit.neurons, fit.data.columns};
        for (int part = 0; part < 2; part++) {
            int count = bounds[part + 1] - bounds[part];
            Matrix later = matrix_columns(below, bounds[part], count);
            assert_true(qr_apply(panel, blocks, later, &test_arena));
            assert_true(sweep_apply(sweep, matrix_rows(later, 0, width),
                                    matrix_columns(fit.rows, bounds[part], count), &test_arena));
        }
        assert_margins_untouched(blocks);
        assert_margins_untouched(sweep.blocks);
    }
    assert_margins_untouched(fit.data);
    assert_margins_untouched(fit.rows);
}

static Matrix reduced_residual(Fit fit)
{
    return from_column(
        dense_above(from_row(fit.data, fit.neurons), matrix_rows(fit.rows, 0, fit.conditions)),
        fit.neurons);
}

static Matrix reduced_outputs(Fit fit)
{
    return dense_scaled(-1, from_column(from_row(fit.rows, fit.conditions), fit.neurons));
}

/* The data may have zero rows and columns, and too few rows: the conditions make up for them. */
static Fit random_fit(Random *random)
{
    int neurons = awkward_size(random, 1), sides = awkward_size(random, 1);
    int conditions = awkward_size(random, 0), outputs = awkward_size(random, 0);
    int data_rows = max_int(neurons - conditions, 0) + awkward_size(random, 2);
    Fit fit = {dense_random(random, max_int(data_rows, neurons), neurons + sides),
               dense_random(random, conditions + outputs, neurons + sides), neurons, conditions};
    matrix_zero(from_row(fit.data, data_rows));
    matrix_zero(from_column(from_row(fit.rows, conditions), neurons));
    if (random_int(random, 0, 2) == 0)
        matrix_zero(matrix_rows(fit.data, random_int(random, 0, data_rows - 1), 1));
    for (int left = random_int(random, 0, min_int(conditions, 3)); left > 0; left--)
        matrix_zero(matrix_columns(fit.data, random_int(random, 0, neurons - 1), 1));
    return fit;
}

static void check_reduction(Random *random, Fit fit, int panel_width)
{
    int neurons = fit.neurons;
    Matrix system = dense_above(fit.data, matrix_rows(fit.rows, 0, fit.conditions));
    Matrix k = matrix_columns(system, 0, neurons), right = from_column(system, neurons);
    double condition;
    Matrix solution = dense_least_squares(k, right, &condition);
    Matrix residual = dense_sum(right, -1, dense_product(k, solution));
    Matrix outputs =
        dense_product(matrix_columns(from_row(fit.rows, fit.conditions), 0, neurons), solution);
    double tolerance = 1e-14 * k.rows * condition * (1 + dense_largest(solution));

    reduce(random, fit, panel_width);
    Matrix r = upper_triangle(matrix_columns(fit.data, 0, neurons));
    Matrix z = from_column(matrix_rows(fit.data, 0, neurons), neurons);
    assert_dense_close(dense_product(r, solution), z, tolerance, "R c");
    assert_dense_close(reduced_outputs(fit), outputs, tolerance, "the outputs");
    Matrix w = reduced_residual(fit);
    assert_dense_close(dense_inner(w, w), dense_inner(residual, residual), tolerance, "WᵀW");
    arena_reset(&test_arena);
}

static void reduction_in_one_panel_matches_the_svd(void **state)
{
    (void)state;
    Random random = random_start(5, 0);
    for (int trial = 0; trial < 250; trial++) {
        Fit fit = random_fit(&random);
        check_reduction(&random, fit, fit.neurons);
    }
}

static void reduction_in_several_panels_matches_the_svd(void **state)
{
    (void)state;
    Random random = random_start(6, 0);
    for (int trial = 0; trial < 250; trial++) {
        Fit fit = random_fit(&random);
        check_reduction(&random, fit, random_int(&random, 1, max_int(fit.neurons - 1, 1)));
    }
}

static void reduction_with_wider_blocks_matches_the_svd(void **state)
{
    (void)state;
    enum { NEURONS = 261, CONDITIONS = 37 };
    Random random = random_start(7, 0);
    Fit fit = {dense_random(&random, NEURONS + 6, NEURONS + 3),
               dense_random(&random, CONDITIONS + 5, NEURONS + 3), NEURONS, CONDITIONS};
    matrix_zero(from_column(from_row(fit.rows, CONDITIONS), NEURONS));
    check_reduction(&random, fit, 150);
}

/* Nearly linear features make R singular to working precision, as in every real solve. The outputs
 * are the fit's values at further points, which must still have all their digits. */
static void singular_r_costs_no_digits(void **state)
{
    (void)state;
    enum { NEURONS = 45, DATA = 61, CONDITIONS = 11, OUTPUTS = 7 };
    Random random = random_start(8, 0);
    for (int panel_width = NEURONS; panel_width > 1; panel_width /= 2) {
        Matrix all = dense_zeros(DATA + CONDITIONS + OUTPUTS, NEURONS + 1);
        Matrix weights = dense_random(&random, 2, NEURONS);
        for (int i = 0; i < all.rows; i++) {
            double x = i < DATA ? cos(M_PI * i / (DATA - 1)) : random_uniform(&random, -1, 1);
            for (int j = 0; j < NEURONS; j++)
                AT(all, i, j) = tanh(AT(weights, 0, j) * x + AT(weights, 1, j));
            AT(all, i, NEURONS) = sin(2 * x + 1);
        }
        Fit fit = {dense_blank(&random, DATA, all.columns),
                   dense_blank(&random, CONDITIONS + OUTPUTS, all.columns), NEURONS, CONDITIONS};
        matrix_copy(matrix_rows(all, 0, DATA), fit.data);
        matrix_copy(from_row(all, DATA), fit.rows);
        matrix_zero(from_column(from_row(fit.rows, CONDITIONS), NEURONS));
        reduce(&random, fit, panel_width);
        assert_true(fabs(AT(fit.data, NEURONS - 1, NEURONS - 1)) < 1e-13);
        assert_true(dense_largest(reduced_residual(fit)) < 1e-12);
        assert_dense_close(reduced_outputs(fit),
                           from_column(from_row(all, DATA + CONDITIONS), NEURONS), 1e-11,
                           "the outputs");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_of_all_small_sizes_match_plain_loops),
        cmocka_unit_test(products_of_awkward_sizes_match_plain_loops),
        cmocka_unit_test(divisions_read_only_the_upper_triangle),
        cmocka_unit_test(one_entry_makes_a_matrix_not_finite),
        cmocka_unit_test(reduction_in_one_panel_matches_the_svd),
        cmocka_unit_test(reduction_in_several_panels_matches_the_svd),
        cmocka_unit_test(reduction_with_wider_blocks_matches_the_svd),
        cmocka_unit_test(singular_r_costs_no_digits),
    };
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
