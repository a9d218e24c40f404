/* The installed library, as a host program sees it. */
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "ddelm.h"

static const char PROBLEM[] = "define: {a: 1}\n"
                              "domain: {rectangle: [[0, 0], [2, 1]]}\n"
                              "boundary: {default: {value: a*x*y}}\n"
                              "probes: [[1.5, 0.5]]\n"
                              "solver: {subdomains: 3x3, neurons: 100, points: 12}\n";

typedef struct {
    ddelm_context *context;
    ddelm_problem *problem;
} Fixture;

static int read_problem(void **state)
{
    static Fixture fixture;
    *state = &fixture;
    char path[] = "/tmp/ddelm-test-XXXXXX";
    int descriptor = mkstemp(path);
    fixture.context = ddelm_context_create();
    bool ready = descriptor >= 0 && write(descriptor, PROBLEM, sizeof PROBLEM - 1) > 0 &&
                 ddelm_problem_read(fixture.context, path, (const char *[]){"a=4"}, 1,
                                    &fixture.problem) == DDELM_OK;
    close(descriptor);
    unlink(path);
    return ready ? 0 : -1;
}

static int destroy_problem(void **state)
{
    Fixture *fixture = *state;
    ddelm_problem_destroy(fixture->problem);
    ddelm_context_destroy(fixture->context);
    return 0;
}

static void a_solution_can_be_evaluated_and_questioned(void **state)
{
    const Fixture *f = *state;
    ddelm_solution *solution;
    assert_int_equal(ddelm_solve(f->problem, &solution), DDELM_OK);
    const ddelm_report *report = ddelm_solution_report(solution);
    assert_true(ddelm_report_number(report, "converged") == 1);
    assert_true(fabs(ddelm_report_number(report, "probes.0.u") - 3) < 1e-8);
    assert_true(isnan(ddelm_report_number(report, "error.l2")));

    double points[] = {0.25, 0.5, 2, 1}, values[2], gradients[4];
    assert_int_equal(ddelm_solution_evaluate(solution, 2, 2, points, values, NULL), DDELM_OK);
    assert_true(fabs(values[0] - 0.5) < 1e-8 && fabs(values[1] - 8) < 1e-8);
    assert_int_equal(ddelm_solution_evaluate(solution, 2, 2, points, values, gradients), DDELM_OK);
    assert_true(fabs(gradients[0] - 2) < 1e-6 && fabs(gradients[1] - 1) < 1e-6);
    assert_int_equal(ddelm_solution_evaluate(solution, 2, 0, NULL, NULL, NULL), DDELM_OK);

    assert_int_equal(ddelm_solution_evaluate(solution, 3, 1, points, values, NULL),
                     DDELM_BAD_INPUT);
    points[3] = NAN;
    assert_int_equal(ddelm_solution_evaluate(solution, 2, 2, points, values, NULL),
                     DDELM_BAD_INPUT);
    assert_non_null(strstr(ddelm_context_message(f->context), "index 1"));
    assert_int_equal(ddelm_solution_write_trace(solution, "unwritten.json"), DDELM_BAD_INPUT);
    assert_non_null(strstr(ddelm_context_message(f->context), "ddelm_context_set_tracing"));
    ddelm_solution_destroy(solution);
}

static void a_solve_that_falls_short_still_returns_its_solution(void **state)
{
    const Fixture *f = *state;
    ddelm_solution *solution;
    assert_int_equal(ddelm_problem_set_option(f->problem, "max-iterations", "1"), DDELM_OK);
    assert_int_equal(ddelm_solve(f->problem, &solution), DDELM_NOT_CONVERGED);
    assert_true(ddelm_report_number(ddelm_solution_report(solution), "converged") == 0);
    ddelm_solution_destroy(solution);
    assert_int_equal(ddelm_problem_set_option(f->problem, "max-iterations", "1000"), DDELM_OK);
}

static int cancel(const ddelm_progress *progress, void *user)
{
    (void)progress;
    *(locale_t *)user = uselocale((locale_t)0);
    return 1;
}

static void the_progress_function_runs_in_the_hosts_locale_and_can_cancel(void **state)
{
    const Fixture *f = *state;
    locale_t seen = (locale_t)0;
    ddelm_solution *solution;
    assert_int_equal(ddelm_problem_set_option(f->problem, "subdomains", "32"), DDELM_OK);
    assert_int_equal(ddelm_problem_set_option(f->problem, "basis", "independent"), DDELM_OK);
    ddelm_context_set_progress(f->context, cancel, &seen);
    assert_int_equal(ddelm_solve(f->problem, &solution), DDELM_CANCELLED);
    ddelm_context_set_progress(f->context, NULL, NULL);
    assert_null(solution);
    assert_true(seen == LC_GLOBAL_LOCALE && uselocale((locale_t)0) == LC_GLOBAL_LOCALE);
}

static void every_listed_option_is_described_and_known(void **state)
{
    const Fixture *f = *state;
    size_t count = 0;
    for (ddelm_option option; (option = ddelm_option_at(count)).name; count++) {
        assert_non_null(option.help);
        assert_int_equal(ddelm_problem_set_option(f->problem, option.name, "?"), DDELM_BAD_INPUT);
        assert_non_null(strstr(ddelm_context_message(f->context), "not '?'"));
    }
    assert_true(count > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solution_can_be_evaluated_and_questioned),
        cmocka_unit_test(a_solve_that_falls_short_still_returns_its_solution),
        cmocka_unit_test(every_listed_option_is_described_and_known),
        cmocka_unit_test(the_progress_function_runs_in_the_hosts_locale_and_can_cancel),
    };
    return cmocka_run_group_tests(tests, read_problem, destroy_problem);
}
