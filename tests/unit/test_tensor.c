/* The maps of samples on Gauss points, on polynomials and cosines whose images are known. */
#include "test_core_support.h"

#include "kernels/tensor.h"

enum { POINTS = 12 };

static double cubic(double t)
{
    return 1 + t * (2 + t * (-3 + 4 * t));
}

static Rule gauss(void)
{
    Rule rule;
    assert_true(rule_gauss(&rule, POINTS, &test_arena));
    return rule;
}

/* Of cubic(y) (1 + x), on a square. */
static Matrix square_samples(const Rule *rule)
{
    Matrix samples = matrix_at(tensor_roots(rule, 2, &test_arena), POINTS * POINTS, 1);
    for (int j = 0; j < POINTS; j++)
        for (int i = 0; i < POINTS; i++)
            samples.data[j * POINTS + i] *= cubic(rule->node[j]) * (1 + rule->node[i]);
    return samples;
}

static void slopes_and_ends_act_along_their_own_axis(void **state)
{
    (void)state;
    Rule rule = gauss();
    Matrix slopes = line_slopes(&rule, &test_arena);
    for (int axis = 0; axis < 2; axis++) {
        Matrix at = tensor_map(slopes, axis ? POINTS : 1, square_samples(&rule), &test_arena);
        at = tensor_map(line_end(&rule, 1, &test_arena), POINTS, at, &test_arena);
        at = tensor_map(line_end(&rule, 0, &test_arena), 1, at, &test_arena);
        assert_int_equal(at.rows, 1);
        assert_true(fabs(at.data[0] - (axis ? 8 : 4)) < 1e-11);
    }
}

static void moments_follow_a_part_and_its_sense(void **state)
{
    (void)state;
    Rule rule = gauss();
    Matrix line = matrix_at(tensor_roots(&rule, 1, &test_arena), POINTS, 1);
    for (int i = 0; i < POINTS; i++)
        line.data[i] *= rule.node[i];
    Matrix moments =
        tensor_map(line_moments(&rule, 0.7, -0.4, 3, &test_arena), 1, line, &test_arena);
    const double wanted[] = {0.5, -0.4 / sqrt(12), 0};
    for (int degree = 0; degree < 3; degree++)
        assert_true(fabs(moments.data[degree] - wanted[degree]) < 1e-14);
}

static void the_gentle_waves_are_cosines(void **state)
{
    (void)state;
    Rule rule = gauss();
    double squares[POINTS];
    Matrix waves = line_waves(&rule, squares, &test_arena);
    const double *roots = tensor_roots(&rule, 1, &test_arena);
    for (int wave = 1; wave < 3; wave++) {
        assert_true(fabs(sqrt(squares[wave]) - wave * M_PI) < 1e-6);
        for (int i = 0; i < POINTS; i++)
            assert_true(fabs(matrix_column(waves, i)[wave] / roots[i] -
                             M_SQRT2 * cos(wave * M_PI * (1 - rule.node[i]))) < 1e-5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slopes_and_ends_act_along_their_own_axis),
        cmocka_unit_test(moments_follow_a_part_and_its_sense),
        cmocka_unit_test(the_gentle_waves_are_cosines),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
