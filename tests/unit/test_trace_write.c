#include "tests/unit/test_trace_support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "trace/files.h"
#include "trace/lane.h"
#include "trace/summary.h"

enum { COMMAND_NOT_FOUND = 127 };

#define REPLACED "\xEF\xBF\xBD"
static const char AWKWARD[] = "a\"b\\N\n<c>&lt;\x1B\xFFΔ\\";

static Trace awkward_trace(void)
{
    Trace trace = small_trace();
    trace.title = trace.scheduler = AWKWARD;
    memcpy(trace.codelets[LOAD].name, AWKWARD, sizeof AWKWARD);
    memcpy(trace.workers[0].name, AWKWARD, sizeof AWKWARD);
    return trace;
}

static Scratch write_scratch(const Trace *trace, const char *extension)
{
    Scratch file = scratch_create(extension);
    Error error = {0};
    if (strcmp(extension, ".svg") == 0)
        draw_svg(trace, NULL, file.path);
    else if (!trace_write(trace, file.path, &error))
        fail_msg("%s", error.message);
    return file;
}

static char *written(Trace *trace, const char *extension)
{
    Scratch file = write_scratch(trace, extension);
    char *text = read_text(file.path, &trace->arena);
    unlink(file.path);
    return text;
}

/* What another program prints about the file. Skips the test if it is not installed. */
static char *read_by(const char *program, Trace *trace, const char *extension)
{
    Scratch file = write_scratch(trace, extension), output = scratch_create(".txt");
    char command[256];
    snprintf(command, sizeof command, "%s %s >%s", program, file.path, output.path);
    int status = system(command);
    char *text = read_text(output.path, &trace->arena);
    unlink(file.path);
    unlink(output.path);
    if (WIFEXITED(status) && WEXITSTATUS(status) == COMMAND_NOT_FOUND) {
        arena_free(&trace->arena);
        skip();
    }
    assert_int_equal(status, 0);
    return text;
}

static void json_has_one_event_per_task(void **state)
{
    (void)state;
    Trace trace = awkward_trace();
    const char *text = written(&trace, ".json");
    assert_int_equal(count_occurrences(text, "\"ph\":\"X\""), 6);
    assert_int_equal(count_occurrences(text, "process_name"), 2);
    assert_int_equal(count_occurrences(text, "thread_name"), 3);
    assert_contains(text, "{\"ph\":\"X\",\"name\":\"delta\",\"cat\":\"delta\",\"pid\":1,\"tid\":2,"
                          "\"ts\":5000000.000,\"dur\":3000000.000,"
                          "\"args\":{\"id\":3,\"iteration\":1,\"batch\":1,\"after\":[0],"
                          "\"copies\":[],\"submitted\":0.000,\"priority\":0,\"flops\":0}}");
    json_t *document = json_loads(text, 0, NULL);
    const char *title = NULL;
    assert_int_equal(json_unpack(document, "{s{ss}}", "otherData", "title", &title), 0);
    assert_string_equal(title, "a\"b\\N\n<c>&lt;\x1B" REPLACED "Δ\\");
    json_decref(document);
    arena_free(&trace.arena);
}

static void names_stay_text(void **state)
{
    (void)state;
    Trace trace = awkward_trace();
    assert_int_equal(
        count_occurrences(written(&trace, ".paje"), "a'b\\N <c>&lt; " REPLACED "Δ\\\""), 3);
    assert_int_equal(
        count_occurrences(written(&trace, ".dot"), "\"a\\\"b\\\\N <c>&amp;lt; " REPLACED "Δ\\\\"),
        3);
    const char *svg = written(&trace, ".svg");
    assert_contains(svg, ">a&quot;b\\N &lt;c&gt;&amp;lt; " REPLACED "Δ\\<");
    assert_null(strstr(svg, "<c>"));

    json_t *fields;
    char *text;
    assert_true(trace_summarize(&trace, NULL, 0, &fields, &text, &(Error){0}));
    assert_int_equal(count_occurrences(text, "a\"b\\N <c>&lt; " REPLACED "Δ\\"), 4);
    json_decref(fields);
    free(text);
    arena_free(&trace.arena);
}

static void malformed_characters_are_replaced(void **state)
{
    (void)state;
    Trace trace = small_trace();
    /* Too long, a surrogate, beyond Unicode, forbidden in XML, valid, and cut off. */
    trace.title = "\xC0\xA2|\xED\xA0\x80|\xF4\x90\x80\x80|\xEF\xBF\xBF|\xF0\x9D\x9B\xA5|\xE2\x82";
    assert_contains(written(&trace, ".svg"), ">" REPLACED REPLACED "|" REPLACED REPLACED REPLACED
                                             "|" REPLACED REPLACED REPLACED REPLACED
                                             "| |\xF0\x9D\x9B\xA5|" REPLACED REPLACED "<");
    arena_free(&trace.arena);
}

