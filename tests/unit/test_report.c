#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "input/problem_file.h"
#include "report/figure_text.h"
#include "report/report.h"

/* A solve that broke down, of a file whose name is not UTF-8 and whose title moves the cursor. */
static int make_report(void **state)
{
    static const int PER_RANK[] = {3, 1};
    static const RuntimeInfo RUNTIME = {.ranks = 2, .warnings = {1, {"idle cores"}}};
    double value = NAN, gradient[] = {1.0 / 3, -2};
    Statistics statistics = {
        .solve = {.shortfall = {DDELM_NOT_CONVERGED, "CG stalled"}, .residual = NAN},
        .estimate = INFINITY,
        .errors = {.are_known = true, .l2 = 0.1 + 0.2},
        .probe_values = &value,
        .probe_gradients = gradient,
        .subdomains_per_rank = PER_RANK,
        .coarse_flops_per_rank = (double[]){5, 2},
        .coarse_bytes_per_rank = (double[]){8, 16},
        .warnings = {1, {"a kink"}}};
    Error error = {0};
    Problem *problem = problem_parse("caf\xE9.yaml",
                                     "title: \"a\\e[2J\\n\\\"b\\\"\"\n"
                                     "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                                     "boundary: {default: {value: 0}}\n"
                                     "probes: [[0.5, 1]]\n",
                                     &error);
    *state = problem ? report_of_solve(problem, &statistics, &RUNTIME, 1, &error) : NULL;
    problem_destroy(problem);
    return *state ? 0 : -1;
}

static int destroy_report(void **state)
{
    report_destroy(*state);
    return 0;
}

static void the_json_gives_back_every_field(void **state)
{
    const ddelm_report *report = *state;
    json_t *parsed = json_loads(report->json, 0, NULL);
    assert_true(json_equal(parsed, report->fields));
    json_decref(parsed);
    assert_non_null(strstr(report->json, "\"l2\": 0.30000000000000004"));
}

static void what_is_not_finite_is_null(void **state)
{
    assert_true(json_is_null(report_field(*state, "residual")));
    assert_true(json_is_null(report_field(*state, "estimate")));
    assert_true(json_is_null(report_field(*state, "probes.0.u")));
}

static void fields_are_found_by_path(void **state)
{
    assert_true(json_real_value(report_field(*state, "probes.0.gradient.0")) == 1.0 / 3);
    assert_int_equal(json_integer_value(report_field(*state, "subdomains_per_rank.1")), 1);
    assert_string_equal(json_string_value(report_field(*state, "message")), "CG stalled");
    assert_string_equal(json_string_value(report_field(*state, "warnings.0")), "idle cores");
    assert_string_equal(json_string_value(report_field(*state, "warnings.1")), "a kink");
    static const char *const ABSENT[] = {"",         "accuracy",   "probes.1",
                                         "probes.u", "error.l2.x", "error."};
    for (size_t i = 0; i < COUNT_OF(ABSENT); i++)
        assert_null(report_field(*state, ABSENT[i]));
}

static void a_name_in_a_path_may_hold_dots(void **state)
{
    (void)state;
    ddelm_report report = {.fields = json_pack("{s{sis{si}}}", "sides", "in", 1, "in.2", "u", 2)};
    assert_int_equal(json_integer_value(report_field(&report, "sides.in")), 1);
    assert_int_equal(json_integer_value(report_field(&report, "sides.in.2.u")), 2);
    json_decref(report.fields);
}

static void users_text_stays_text(void **state)
{
    const ddelm_report *report = *state;
    assert_string_equal(json_string_value(report_field(report, "title")), "a\033[2J\n\"b\"");
    assert_string_equal(json_string_value(report_field(report, "file")), "caf?.yaml");
    assert_ptr_equal(strstr(report->text, "a?[2J \"b\"\n"), report->text);
    assert_non_null(strstr(report->text, "NOT CONVERGED"));
}

