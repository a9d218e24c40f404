#include "tests/unit/test_trace_support.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/random.h"
#include "trace/files.h"
#include "trace/summary.h"

/* The rich trace, and its JSON text. */
typedef struct {
    Trace trace;
    Scratch file;
    const char *text;
} Fixture;

static int set_up(void **state)
{
    Fixture *fixture = test_malloc(sizeof *fixture);
    *fixture = (Fixture){.trace = rich_trace(), .file = scratch_create(".json")};
    assert_true(trace_write(&fixture->trace, fixture->file.path, &(Error){0}));
    fixture->text = read_text(fixture->file.path, &fixture->trace.arena);
    *state = fixture;
    return 0;
}

static int tear_down(void **state)
{
    Fixture *fixture = *state;
    unlink(fixture->file.path);
    arena_free(&fixture->trace.arena);
    test_free(fixture);
    return 0;
}

static int compare_edges(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(TraceEdge));
}

static void assert_file_holds(const char *path, Trace *expected)
{
    Trace trace;
    Error error = {0};
    if (!trace_read(path, &trace, &error))
        fail_msg("%s", error.message);
    assert_string_equal(trace.title, expected->title);
    assert_string_equal(trace.scheduler, expected->scheduler);
    assert_int_equal(trace.codelet_count, expected->codelet_count);
    assert_int_equal(trace.worker_count, expected->worker_count);
    assert_int_equal(trace.task_count, expected->task_count);
    assert_int_equal(trace.edge_count, expected->edge_count);
    assert_memory_equal(trace.codelets, expected->codelets,
                        trace.codelet_count * sizeof(TraceCodelet));
    assert_memory_equal(trace.workers, expected->workers, trace.worker_count * sizeof(TraceWorker));
    assert_memory_equal(trace.tasks, expected->tasks, trace.task_count * sizeof(TraceTask));
    assert_int_equal(trace.copy_count, expected->copy_count);
    assert_int_equal(trace.wait_count, expected->wait_count);
    assert_int_equal(trace.phase_count, expected->phase_count);
    assert_memory_equal(trace.copies, expected->copies, trace.copy_count * sizeof(TraceCopy));
    assert_memory_equal(trace.waits, expected->waits, trace.wait_count * sizeof(TraceWait));
    assert_memory_equal(trace.phases, expected->phases, trace.phase_count * sizeof(TracePhase));
    qsort(trace.edges, trace.edge_count, sizeof(TraceEdge), compare_edges);
    qsort(expected->edges, expected->edge_count, sizeof(TraceEdge), compare_edges);
    assert_memory_equal(trace.edges, expected->edges, trace.edge_count * sizeof(TraceEdge));
    arena_free(&trace.arena);
}

static void round_trip_keeps_everything_to_the_nanosecond(void **state)
{
    Fixture *fixture = *state;
    for (uint64_t seed = 0; seed < 10; seed++) {
        Trace trace = random_trace(seed, 1 + seed, 100);
        trace.title = "\"quotes\" \\ \n\t\x01 <&> Δ";
        snprintf(trace.codelets[LOAD].name, TRACE_NAME_CAPACITY, "a\",\"b\\\n");
        snprintf(trace.workers[0].name, TRACE_NAME_CAPACITY, "\"}]}\\u0000");
        for (size_t t = 0; t < trace.task_count; t++) {
            trace.tasks[t].start = trace.tasks[t].start * 123456007 / 1e9;
            trace.tasks[t].end = trace.tasks[t].end * 123456007 / 1e9;
        }
        assert_true(trace_write(&trace, fixture->file.path, &(Error){0}));
        assert_file_holds(fixture->file.path, &trace);
        arena_free(&trace.arena);
    }
}

