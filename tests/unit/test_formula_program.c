/* Compiled formulas and their derivatives, against closed forms, differences and scalar loops. */
#include <math.h>
#include <string.h>

#include "test_formula_support.h"

static void test_closed_forms(void **state)
{
    (void)state;
    const struct {
        const char *text, *axes;
        double x, y, value;
    } cases[] = {
        {"x^2", "x", -3, 0, -6},
        {"x^2", "xx", 0, 0, 2},
        {"x^3", "xx", -2, 0, -12},
        {"x^3", "xxx", 0, 0, 6},
        {"x^20", "xxxx", -1, 0, 116280},
        {"x^20", "xx", 0, 0, 0},
        {"x^2.5", "xx", 0, 0, 0},
        {"x^-2", "xx", -1, 0, 6},
        {"x^y", "y", 0, 2, 0},
        {"x^y", "x", -2, 3, 12},
        {"x^y", "xy", 2, 3, 4 + 12 * M_LN2},
        {"2^x", "x", 3, 0, 8 * M_LN2},
        {"(x^2 + y^2)^2", "xxxx", 0, 0, 24},
        {"(x^2 + y^2)^2", "xxyy", 0, 0, 8},
        {"(x^2 + y^2)^2", "xx", 0, 0, 0},
        {"exp(-hypot(x, y)^2)", "xx", 0, 0, -2},
        {"sqrt(x^2 + y^2)^4", "xyxy", 0, 0, 8},
        {"sqrt(x) + y", "y", 0, 0, 1},
        {"sin(2*x)*exp(3*y)", "xyxy", 1, 0.5, -36 * sin(2) * exp(1.5)},
        {"log(x)", "xxxx", 2, 0, -0.375},
        {"tanh(x)", "xxx", 0, 0, -2},
        {"tanh(x)", "xxxx", 900, 0, 0},
        {"atan2(y, x)", "y", -2, 0, -0.5},
        {"erf(x)", "xxx", 0, 0, -4 / sqrt(M_PI)},
        {"abs(x)^3", "xx", -2, 0, 12},
        {"abs(x)", "x", 0, 0, 1},
        {"min(x^2, y)", "x", 1, 2, 2},
        {"min(x^2, y)", "y", 2, 1, 1},
        {"max(x^2, y)", "x", 2, 1, 4},
        {"max(x^2, y)", "y", 1, 2, 1},
        {"if(x > 0, sqrt(x), x^2)", "xx", -1, 0, 2},
        {"x*if(x > 0, log(x), 1)", "xx", 0, 0, 0},
        {"sqrt(max(x, 0))", "xx", -1, 0, 0},
        {"max(x, 0)^1.5", "xxxx", -1, 0, 0},
        {"max(x, 0)^1.5", "xx", 4, 0, 0.375},
        {"hypot(max(x, 0), max(y, 0))", "xy", -1, -1, 0},
        {"sqrt(1 + abs(x)^2)", "xx", 0, 0, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double value = value_at(derive(cases[i].text, cases[i].axes), cases[i].x, cases[i].y);
        if (!(fabs(value - cases[i].value) <= 2e-15 * fabs(cases[i].value)))
            fail_msg("(%s)_%s = %.17g, not %.17g", cases[i].text, cases[i].axes, value,
                     cases[i].value);
    }
    assert_true(isnan(value_at(derive("max(log(x), y)", "y"), -1, 0)));
    assert_true(isinf(value_at(derive("sqrt(abs(x))", "x"), 0, 0)));
    assert_int_equal(derive("x^3 + sin(y)*nx", "xxxx"), FORMULA_ZERO);
    assert_int_equal(derive("if(x < y, 1, 10) + (x > 0)", "x"), FORMULA_ZERO);
    assert_int_equal(derive("3*x + y", "x"), derive("3", ""));
}

/* Of eighth order. */
static double central_difference(Formula formula, const double point[MAX_DIMENSION], int axis)
{
    static const double weights[] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
    const double step = 0x1p-9;
    double sum = 0;
    for (int i = 1; i <= (int)COUNT_OF(weights); i++) {
        for (int side = -1; side <= 1; side += 2) {
            double moved[MAX_DIMENSION] = {point[0], point[1], point[2]};
            moved[axis] += side * i * step;
            sum += side * weights[i - 1] * plain_value(formula, moved);
        }
    }
    return sum / step;
}

/* Each order is checked against differences of the one before. */
static void test_random_derivatives(void **state)
{
    Random random = random_start(1, 0);
    for (int trial = 0; trial < 600; trial++) {
        char text[TEXT_CAPACITY];
        write_random(&random, RANDOM_SMOOTH, 1 + trial % 3, text);
        double point[MAX_DIMENSION];
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            point[axis] = random_uniform(&random, -1, 1);
        Formula formulas[5] = {derive(text, "")};
        double wanted[COUNT_OF(formulas)] = {plain_value(formulas[0], point)};
        for (size_t order = 1; order < COUNT_OF(formulas); order++) {
            int axis = (int)(random_bits(&random) % 5 / 2);
            formulas[order] = formula_derivative(pool, formulas[order - 1], axis);
            wanted[order] = central_difference(formulas[order - 1], point, axis);
        }
        const double *values = run(formulas, COUNT_OF(formulas), 1, point, point + 1, point + 2);
        for (size_t order = 0; order < COUNT_OF(formulas); order++)
            if (!(fabs(values[order] - wanted[order]) <
                  (order ? 1e-9 : 1e-14) * (1 + fabs(wanted[order]))))
                fail_msg("order %zu of %s: %.17g, not %.17g", order, text, values[order],
                         wanted[order]);
        tear_down(state);
        set_up(state);
    }
}

enum { POINTS = 301, FORMULAS = 4 };

static void draw_points(Random *random, double coordinates[MAX_DIMENSION][POINTS])
{
    static const double special[] = {0, -0.0, 1, -1, 0.7, INFINITY, NAN, 1e20};
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        for (int i = 0; i < POINTS; i++)
            coordinates[axis][i] = random_bits(random) % 4
                                       ? random_uniform(random, -20, 20)
                                       : special[random_bits(random) % COUNT_OF(special)];
}

static void test_programs_match_a_scalar_loop(void **state)
{
    Random random = random_start(2, 0);
    double at[MAX_DIMENSION][POINTS];
    draw_points(&random, at);
    for (int trial = 0; trial < 200; trial++) {
        char texts[FORMULAS][TEXT_CAPACITY];
        Formula formulas[FORMULAS];
        for (int j = 0; j < FORMULAS; j++) {
            write_random(&random, RANDOM_EXACT, (trial + j) % 5, texts[j]);
            formulas[j] = derive(texts[j], "");
        }
        const double *results = run(formulas, FORMULAS, POINTS, at[0], at[1], at[2]);
        for (int j = 0; j < FORMULAS; j++) {
            for (int i = 0; i < POINTS; i++) {
                double wanted = plain_value(formulas[j], (double[]){at[0][i], at[1][i], at[2][i]});
                double value = results[j * POINTS + i];
                if (isnan(wanted) ? !isnan(value)
                                  : value != wanted || !signbit(value) != !signbit(wanted))
                    fail_msg("%s at point %d: %.17g, not %.17g", texts[j], i, value, wanted);
            }
        }
        tear_down(state);
        set_up(state);
    }
}

static void test_position_does_not_matter(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    double at[MAX_DIMENSION][POINTS];
    draw_points(&random, at);
    for (int trial = 0; trial < 60; trial++) {
        char text[TEXT_CAPACITY];
        write_random(&random, RANDOM_SMOOTH, 3, text);
        Formula formulas[] = {derive(text, ""), derive(text, "x")};
        const double *whole = run(formulas, 2, POINTS, at[0], at[1], at[2]);
        for (size_t first = 0, length = 1; first + length <= POINTS; first += length++) {
            const double *piece =
                run(formulas, 2, length, at[0] + first, at[1] + first, at[2] + first);
            assert_memory_equal(piece, whole + first, length * sizeof *piece);
            assert_memory_equal(piece + length, whole + POINTS + first, length * sizeof *piece);
        }
        arena_reset(&arena);
    }
}

static void test_field_and_gradient_share_their_work(void **state)
{
    (void)state;
    const char *text = "tanh(random_field(32, 0.05, 1)) + 1.1";
    Formula formulas[] = {derive(text, ""), derive(text, "x"), derive(text, "y")};
    const Program *alone = program_compile(pool, formulas, 1, &arena);
    const Program *together = program_compile(pool, formulas, 3, &arena);
    assert_true(program_scratch_size(together) * sizeof(double) <= 32768);
    assert_true(program_cost(together) < 2 * program_cost(alone));
    const double point[MAX_DIMENSION] = {0.3, 0.6, 0};
    const double *values = run(formulas, 3, 1, point, point + 1, NULL);
    /* A derivative multiplies the rounding of the angles by their frequency. */
    for (int j = 0; j < 3; j++)
        assert_true(fabs(values[j] - plain_value(formulas[j], point)) < (j ? 32 : 1) * 2e-14);
}

static void test_branches(void **state)
{
    (void)state;
    /* Each is smooth between x = 1 and 2, and between -1 and -2, but not across 0. */
    static const char *const texts[] = {
        "x < 0",
        "sin(abs(x))",
        "min(x, 0)",
        "max(0, x)",
        "atan2(x, -1)",
        "if(x >= 0, 1, 2)",
        "if(x > 0, abs(log(x/10)), 0)",
        "(x > 0) + (x <= 0)",
        "if(x + sqrt(x^2), 1, 2)",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Formula branches = formula_branches(pool, derive(texts[i], ""));
        double left = value_at(branches, -1, 0), right = value_at(branches, 1, 0);
        if (left == right || left != value_at(branches, -2, 0) || right != value_at(branches, 2, 0))
            fail_msg("%s", texts[i]);
    }
    assert_int_equal(formula_branches(pool, derive("sin(x)/y + abs(-2)", "")), FORMULA_ZERO);

    Formula quadrant = formula_branches(pool, derive("abs(x) + abs(y)", ""));
    assert_true(value_at(quadrant, 1, -1) != value_at(quadrant, -1, 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_closed_forms),
        TEST(test_random_derivatives),
        TEST(test_programs_match_a_scalar_loop),
        TEST(test_position_does_not_matter),
        TEST(test_field_and_gradient_share_their_work),
        TEST(test_branches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