static void a_figure_ends_at_its_uncertaintys_digit(void **state)
{
    (void)state;
    static const struct {
        double value, uncertainty;
        const char *text;
    } CASES[] = {
        {1.4482914712, 3e-8, "1.44829147 ± 3e-08"},
        {1.4482914712, 2.2e-3, "1.448 ± 0.003"},
        {1.4482914712, 9.6e-3, "1.45 ± 0.01"},
        {180, 2e-9, "180.000000000 ± 2e-09"},
        {-61.730179, 24, "-60 ± 30"},
        {9.9996, 1e-3, "10.000 ± 0.001"},
        {1.26531e-5, 2e-9, "1.2653e-05 ± 2e-09"},
        {9.9996e-6, 1e-9, "1.0000e-05 ± 1e-09"},
        {123456789, 3e4, "1.2346e+08 ± 30000"},
        {123456789.26, 0.1, "123456789.3 ± 0.1"},
        {-9.7e-7, 9.5e-7, "-1e-06 ± 1e-06"},
        {-1.3e-10, 4e-10, "0 ± 4e-10"},
        {1.0 / 3, 1e-30, "0.33333333333333331 ± 8e-17"},
        {-1.5e300, 1e298, "-1.50e+300 ± 1e+298"},
        {0.1, 0, "0.1"},
        {-0.0, 0, "0"},
        {1234.5, INFINITY, "unbounded"},
        {1.23456, NAN, "1.23 ± ?"},
        {NAN, 1, "unknown"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        FigureText figure = figure_text(CASES[i].value, CASES[i].uncertainty);
        char text[sizeof figure];
        (void)snprintf(text, sizeof text, "%s%s", figure.digits, figure.margin);
        assert_string_equal(text, CASES[i].text);
    }
}

static void the_text_is_rounded_and_the_json_is_not(void **state)
{
    (void)state;
    static const int PER_RANK[] = {1};
    double values[] = {1.0 / 3, 50}, gradients[] = {1e-9, 2.0 / 3, 1e5, 1e5};
    double fluxes[] = {-812.25, 0, 1.0 / 7, 700};
    Statistics statistics = {.variation_estimate = 2e-5,
                             .errors = {.are_known = true, .variation = 3e-5},
                             .probe_values = values,
                             .probe_gradients = gradients,
                             .extremes = {{.u = -1e-7}, {.u = 100}},
                             .integral = 25.0123,
                             .side_fluxes = fluxes,
                             .source = 1.6,
                             .imbalance = -2e-9,
                             .uncertainty = {(double[]){2e-5, 50}, (double[]){1e-3, INFINITY},
                                             (double[]){INFINITY, 0, 1e-4, 20}, 0.04, 1e-6, 0},
                             .subdomains_per_rank = PER_RANK,
                             .coarse_flops_per_rank = (double[]){5, 2},
                             .coarse_bytes_per_rank = (double[]){8, 16}};
    Error error = {0};
    Problem *problem = problem_parse("a.yaml",
                                     "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                                     "boundary: {default: {value: 0}}\n"
                                     "probes: [[0.5, 0.5], [0, 1]]\n",
                                     &error);
    ddelm_report *report =
        report_of_solve(problem, &statistics, &(RuntimeInfo){.ranks = 1}, 1, &error);
    static const char *const LINES[] = {
        ", or 2.0e-05 of u's variation\n",
        " u(0.5, 0.5) = 0.33333 ± 2e-05, gradient (0, 0.667) ± 0.001\n",
        " u(0, 1) = 50 ± 50, gradient unbounded\n",
        " 0 ± 1e-06 at (0, 0)\n",
        " 100 at (0, 0)\n",
        " 25.01 ± 0.04\n",
        " unbounded through left\n",
        " 0 through right\n",
        " 0.1429 ± 0.0001 through bottom\n",
        " source 1.6, imbalance -2e-09\n"};
    for (size_t i = 0; i < COUNT_OF(LINES); i++)
        assert_non_null(strstr(report->text, LINES[i]));
    static const struct {
        const char *path;
        double number;
    } FIELDS[] = {{"probes.0.u", 1.0 / 3},        {"boundary_flux.left", -812.25},
                  {"uncertainty.probes.0", 2e-5}, {"uncertainty.gradients.0", 1e-3},
                  {"uncertainty.integral", 0.04}, {"uncertainty.minimum", 1e-6},
                  {"uncertainty.maximum", 0},     {"uncertainty.boundary_flux.top", 20},
                  {"variation.estimate", 2e-5},   {"variation.error", 3e-5},
                  {"balance.source", 1.6},        {"balance.imbalance", -2e-9}};
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++) {
        const json_t *field = report_field(report, FIELDS[i].path);
        assert_true(json_is_real(field) && json_real_value(field) == FIELDS[i].number);
    }
    assert_true(json_is_null(report_field(report, "uncertainty.boundary_flux.left")));
    assert_true(json_is_null(report_field(report, "uncertainty.gradients.1")));
    report_destroy(report);
    problem_destroy(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_json_gives_back_every_field),
        cmocka_unit_test(what_is_not_finite_is_null),
        cmocka_unit_test(fields_are_found_by_path),
        cmocka_unit_test(a_name_in_a_path_may_hold_dots),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(a_figure_ends_at_its_uncertaintys_digit),
        cmocka_unit_test(the_text_is_rounded_and_the_json_is_not),
    };
    return cmocka_run_group_tests(tests, make_report, destroy_report);
}
