/* Formulas that come from C functions, and formulas stored as text. */
#include <math.h>
#include <string.h>

#include "test_formula_support.h"

static int wave(int dimension, size_t count, const double *points, const double *normals,
                double *results, void *user)
{
    double length = *(double *)user;
    for (size_t i = 0; i < count; i++, points += dimension)
        results[i] = sin(9 * points[0] / length) * exp(2 * points[1] / length);
    return normals != NULL;
}

static int wave_gradient(int dimension, size_t count, const double *points, const double *normals,
                         double *results, void *user)
{
    (void)user;
    for (size_t i = 0; i < count; i++, points += dimension, results += dimension) {
        results[0] = 9 * cos(9 * points[0]) * exp(2 * points[1]);
        results[1] = 2 * sin(9 * points[0]) * exp(2 * points[1]);
    }
    return normals != NULL;
}

static void define_callback(const char *name, FormulaCallback callback)
{
    FormulaFault fault;
    assert_true(formula_define(pool, name, formula_callback(pool, &callback), &fault));
}

/* The largest difference over the square of that side, relative to the largest wanted value. */
static double misfit(Formula formula, Formula wanted, double side)
{
    enum { POINTS = 300 };
    Random random = random_start(1, 0);
    double x[POINTS], y[POINTS], error = 0, size = 0;
    for (int i = 0; i < POINTS; i++) {
        x[i] = i < 4 ? side * (i & 1) : random_uniform(&random, 0, side);
        y[i] = i < 4 ? side * (i >> 1) : random_uniform(&random, 0, side);
    }
    const double *values = run((Formula[]){formula, wanted}, 2, POINTS, x, y, NULL);
    for (int i = 0; i < POINTS; i++) {
        assert_true(isfinite(values[i]) && isfinite(values[POINTS + i]));
        error = fmax(error, fabs(values[i] - values[POINTS + i]));
        size = fmax(size, fabs(values[POINTS + i]));
    }
    return error / size;
}

static void test_callback_derivatives(void **state)
{
    static const struct {
        const char *axes;
        double tolerance;
    } cases[] = {{"", 1e-14},  {"x", 1e-12},  {"y", 1e-12},   {"xx", 1e-10}, {"xy", 1e-10},
                 {"yy", 1e-9}, {"xxy", 1e-8}, {"xxxx", 1e-8}, {"xxyy", 1e-7}};
    static double lengths[] = {1, 3e-6, 7e3};
    for (size_t k = 0; k < COUNT_OF(lengths); k++) {
        FormulaFault fault;
        assert_true(formula_define(pool, "L", formula_number(pool, lengths[k]), &fault));
        define_callback("f", (FormulaCallback){wave, NULL, &lengths[k], 2, false, lengths[k]});
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            double error =
                misfit(derive("f*(2 + x/L)", cases[i].axes),
                       derive("sin(9*x/L)*exp(2*y/L)*(2 + x/L)", cases[i].axes), lengths[k]);
            if (!(error < cases[i].tolerance))
                fail_msg("f_%s at length %g is off by %g", cases[i].axes, lengths[k], error);
        }
        assert_int_equal(derive("f", "z"), FORMULA_ZERO);
        assert_int_equal(derive("f", "xy"), derive("f", "yx"));
        tear_down(state);
        set_up(state);
    }
}

static void test_callback_gradient(void **state)
{
    (void)state;
    double length = 1;
    define_callback("f", (FormulaCallback){wave, wave_gradient, &length, 2, false, length});
    define("g", "sin(9*x)*exp(2*y)");
    assert_true(misfit(derive("f", "y"), derive("g", "y"), 1) < 1e-15);
    assert_true(misfit(derive("f", "xx"), derive("g", "xx"), 1) < 1e-12);
    assert_true(formula_holds_callback(pool, derive("1 + sin(f)", "x")));
    assert_false(formula_holds_callback(pool, parse("g + 0*f")));
    assert_null(formula_print(pool, (Formula[]){parse("x*f")}, 1, &arena));
}

static int wave_in_square(int dimension, size_t count, const double *points, const double *normals,
                          double *results, void *user)
{
    int status = wave(dimension, count, points, normals, results, user);
    for (size_t i = 0; i < 2 * count; i++)
        if (points[i] < 0 || points[i] > 1)
            results[i / 2] = NAN;
    return status;
}

static void test_callback_undefined_outside(void **state)
{
    (void)state;
    double length = 1;
    define_callback("f", (FormulaCallback){wave_in_square, NULL, &length, 2, false, length});
    define("g", "sin(9*x)*exp(2*y)");
    assert_true(misfit(derive("f", "x"), derive("g", "x"), 1) < 1e-11);
    assert_true(misfit(derive("f", "xy"), derive("g", "xy"), 1) < 1e-8);
}

