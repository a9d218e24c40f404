/* The bounds of a formula over a box hold at every point of it. */
#include "test_formula_support.h"

#include "formula/outline.h"

typedef struct {
    double centre[MAX_DIMENSION], half[MAX_DIMENSION];
} Cuboid;

static Bound bound_over(Formula formula, const Cuboid *cuboid, double reach, int *switch_count)
{
    Box box = {.reach = {reach, reach, reach}};
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        double centre = cuboid->centre[axis], half = cuboid->half[axis];
        box.variable[axis] = (Bound){.range = {centre - half, centre + half}, .centre = centre};
        box.variable[axis].slope[axis] = interval_at(half);
    }
    Survey *survey = survey_create(outline_compile(pool, formula, &arena), &arena);
    Bound bound = survey_box(survey, &box);
    *switch_count = survey_switches(survey, NULL, 0);
    return bound;
}

static Cuboid random_cuboid(Random *random)
{
    Cuboid cuboid;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        cuboid.centre[axis] = random_uniform(random, -2, 2);
        cuboid.half[axis] = pow(10, random_uniform(random, -3, 0.5));
    }
    return cuboid;
}

static bool holds(Interval range, double value)
{
    double rounding = 1e-9 * (1 + fabs(value));
    return value >= range.low - rounding && value <= range.high + rounding;
}

/* Returns at how many points it had a value. */
static int check_formula(Random *random, const char *text)
{
    enum { POINTS = 64 };
    Formula formulas[1 + MAX_DIMENSION] = {parse(text)};
    Cuboid cuboid = random_cuboid(random);
    double x[MAX_DIMENSION][POINTS];
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        formulas[1 + axis] = formula_derivative(pool, formulas[0], axis);
        for (int i = 0; i < POINTS; i++)
            x[axis][i] = cuboid.centre[axis] + cuboid.half[axis] * random_uniform(random, -1, 1);
    }
    int switches, defined = 0;
    Bound bound = bound_over(formulas[0], &cuboid, 0.1, &switches);
    const double *values = run(formulas, 1 + MAX_DIMENSION, POINTS, x[0], x[1], x[2]);
    for (int i = 0; i < POINTS; i++) {
        if (!isfinite(values[i]))
            continue;
        defined++;
        if (!holds(bound.range, values[i]))
            fail_msg("%s is %g, outside [%g, %g]", text, values[i], bound.range.low,
                     bound.range.high);
        for (int axis = 0; axis < MAX_DIMENSION; axis++) {
            double slope = values[(1 + axis) * POINTS + i] * cuboid.half[axis];
            if (isfinite(slope) && !holds(bound.slope[axis], slope))
                fail_msg("%s has the slope %g, outside [%g, %g]", text, slope,
                         bound.slope[axis].low, bound.slope[axis].high);
        }
    }
    return defined;
}

static void random_formulas_keep_within_their_bounds(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    int defined = 0;
    for (int trial = 0; trial < 4000; trial++) {
        char text[TEXT_CAPACITY];
        write_random(&random, trial % 2 ? RANDOM_SMOOTH : RANDOM_EXACT, 1 + trial / 2 % 3, text);
        defined += check_formula(&random, text);
        arena_reset(&arena);
    }
    assert_true(defined > 200000);
}

static void so_do_poles_cuts_and_powers(void **state)
{
    (void)state;
    static const char *const texts[] = {"tan(x*y)",
                                        "asin(x)",
                                        "acos(x - y)",
                                        "log(x*z)",
                                        "atan2(y, x)",
                                        "hypot(x, y*z)",
                                        "x^17",
                                        "x^-18",
                                        "x^0.3",
                                        "x^-1.7",
                                        "abs(x)^y",
                                        "0.5^(x/y)",
                                        "x^if(y > 0, 2, 3)",
                                        "cosh(9*x)",
                                        "sinh(x/y)",
                                        "1/(x - y)^2",
                                        "erf(9*x)",
                                        "atan2(max(y, 0), x)",
                                        "exp(-1/x^2)",
                                        "sqrt(max(x, 0))"};
    Random random = random_start(2, 0);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        int defined = 0;
        for (int trial = 0; trial < 100; trial++)
            defined += check_formula(&random, texts[i]);
        assert_true(defined > 0);
    }
}

/* Gentle functions are nearly polynomials along a step that is well within the reach. */
static void what_is_not_rough_has_no_feature_within_the_reach(void **state)
{
    (void)state;
    enum { POINTS = 401 };
    static const char *const texts[] = {"exp(-(x/0.01)^2)",   "tanh(x/0.01)",
                                        "1/(1 + (x/0.01)^2)", "atan(100*x)",
                                        "erf(100*x)",         "1/(1 + exp(100*x))",
                                        "cos(x)^10000",       "hypot(x, 0.01)",
                                        "sqrt(x^2 + 1e-4)",   "(((1 - x^2/100)^16)^16)^16"};
    Random random = random_start(3, 0);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Formula formula = parse(texts[i]);
        int gentle = 0, switches;
        for (int trial = 0; trial < 200; trial++) {
            double half = pow(10, random_uniform(&random, -3.5, 0)), x[POINTS];
            Cuboid cuboid = {{half * random_uniform(&random, -2, 2)}, {half}};
            Bound bound = bound_over(formula, &cuboid, 0.1, &switches);
            for (int n = 0; n < POINTS; n++)
                x[n] = cuboid.centre[0] + half * (2.0 * n / (POINTS - 1) - 1);
            const double *f = run(&formula, 1, POINTS, x, NULL, NULL);
            double allowed = 8 * bound.rough + interval_width(bound.range) / 4 + 1e-14;
            /* Four points are a fifth of the reach. */
            for (int n = 0; n + 16 < POINTS; n++)
                if (fabs(f[n] - 4 * f[n + 4] + 6 * f[n + 8] - 4 * f[n + 12] + f[n + 16]) > allowed)
                    fail_msg("%s hides a feature within %g", texts[i], half);
            gentle += bound.rough == 0;
        }
        assert_in_range(gentle, 20, 190);
    }
}

static void only_switches_that_act_are_listed(void **state)
{
    (void)state;
    const Cuboid unit = {{0.5, 0.5, 0.5}, {0.5, 0.5, 0.5}};
    int switches;
    Bound patch = bound_over(parse("(0.3 < x < 0.3001)*(y > 0.5)"), &unit, 0.1, &switches);
    assert_true(patch.jumps && switches == 3);
    Bound hat = bound_over(parse("max(0, 1 - 9*abs(x - 0.5))"), &unit, 0.1, &switches);
    assert_true(hat.is_cut && !hat.jumps && switches == 2);
    Bound beside = bound_over(parse("x + (0.3 < x < 0.4)*(y > 1)"), &unit, 0.1, &switches);
    assert_true(!beside.is_cut && switches == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(random_formulas_keep_within_their_bounds),
        TEST(so_do_poles_cuts_and_powers),
        TEST(what_is_not_rough_has_no_feature_within_the_reach),
        TEST(only_switches_that_act_are_listed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