static void reformatted_and_reordered_file_is_read(void **state)
{
    Fixture *fixture = *state;
    json_t *document = json_loads(fixture->text, 0, NULL);
    json_t *events = json_object_get(document, "traceEvents"), *reversed = json_array();
    for (size_t e = json_array_size(events); e-- > 0;)
        json_array_append(reversed, json_array_get(events, e));
    json_object_set_new(document, "traceEvents", reversed);
    json_object_set_new(document, "a number", json_integer(12));
    json_object_set_new(document, "the last", json_true());
    json_object_set_new(document, "zero", json_integer(0));
    assert_int_equal(json_dump_file(document, fixture->file.path, JSON_INDENT(2) | JSON_SORT_KEYS),
                     0);
    json_decref(document);
    assert_file_holds(fixture->file.path, &fixture->trace);
}

static void assert_refused(const char *path, const char *complaint)
{
    Trace trace;
    Error error = {0};
    if (trace_read(path, &trace, &error))
        fail_msg("a file was read in spite of: %s", complaint);
    assert_int_equal(error.status, DDELM_BAD_INPUT);
    assert_contains(error.message, path);
    assert_contains(error.message, complaint);
    assert_null(trace.arena.chunks);
}

static void truncations_are_refused(void **state)
{
    Fixture *fixture = *state;
    for (size_t size = 1; size < strlen(fixture->text) - 1; size += 3) {
        write_text(fixture->file.path, fixture->text, size);
        assert_refused(fixture->file.path, "ends too early");
    }
}

static void foreign_files_are_refused(void **state)
{
    Fixture *fixture = *state;
    static const char *const texts[] = {"",
                                        "{}",
                                        "[]",
                                        "%EventDef PajePushState 5\n",
                                        "{\"converged\": true}",
                                        "{\"traceEvents\": []}",
                                        "{\"otherData\": {}, \"traceEvents\": []}"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        write_text(fixture->file.path, texts[i], strlen(texts[i]));
        assert_refused(fixture->file.path, "not a JSON trace of ddelm");
    }
    assert_refused("no such trace.json", "cannot be read");
    assert_refused(".", "cannot be read");
}