static void pj_dump_finds_one_state_per_task(void **state)
{
    (void)state;
    Trace trace = awkward_trace();
    const char *dump = read_by("pj_dump -u", &trace, ".paje");
    assert_int_equal(count_occurrences(dump, "\nState, "), 6);
    assert_contains(dump,
                    "rank 1 CPU 0, Task, 5.000000, 8.000000, 3.000000, 0.000000, delta, 3, 1, 1\n");
    arena_free(&trace.arena);

    for (uint64_t seed = 0; seed < 5; seed++) {
        trace = random_trace(seed, 1 + 2 * seed, 200);
        trace.title = "";
        for (size_t t = 0; t < 4; t++) /* empty tasks at the very end */
            trace.tasks[t].start = trace.tasks[t].end = RANDOM_SECONDS;
        assert_int_equal(count_occurrences(read_by("pj_dump", &trace, ".paje"), "\nState, "), 200);
        arena_free(&trace.arena);
    }
}

static void pj_dump_finds_one_link_per_copy(void **state)
{
    (void)state;
    Trace trace = rich_trace();
    const char *dump = read_by("pj_dump", &trace, ".paje");
    assert_int_equal(count_occurrences(dump, "\nLink, "), 3);
    assert_contains(dump, "Message, 3.000000, 5.000000, 2.000000, message, rank 0, rank 1");
    assert_contains(dump,
                    "Upload, 6.000000, 7.000000, 1.000000, to_device, rank 1, rank 1 OpenCL 0");
    assert_int_equal(count_occurrences(written(&trace, ".dot"), " -> "), 4);
    arena_free(&trace.arena);
}

static void graphviz_finds_every_task_and_edge(void **state)
{
    (void)state;
    Trace trace = awkward_trace();
    const char *layout = read_by("dot -Tplain", &trace, ".dot");
    assert_int_equal(count_occurrences(layout, "\nnode "), 6);
    assert_int_equal(count_occurrences(layout, "\nedge "), 6);
    assert_int_equal(count_occurrences(layout, " dashed "), 2);
    assert_contains(layout, "\"delta\\niteration 1, batch 1, rank 1\"");
    arena_free(&trace.arena);
}

static void chart_is_well_formed_xml(void **state)
{
    (void)state;
    Trace trace = awkward_trace();
    assert_contains(read_by("xmllint", &trace, ".svg"), "</svg>");
    arena_free(&trace.arena);
}

static void tiny_tasks_keep_their_share_of_a_small_chart(void **state)
{
    (void)state;
    Trace trace = random_trace(0, 1, 100000);
    /* Of every ten seconds, one is a coarse solve, six a Δ task and three idle. */
    for (size_t t = 0; t < trace.task_count; t += 2) {
        double start = 5 * (double)t;
        trace.tasks[t] = task_of(start, start + 1, SOLVE, 0, 1, 0);
        trace.tasks[t + 1] = task_of(start + 1, start + 7, DELTA, 0, 1, 0);
    }
    assert_in_range(strlen(written(&trace, ".svg")), 1000, 40000);

    TraceIndex index;
    assert_true(trace_index(&trace, "trace", &index, &(Error){0}));
    Lane lane;
    double scratch[UNUSED + 1];
    lane_fill(&lane, &index, 0, (Window){0, index.end}, scratch);
    size_t solves = 0, deltas = 0;
    for (int column = 0; column < LANE_COLUMNS; column++) {
        solves += lane.codelets[column] == SOLVE;
        deltas += lane.codelets[column] == DELTA;
    }
    assert_in_range(solves, 99, 101);
    assert_in_range(deltas, 599, 601);
    arena_free(&index.arena);
    arena_free(&trace.arena);
}

static void chart_of_many_workers_keeps_the_coarse_solve(void **state)
{
    (void)state;
    Trace trace = random_trace(0, 200, 1);
    trace.tasks[0] = task_of(0, 1, SOLVE, 199, TRACE_NONE, 0);
    const char *svg = written(&trace, ".svg");
    assert_int_equal(count_occurrences(svg, ">CPU "), 64);
    assert_contains(svg, "only 64 workers are shown");
    assert_contains(svg, "<title>solve<");
    arena_free(&trace.arena);
}

static void bad_names_and_traces_write_nothing(void **state)
{
    (void)state;
    Trace trace = small_trace();
    Error error = {0};
    assert_false(trace_write(&trace, "trace.txt", &error));
    assert_contains(error.message, ".paje");

    Scratch file = scratch_create(".json");
    trace.tasks[2].end = NAN;
    error = (Error){0};
    assert_false(trace_write(&trace, file.path, &error));
    assert_contains(error.message, "task 2 has a time");
    assert_string_equal(read_text(file.path, &trace.arena), "");
    unlink(file.path);
    arena_free(&trace.arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_has_one_event_per_task),
        cmocka_unit_test(names_stay_text),
        cmocka_unit_test(malformed_characters_are_replaced),
        cmocka_unit_test(pj_dump_finds_one_state_per_task),
        cmocka_unit_test(graphviz_finds_every_task_and_edge),
        cmocka_unit_test(chart_is_well_formed_xml),
        cmocka_unit_test(pj_dump_finds_one_link_per_copy),
        cmocka_unit_test(tiny_tasks_keep_their_share_of_a_small_chart),
        cmocka_unit_test(chart_of_many_workers_keeps_the_coarse_solve),
        cmocka_unit_test(bad_names_and_traces_write_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
