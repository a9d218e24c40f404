#include "tests/unit/test_api_support.h"

#include <unistd.h>

static char path[] = "test_api_trace_XXXXXX.json";

static int record_trace(void **state)
{
    if (create_context(state) != 0 || close(mkstemps(path, (int)strlen(".json"))) != 0)
        return -1;
    ddelm_context_set_tracing(context, 1);
    ddelm_problem *problem =
        parse(SQUARE SMALL "equation: {source: 1}\nboundary: {default: {value: 0}}\n");
    ddelm_solution *solution = solve(problem);
    assert_ok(ddelm_solution_write_trace(solution, path));
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
    return 0;
}

static int remove_trace(void **state)
{
    unlink(path);
    return destroy_context(state);
}

static double figure(const ddelm_trace *trace, const ddelm_trace *other, const char *name)
{
    ddelm_report *report;
    assert_ok(ddelm_trace_report(trace, other, 0, &report));
    double number = ddelm_report_number(report, name);
    ddelm_report_destroy(report);
    return number;
}

static void a_window_replaces_the_last_unless_it_is_refused(void **state)
{
    (void)state;
    ddelm_trace *part, *whole;
    assert_ok(ddelm_trace_read(context, path, &part));
    assert_ok(ddelm_trace_read(context, path, &whole));
    double start = figure(whole, NULL, "window.0"), makespan = figure(whole, NULL, "makespan");
    assert_ok(ddelm_trace_set_window(part, 0, start + makespan / 4));
    assert_near(figure(part, whole, "ratio.makespan"), 4, 1e-6);
    assert_ok(ddelm_trace_set_window(part, start + makespan / 2, INFINITY));
    assert_refused(ddelm_trace_set_window(part, 1e6, 2e6), "misses the run");
    assert_refused(ddelm_trace_set_window(part, 0, NAN), "before its end");
    assert_near(figure(part, whole, "ratio.makespan"), 2, 1e-6);
    ddelm_trace_destroy(part);
    ddelm_trace_destroy(whole);
}

static void one_call_summarizes_as_the_others_do(void **state)
{
    (void)state;
    ddelm_trace *trace;
    ddelm_report *at_once, *in_steps;
    assert_ok(ddelm_trace_summarize(context, path, NULL, &at_once));
    assert_ok(ddelm_trace_read(context, path, &trace));
    assert_ok(ddelm_trace_report(trace, NULL, 0, &in_steps));
    assert_string_equal(ddelm_report_json(at_once), ddelm_report_json(in_steps));
    assert_true(isnan(ddelm_report_number(at_once, "predicted_makespan")));
    ddelm_report_destroy(at_once);
    ddelm_report_destroy(in_steps);

    assert_refused(ddelm_trace_report(trace, NULL, -1, &in_steps), "number of workers");
    assert_refused(ddelm_trace_summarize(context, path, "chart.gif", &at_once), ".svg or .png");
    assert_true(!in_steps && !at_once);
    ddelm_trace_destroy(trace);
    assert_refused(ddelm_trace_read(context, "no such trace.json", &trace), "cannot be read");
    assert_null(trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_window_replaces_the_last_unless_it_is_refused),
        cmocka_unit_test(one_call_summarizes_as_the_others_do)};
    return cmocka_run_group_tests(tests, record_trace, remove_trace);
}