static void inconsistent_files_are_refused(void **state)
{
    Fixture *fixture = *state;
    static const struct {
        const char *good, *bad, *complaint;
    } cases[] = {
        {"\"version\":2", "\"version\":3", "format version 3"},
        {"\"version\":2", "\"version\":1", "\"ph\" must be X or M"},
        {"\"copies\":3", "\"copies\":4", "announces 4 copies but holds 3"},
        {"\"copies\":[6]", "\"copies\":[5]", "\"copies\" must"},
        {"\"copies\":[6]", "\"copies\":[8]", "cycle"},
        {"\"bytes\":800", "\"bytes\":-1", "message 6 has a size"},
        {"\"from\":0", "\"from\":7", "message 6 has an unknown rank"},
        {"\"worker\":3", "\"worker\":0", "transfer 7 has a device that is not of its rank"},
        {"\"to_device\"", "\"to_disk\"", "message, to_device or from_device"},
        {"\"task\":4", "\"task\":6", "wait 0 is for an unknown task"},
        {"\"cat\":\"wait\"", "\"cat\":\"nap\"", "copy, wait or phase"},
        {"\"flops\":4", "\"flops\":-4", "task 0 has flops"},
        {"\"submitted\":1", "\"submitted\":2", "starts before it was submitted"},
        {"\"dur\":4000000.000,\"round\"", "\"dur\":5000000.000,\"round\"", "phase 2 starts before"},
        {"\"waits\":3", "\"waits\":2000000000", "announces 2000000000 waits but holds 3"},
        {"\"unused\"", "\"load\"", "different for each codelet"},
        {"\"unused\"", "\"0123456789012345678901234567890123456789012345678\"", "short string"},
        {"\"role\":\"delta\"", "\"role\":\"boss\"", "\"role\" must"},
        {"\"rank\":0", "\"rank\":1", "\"pid\" must"},
        {"\"rank\":1}]", "\"rank\":1},{\"name\":\"x\",\"rank\":0}]", "out of order"},
        {"\"ph\":\"X\"", "\"ph\":\"B\"", ":10:1: \"ph\" must"},
        {"\"X\",\"name\":\"load\"", "\"X\",\"name\":\"lode\"", "one of the codelets"},
        {"\"cat\":\"delta\"", "\"cat\":\"other\"", "\"cat\" must"},
        {"\"tid\":2,\"ts\"", "\"tid\":4,\"ts\"", "\"tid\" must"},
        {"\"ts\":", "\"ts\":-", "\"ts\" must"},
        {"\"dur\":", "\"dur\":-", "\"dur\" must"},
        {"\"ts\":1000000.000", "\"ts\":1e308", "too large"},
        {"\"ts\":1000000.000", "\"ts\":1e999", "not valid JSON"},
        {"\"ts\":1000000.000", "\"ts\":NaN", "not valid JSON"},
        {"\"id\":2", "\"id\":6", "\"id\" must"},
        {"\"id\":2", "\"id\":3", "two tasks have the id 3"},
        {"\"batch\":0", "\"batch\":4294967297", "\"batch\" must"},
        {"\"after\":[]", "\"after\":[6]", "\"after\" must"},
        {"\"after\":[]", "\"after\":[0]", "cycle"},
        {"\"after\":[]", "\"after\":[4]", "cycle"},
        {"\n]}", "\n]}{}", "more follows"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *at = strstr(fixture->text, cases[i].good);
        assert_non_null(at);
        char text[8192];
        snprintf(text, sizeof text, "%.*s%s%s", (int)(at - fixture->text), fixture->text,
                 cases[i].bad, at + strlen(cases[i].good));
        write_text(fixture->file.path, text, strlen(text));
        assert_refused(fixture->file.path, cases[i].complaint);
    }
}

static void mutate(char *text, size_t size, Random *random)
{
    static const char likely[] = "0123456789012345-e.\"{}[],:\\ ";
    size_t at = random_bits(random) % size;
    if (random_bits(random) % 4 == 0)
        text[at] = (char)random_bits(random);
    else
        text[at] = likely[random_bits(random) % sizeof likely];
}

static void assert_usable(const Trace *trace, const char *svg_path)
{
    json_t *fields;
    char *text;
    assert_true(trace_summarize(trace, NULL, 0, &fields, &text, &(Error){0}));
    draw_svg(trace, NULL, svg_path);
    json_decref(fields);
    free(text);
}

static void damaged_files_are_refused_or_usable(void **state)
{
    Fixture *fixture = *state;
    Scratch picture = scratch_create(".svg");
    Random random = random_start(7, 0);
    size_t size = strlen(fixture->text), accepted = 0;
    char *text = ARENA_NEW(&fixture->trace.arena, char, size);
    for (int round = 0; round < 1000; round++) {
        memcpy(text, fixture->text, size);
        for (int i = 0; i <= round % 3; i++)
            mutate(text, size, &random);
        write_text(fixture->file.path, text, size);
        Trace trace;
        Error error = {0};
        if (trace_read(fixture->file.path, &trace, &error)) {
            assert_usable(&trace, picture.path);
            accepted++;
        } else {
            assert_int_equal(error.status, DDELM_BAD_INPUT);
        }
        arena_free(&trace.arena);
    }
    assert_in_range(accepted, 20, 500);
    unlink(picture.path);
}

#define WITH_FIXTURE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {WITH_FIXTURE(round_trip_keeps_everything_to_the_nanosecond),
                                       WITH_FIXTURE(reformatted_and_reordered_file_is_read),
                                       WITH_FIXTURE(truncations_are_refused),
                                       WITH_FIXTURE(foreign_files_are_refused),
                                       WITH_FIXTURE(inconsistent_files_are_refused),
                                       WITH_FIXTURE(damaged_files_are_refused_or_usable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
