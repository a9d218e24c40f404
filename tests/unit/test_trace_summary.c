#include "tests/unit/test_trace_support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "trace/summary.h"

typedef struct {
    json_t *fields;
    char *text;
} Summary;

static Summary summarize(const Trace *trace)
{
    Summary summary;
    Error error = {0};
    assert_true(trace_summarize(trace, &summary.fields, &summary.text, &error));
    return summary;
}

static void release(Summary summary, Trace *trace)
{
    json_decref(summary.fields);
    free(summary.text);
    arena_free(&trace->arena);
}

static void assert_field(const json_t *object, const char *key, double expected)
{
    const json_t *value = json_object_get(object, key);
    if (!json_is_number(value) || fabs(json_number_value(value) - expected) > 1e-14)
        fail_msg("%s is %g, not %g", key, json_number_value(value), expected);
}

static void small_trace_has_its_known_figures(void **state)
{
    (void)state;
    Trace trace = small_trace();
    Summary summary = summarize(&trace);
    assert_field(summary.fields, "tasks", 6);
    assert_field(summary.fields, "ranks", 2);
    assert_field(summary.fields, "iterations", 2);
    assert_field(summary.fields, "makespan", 10);
    assert_field(summary.fields, "critical_path", 8);
    assert_field(summary.fields, "idle_fraction", 16.0 / 30);
    assert_field(summary.fields, "coarse_overlap", 0.75);

    const json_t *codelets = json_object_get(summary.fields, "codelets");
    assert_int_equal(json_object_size(codelets), 3);
    const json_t *solve = json_object_get(codelets, "solve");
    assert_field(solve, "count", 2);
    assert_field(solve, "seconds", 5);
    assert_field(solve, "mean", 2.5);
    assert_field(solve, "critical_seconds", 4);
    assert_field(json_object_get(codelets, "delta"), "critical_seconds", 0);

    const json_t *worker = json_array_get(json_object_get(summary.fields, "workers"), 2);
    assert_string_equal(json_string_value(json_object_get(worker, "name")), "CPU 0");
    assert_field(worker, "rank", 1);
    assert_field(worker, "tasks", 1);
    assert_field(worker, "busy", 3);
    assert_field(worker, "idle", 7);

    assert_contains(summary.text, "6 tasks, 2 iterations, 3 workers on 2 ranks, scheduler lws\n");
    assert_contains(summary.text, "coarse overlap     75.0 %");
    assert_contains(summary.text,
                    "solve          2     5.00 s    35.7%     2.50 s           50.0%");
    assert_contains(summary.text, "   1  CPU 0         1     3.00 s      7.00 s        70.0%");
    release(summary, &trace);
}

static void overlap_is_null_without_a_coarse_solve_in_an_iteration(void **state)
{
    (void)state;
    Trace trace = small_trace();
    trace.tasks[1].iteration = TRACE_NONE;
    Summary summary = summarize(&trace);
    assert_true(json_is_null(json_object_get(summary.fields, "coarse_overlap")));
    release(summary, &trace);
}

static void empty_trace_has_zero_figures(void **state)
{
    (void)state;
    Trace trace = {0};
    Summary summary = summarize(&trace);
    assert_field(summary.fields, "makespan", 0);
    assert_field(summary.fields, "idle_fraction", 0);
    assert_null(strstr(summary.text, "nan"));
    release(summary, &trace);
}

static void text_is_short_for_many_workers(void **state)
{
    (void)state;
    Trace trace = random_trace(1, 100, 500);
    Summary summary = summarize(&trace);
    assert_int_equal(count_occurrences(summary.text, "CPU"), 2);
    assert_int_equal(json_array_size(json_object_get(summary.fields, "workers")), 100);
    release(summary, &trace);
}

static bool runs_at(const TraceTask *task, int second)
{
    return task->start <= second && second < task->end;
}

static bool delta_runs_beside(const Trace *trace, const TraceTask *solve, int second)
{
    for (const TraceTask *task = trace->tasks; task < trace->tasks + trace->task_count; task++)
        if (task->codelet == DELTA && task->worker != solve->worker && runs_at(task, second))
            return true;
    return false;
}

/* False if the trace has no coarse solve in an iteration. */
static bool check_overlap_second_by_second(const Trace *trace, const json_t *fields)
{
    double coarse = 0, overlapped = 0;
    for (const TraceTask *task = trace->tasks; task < trace->tasks + trace->task_count; task++)
        for (int second = 0; second < RANDOM_SECONDS; second++)
            if (task->codelet == SOLVE && task->iteration >= 1 && runs_at(task, second)) {
                coarse++;
                overlapped += delta_runs_beside(trace, task, second);
            }
    if (coarse > 0)
        assert_field(fields, "coarse_overlap", overlapped / coarse);
    else
        assert_true(json_is_null(json_object_get(fields, "coarse_overlap")));
    return coarse > 0;
}

static void check_busy_second_by_second(const Trace *trace, const json_t *fields, int32_t worker)
{
    double busy = 0;
    for (int second = 0; second < RANDOM_SECONDS; second++) {
        bool runs = false;
        for (size_t t = 0; t < trace->task_count; t++)
            runs |= trace->tasks[t].worker == worker && runs_at(&trace->tasks[t], second);
        busy += runs;
    }
    assert_field(json_array_get(json_object_get(fields, "workers"), (size_t)worker), "busy", busy);
}

static double longest_chain_to(const Trace *trace, int64_t task)
{
    double before = 0;
    for (size_t e = 0; e < trace->edge_count; e++)
        if (trace->edges[e].to == task)
            before = fmax(before, longest_chain_to(trace, trace->edges[e].from));
    return before + trace->tasks[task].end - trace->tasks[task].start;
}

static void random_traces_agree_with_brute_force(void **state)
{
    (void)state;
    int with_coarse_solves = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        Trace trace = random_trace(seed, 1 + seed % 4, 24);
        Summary summary = summarize(&trace);
        with_coarse_solves += check_overlap_second_by_second(&trace, summary.fields);
        check_busy_second_by_second(&trace, summary.fields, (int32_t)(seed % 4));
        /* Every chain leads to task 0. */
        assert_field(summary.fields, "critical_path", longest_chain_to(&trace, 0));
        release(summary, &trace);
    }
    assert_true(with_coarse_solves > 100);
}

static void cycle_is_refused(void **state)
{
    (void)state;
    Trace trace = small_trace();
    trace.edges[1] = (TraceEdge){5, 0};
    Summary summary;
    Error error = {0};
    assert_false(trace_summarize(&trace, &summary.fields, &summary.text, &error));
    assert_contains(error.message, "cycle");
    assert_null(summary.fields);
    assert_null(summary.text);
    arena_free(&trace.arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_trace_has_its_known_figures),
        cmocka_unit_test(overlap_is_null_without_a_coarse_solve_in_an_iteration),
        cmocka_unit_test(empty_trace_has_zero_figures),
        cmocka_unit_test(text_is_short_for_many_workers),
        cmocka_unit_test(random_traces_agree_with_brute_force),
        cmocka_unit_test(cycle_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
