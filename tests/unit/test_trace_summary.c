#include "tests/unit/test_trace_support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "trace/part.h"
#include "trace/summary.h"

typedef struct {
    json_t *fields;
    char *text;
} Summary;

static Summary summarize_for(const Trace *trace, const Trace *other, int workers)
{
    Summary summary;
    Error error = {0};
    assert_true(trace_summarize(trace, other, workers, &summary.fields, &summary.text, &error));
    return summary;
}

static Summary summarize(const Trace *trace)
{
    return summarize_for(trace, NULL, 0);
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
    assert_int_equal(count_occurrences(strstr(summary.text, "idle share"), "CPU"), 2);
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

static const json_t *member(const json_t *object, const char *first, const char *second)
{
    const json_t *inner = json_object_get(object, first);
    return second ? json_object_get(inner, second) : inner;
}

static void copies_count_in_the_critical_path(void **state)
{
    (void)state;
    Trace trace = rich_trace();
    Summary summary = summarize(&trace);
    assert_field(summary.fields, "critical_path", 9);
    const json_t *messages = member(summary.fields, "messages", NULL);
    assert_field(messages, "count", 2);
    assert_field(messages, "bytes", 816);
    assert_field(messages, "critical_seconds", 3);
    assert_field(member(summary.fields, "transfers", NULL), "bytes", 64);
    assert_field(member(summary.fields, "transfers", NULL), "critical_seconds", 1);

    const json_t *delta = member(summary.fields, "codelets", "delta");
    assert_field(member(delta, "cpu", NULL), "gflops", 2);
    assert_field(member(delta, "opencl", NULL), "gflops", 7);
    assert_field(member(member(summary.fields, "codelets", "load"), "cpu", NULL), "gflops", 3);
    const json_t *phases = member(summary.fields, "phases", NULL);
    assert_field(json_array_get(phases, 1), "idle_fraction", 0.75);
    assert_field(json_array_get(phases, 3), "round", 1);
    assert_contains(summary.text, "in 2 rounds");
    release(summary, &trace);
}

static void idle_time_has_its_known_causes(void **state)
{
    (void)state;
    Trace trace = rich_trace();
    Summary summary = summarize(&trace);
    const json_t *idle = member(summary.fields, "idle", NULL);
    /* Of 4 workers' 13 s: whole ranks stand still for the messages, and rank 0 for task 5. One
     * worker waits for the transfer, and one is slow to take task 4. */
    assert_field(idle, "messages", (2 * 2 + 2 * 1) / 52.0);
    assert_field(idle, "submission", 2 * 2 / 52.0);
    assert_field(idle, "other", 2 / 52.0);
    assert_field(idle, "dependencies", 32 / 52.0);
    release(summary, &trace);
}

static Summary summarize_window(const Trace *trace, Window window, int workers, Trace *part)
{
    assert_true(trace_part(trace, window, "trace", part, &(Error){0}));
    return summarize_for(part, NULL, workers);
}

static void window_cuts_tasks_and_messages(void **state)
{
    (void)state;
    Trace trace = rich_trace(), part;
    Summary summary = summarize_window(&trace, (Window){2, 4.5}, 2, &part);
    assert_field(summary.fields, "tasks", 2);
    assert_field(summary.fields, "makespan", 2.5);
    assert_field(summary.fields, "predicted_makespan", 2.5);
    assert_field(member(summary.fields, "messages", NULL), "seconds", 1.5);
    /* The task that needs the message lies outside the window. */
    assert_field(member(summary.fields, "idle", NULL), "messages", 2 * 1.5 / 10);
    assert_field(member(member(summary.fields, "codelets", "load"), "cpu", NULL), "gflops",
                 8 / 2.5);
    release(summary, &part);

    const Window bad[] = {{3, 3}, {4, 2}, {-1, 2}, {NAN, 2}, {14, 15}, {0, 1}};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        Error error = {0};
        assert_false(trace_part(&trace, bad[i], "trace", &part, &error));
        assert_int_equal(error.status, DDELM_BAD_INPUT);
    }
    arena_free(&trace.arena);
}

