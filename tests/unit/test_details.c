/* Narrow features that are planted in the data must be found, at their place and with their width.
 */
#include "test_core_support.h"

#include <stdio.h>

#include "input/problem_file.h"
#include "problem/details.h"

#define SQUARE "domain: {rectangle: [[0, 0], [1, 1]]}\n"
#define WALLS "boundary: {default: {value: 0}}\n"

/* Their `datum` is gone with the problem. */
__attribute__((format(printf, 1, 2))) static Details details_of(const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Error error = {0};
    Operators operators;
    Data data;
    Details details = {0};
    Problem *problem = problem_parse("test.yaml", text, &error);
    const Mesh *mesh =
        problem ? domain_mesh(&problem->domain, 0.25, NULL, &test_arena, &error) : NULL;
    if (!mesh || !operators_compile(&operators, problem, &test_arena, &error) ||
        !data_compile(&data, problem, &test_arena, &error) ||
        !details_find(&details, &operators, &data, mesh, &test_arena, &error))
        fail_msg("%s", error.message);
    problem_destroy(problem);
    return details;
}

/* The strongest one near `at`, along the first `axes` axes, that is about so wide. */
static Detail assert_found(Details details, const double *at, int axes, double width)
{
    Detail best = {.effect = -1};
    for (const Detail *detail = details.items; detail < details.items + details.count; detail++) {
        double distance = 0;
        for (int axis = 0; axis < axes; axis++)
            distance = hypot(distance, detail->at[axis] - at[axis]);
        if (distance < 2 * width && fabs(log(detail->width / width)) < log(8) &&
            detail->effect > best.effect)
            best = *detail;
    }
    if (!(best.effect > 0))
        fail_msg("none of %d details is %g wide at x = %g", details.count, width, at[0]);
    return best;
}

static void peaks_of_a_source_are_found_and_weighed(void **state)
{
    (void)state;
    static const char *const shapes[] = {"exp(-r2)", "1 / (1 + r2)^3", "1 - tanh(r2)",
                                         "if(r2 < 1, 1, 0)"};
    Random random = random_start(1, 0);
    for (size_t trial = 0; trial < 40; trial++) {
        double at[] = {random_uniform(&random, 0.05, 0.95), random_uniform(&random, 0.05, 0.95)};
        double width = pow(10, random_uniform(&random, -6, -2.5));
        Details details =
            details_of(SQUARE WALLS "define:\n  r2: ((x - %.17g)^2 + (y - %.17g)^2) / %.17g^2\n"
                                    "equation:\n  source: %s\n",
                       at[0], at[1], width, shapes[trial % COUNT_OF(shapes)]);
        Detail peak = assert_found(details, at, 2, width);
        /* A unit source of width w changes u by about w². */
        assert_true(fabs(log10(peak.effect / (width * width))) < 2);
        assert_false(peak.is_coefficient);
        arena_reset(&test_arena);
    }
}

static void details_are_found_in_coefficients_on_sides_and_in_solids(void **state)
{
    (void)state;
    Details layer = details_of(SQUARE WALLS "equation: {diffusion: 2 + tanh((x - 0.37) / 1e-4)}");
    assert_true(assert_found(layer, (double[]){0.37}, 1, 1e-4).is_coefficient);
    Details spot = details_of(SQUARE "boundary:\n  default: {value: 0}\n"
                                     "  top: {value: exp(-((x - 0.61) / 1e-4)^2)}");
    assert_found(spot, (double[]){0.61, 1}, 2, 1e-4);
    assert_int_equal(spot.count, 1);
    Details ball = details_of("domain: {box: [[0, 0, 0], [1, 1, 1]]}\n" WALLS "equation:\n"
                              "  source: exp(-1e6 * ((x - 0.3)^2 + (y - 0.6)^2 + (z - 0.9)^2))");
    assert_found(ball, (double[]){0.3, 0.6, 0.9}, 3, 1e-3);
}

static void smooth_data_and_peaks_outside_have_none(void **state)
{
    (void)state;
    static const char *const sources[] = {"1", "exp(3*x) * sin(9*y)", "tanh(2*x - y) / (1 + x^2)",
                                          "exp(-1e8 * ((x - 1.2)^2 + (y - 0.5)^2))"};
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        assert_int_equal(details_of(SQUARE WALLS "equation: {source: %s}", sources[i]).count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(peaks_of_a_source_are_found_and_weighed),
        cmocka_unit_test(details_are_found_in_coefficients_on_sides_and_in_solids),
        cmocka_unit_test(smooth_data_and_peaks_outside_have_none),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
