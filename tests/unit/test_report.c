#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "input/problem_file.h"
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_json_gives_back_every_field),
        cmocka_unit_test(what_is_not_finite_is_null),
        cmocka_unit_test(fields_are_found_by_path),
        cmocka_unit_test(a_name_in_a_path_may_hold_dots),
        cmocka_unit_test(users_text_stays_text),
    };
    return cmocka_run_group_tests(tests, make_report, destroy_report);
}