static int outward(int dimension, size_t count, const double *points, const double *normals,
                   double *results, void *user)
{
    (void)user;
    for (size_t i = 0; i < count; i++, points += dimension, normals += dimension)
        if (points[0] >= 0)
            results[i] = points[0] * normals[0] + points[1] * normals[1] + points[2];
    return 0;
}

static void test_callback_normals_and_failures(void **state)
{
    (void)state;
    double length = 1;
    define_callback("f", (FormulaCallback){outward, NULL, NULL, 3, true, length});
    assert_int_equal(formula_variables(pool, parse("f")), (1 << VARIABLE_COUNT) - 1);
    assert_true(fabs(value_at(parse("f"), 1, 2) - 7.2) < 1e-15);
    assert_true(isnan(value_at(parse("f"), -1, 2)));
    /* This function fails when it is given normals. */
    define_callback("g", (FormulaCallback){wave, NULL, &length, 2, true, length});
    assert_true(isnan(value_at(parse("g"), 1, 2)));
    assert_true(isnan(value_at(derive("g", "x"), 1, 2)));
}

/* Into a new pool. */
static void print_and_read(void **state, Formula *formulas, int count)
{
    Arena kept = {0};
    const char *text = formula_print(pool, formulas, count, &kept);
    assert_non_null(text);
    tear_down(state);
    set_up(state);
    FormulaFault fault;
    if (!formula_read(pool, text, formulas, count, &fault))
        fail_msg("%.400s: %s", text, fault.message);
    arena_free(&kept);
}

static void test_printed_formulas_keep_their_values(void **state)
{
    Random random = random_start(2, 0);
    for (int trial = 0; trial < 400; trial++) {
        char text[TEXT_CAPACITY];
        write_random(&random, trial % 2 ? RANDOM_SMOOTH : RANDOM_EXACT, trial % 5, text);
        Formula formulas[] = {parse(text), derive(text, "x"), parse("nx/3 - 1e-310*ny")};
        double x = random_uniform(&random, -1, 1), y = random_uniform(&random, -1, 1);
        double before[COUNT_OF(formulas)];
        for (size_t i = 0; i < COUNT_OF(formulas); i++)
            before[i] = value_at(formulas[i], x, y);
        print_and_read(state, formulas, COUNT_OF(formulas));
        for (size_t i = 0; i < COUNT_OF(formulas); i++) {
            double after = value_at(formulas[i], x, y);
            if (isnan(before[i]) ? !isnan(after) : after != before[i])
                fail_msg("%s: %.17g became %.17g", text, before[i], after);
        }
    }
}

static void test_printing_shared_and_deep_formulas(void **state)
{
    Formula formulas[] = {parse("x"), parse("y")};
    for (int level = 0; level < 2000; level++) {
        Formula rest = formula_subtract(pool, parse("1"), formulas[0]);
        formulas[0] = formula_multiply(pool, formulas[0], rest);
        formulas[1] = formula_hypot(pool, formulas[1], parse("x"));
    }
    assert_true(strlen(formula_print(pool, formulas, 2, &arena)) < 100000);
    double logistic = value_at(formulas[0], 0.5, 0);
    print_and_read(state, formulas, 2);
    assert_true(value_at(formulas[0], 0.5, 0) == logistic);
    assert_true(fabs(value_at(formulas[1], 1, 5) - 45) < 1e-11);
}

static void test_reading_stored_text(void **state)
{
    (void)state;
    define("t1", "7");
    Formula formulas[2];
    FormulaFault fault;
    assert_true(formula_read(pool, "t1: x + (-0.5)\nt1*t1\nmax(t1, y)\n", formulas, 2, &fault));
    assert_true(value_at(formulas[0], 3, 1) == 6.25 && value_at(formulas[1], 3, 1) == 2.5);
    assert_int_equal(parse("t1"), parse("7"));

    static const struct {
        const char *text;
        size_t offset;
    } broken[] = {{"", 0},       {"x\ny\n", 0}, {"t1\n", 0},          {"a: x\nb: a +\nb\n", 10},
                  {"a: x\n", 0}, {": x\nx", 0}, {"a: x\na: y\na", 5}, {"\nx", 0}};
    for (size_t i = 0; i < COUNT_OF(broken); i++) {
        assert_false(formula_read(pool, broken[i].text, formulas, 1, &fault));
        assert_int_equal(fault.offset, broken[i].offset);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_callback_derivatives),
        TEST(test_callback_gradient),
        TEST(test_callback_undefined_outside),
        TEST(test_callback_normals_and_failures),
        TEST(test_printed_formulas_keep_their_values),
        TEST(test_printing_shared_and_deep_formulas),
        TEST(test_reading_stored_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