static double number(const json_t *object, const char *first, const char *second)
{
    assert_true(json_is_number(member(object, first, second)));
    return json_number_value(member(object, first, second));
}

static void causes_add_up_and_so_do_windows(void **state)
{
    (void)state;
    static const char *const causes[] = {"dependencies", "messages", "submission", "other"};
    for (uint64_t seed = 0; seed < 60; seed++) {
        Trace traces[3] = {seed % 3 == 0 ? rich_trace() : random_trace(seed, 1 + seed % 5, 30)};
        double middle = 9 + 0.07 * (double)seed;
        Summary summaries[] = {
            summarize(&traces[0]), summarize_window(&traces[0], (Window){0, middle}, 0, &traces[1]),
            summarize_window(&traces[0], (Window){middle, INFINITY}, 0, &traces[2])};
        double fractions[3] = {0};
        for (size_t c = 0; c < COUNT_OF(causes); c++) {
            double seconds[3];
            for (int i = 0; i < 3; i++) {
                double share = number(summaries[i].fields, "idle", causes[c]);
                assert_true(share >= 0);
                fractions[i] += share;
                seconds[i] = share * number(summaries[i].fields, "makespan", NULL);
            }
            assert_true(fabs(seconds[0] - seconds[1] - seconds[2]) < 1e-12);
        }
        for (int i = 2; i >= 0; i--) {
            assert_field(summaries[i].fields, "idle_fraction", fractions[i]);
            release(summaries[i], &traces[i]);
        }
    }
}

static double predicted(const Trace *trace, int workers)
{
    Summary summary = summarize_for(trace, NULL, workers);
    double makespan = number(summary.fields, "predicted_makespan", NULL);
    release(summary, &(Trace){0});
    return makespan;
}

/* One worker runs six tasks of a second each. The thread waits for them, works for two seconds, and
 * submits six more. */
static Trace two_rounds(WaitKind kind)
{
    Trace trace = empty_trace(1, 12, 0);
    for (int t = 0; t < 12; t++) {
        double start = t < 6 ? t : t + 2;
        trace.tasks[t] = task_of(start, start + 1, LOAD, 0, TRACE_NONE, 0);
        trace.tasks[t].submitted = t < 6 ? 0 : 8;
    }
    trace.waits = ARENA_NEW(&trace.arena, TraceWait, trace.wait_count = 1);
    trace.waits[0] = (TraceWait){0, 6.5, kind, 0, 5};
    return trace;
}

static void prediction_minds_the_submitting_thread(void **state)
{
    (void)state;
    Trace trace = two_rounds(WAIT_ALL);
    const double expected[] = {[1] = 14, [2] = 8, [3] = 6, [4] = 6, [5] = 6, [6] = 4, [7] = 4};
    for (int workers = 1; workers <= 7; workers++)
        assert_true(predicted(&trace, workers) == expected[workers]);
    arena_free(&trace.arena);

    /* The result that it waits for now comes first, and the others fill its two seconds. */
    trace = two_rounds(WAIT_RESULT);
    trace.tasks[5].priority = 1;
    assert_true(predicted(&trace, 2) == 6);
    trace.waits[0].subject = 6;
    Error error = {0};
    Summary summary;
    assert_false(trace_summarize(&trace, NULL, 2, &summary.fields, &summary.text, &error));
    assert_contains(error.message, "before it submits");
    arena_free(&trace.arena);
}

static void prediction_minds_copies_and_meetings(void **state)
{
    (void)state;
    Trace trace = rich_trace();
    assert_true(predicted(&trace, 2) == 13);
    arena_free(&trace.arena);

    /* Rank 1's long task holds up rank 0's second round, however many workers there are. */
    trace = empty_trace(3, 4, 0);
    trace.tasks[0] = task_of(0, 1, LOAD, 0, TRACE_NONE, 0);
    trace.tasks[1] = task_of(0, 4, LOAD, 2, TRACE_NONE, 0);
    trace.tasks[2] = task_of(4, 6, LOAD, 2, TRACE_NONE, 0);
    trace.tasks[3] = task_of(7, 8, LOAD, 0, TRACE_NONE, 0);
    trace.tasks[3].submitted = 7;
    TraceWait waits[] = {{0, 7, WAIT_ALL, 0, 0}, {0, 7, WAIT_ALL, 1, 0}};
    trace.waits = waits;
    trace.wait_count = COUNT_OF(waits);
    assert_true(predicted(&trace, 1) == 8);
    assert_true(predicted(&trace, 9) == 6);
    arena_free(&trace.arena);
}

/* Graham's bounds hold for every schedule that leaves no worker idle beside a ready task. */
static void prediction_keeps_the_bounds_of_list_scheduling(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        Trace trace = random_trace(seed, 1, 40);
        trace.has_only_tasks = true;
        int workers = 1 + (int)(seed % 5);
        Random random = random_start(seed, 1);
        for (size_t e = 0; e < trace.edge_count; e += 1 + random_bits(&random) % 2)
            trace.edges[e].to = 0;
        double work = 0;
        for (size_t t = 0; t < trace.task_count; t++)
            work += trace.tasks[t].end - trace.tasks[t].start;
        Summary summary = summarize_for(&trace, NULL, workers);
        double path = number(summary.fields, "critical_path", NULL);
        double makespan = number(summary.fields, "predicted_makespan", NULL);
        assert_true(makespan >= fmax(path, work / workers));
        assert_true(makespan <= (work - path) / workers + path);
        assert_field(summary.fields, "predicted_limit", path);
        release(summary, &trace);
    }
}

static void outlier_is_slow_for_its_size(void **state)
{
    (void)state;
    Trace trace = empty_trace(1, 12, 0);
    for (int t = 0; t < 12; t++) {
        bool is_large = t >= 7;
        trace.tasks[t] = task_of(20 * t, 20 * t + (is_large || t == 3 ? 10 : 1), LOAD, 0, 1, 0);
        trace.tasks[t].flops = is_large ? 1e10 : 1e9;
    }
    Summary summary = summarize(&trace);
    assert_field(member(summary.fields, "outliers", NULL), "count", 1);
    assert_field(member(summary.fields, "outliers", NULL), "excess", 9);
    assert_field(json_array_get(member(summary.fields, "outliers", "tasks"), 0), "id", 3);
    release(summary, &trace);
}

static void comparison_matches_codelets_by_name(void **state)
{
    (void)state;
    Trace a = small_trace(), b = rich_trace();
    snprintf(b.codelets[LOAD].name, TRACE_NAME_CAPACITY, "solve");
    snprintf(b.codelets[SOLVE].name, TRACE_NAME_CAPACITY, "fresh");
    Summary summary = summarize_for(&a, &b, 0);
    assert_field(member(summary.fields, "ratio", NULL), "makespan", 1.3);
    const json_t *ratios = member(summary.fields, "ratio", "codelets");
    assert_int_equal(json_object_size(ratios), 2);
    assert_field(ratios, "solve", 1);
    assert_field(ratios, "delta", 0.4);
    assert_field(json_array_get(member(summary.fields, "traces", NULL), 1), "critical_path", 9);
    assert_contains(summary.text, "makespan          10.00 s     13.00 s     1.30\n");
    assert_contains(summary.text, "fresh                 -        1.00 s        -\n");
    release(summary, &a);
    arena_free(&b.arena);
}

static void cycle_is_refused(void **state)
{
    (void)state;
    Trace trace = small_trace();
    trace.edges[1] = (TraceEdge){5, 0};
    Summary summary;
    Error error = {0};
    assert_false(trace_summarize(&trace, NULL, 0, &summary.fields, &summary.text, &error));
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
        cmocka_unit_test(copies_count_in_the_critical_path),
        cmocka_unit_test(idle_time_has_its_known_causes),
        cmocka_unit_test(window_cuts_tasks_and_messages),
        cmocka_unit_test(causes_add_up_and_so_do_windows),
        cmocka_unit_test(prediction_minds_the_submitting_thread),
        cmocka_unit_test(prediction_minds_copies_and_meetings),
        cmocka_unit_test(prediction_keeps_the_bounds_of_list_scheduling),
        cmocka_unit_test(outlier_is_slow_for_its_size),
        cmocka_unit_test(comparison_matches_codelets_by_name),
        cmocka_unit_test(cycle_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
