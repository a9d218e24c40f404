/* Traces, through all that `ddelm trace` does with them. */
#include <math.h>
#include <stdlib.h>

#include "tests/fuzz/fuzz.h"
#include "trace/files.h"
#include "trace/gantt.h"
#include "trace/part.h"
#include "trace/summary.h"

static void summarize(const Trace *trace, const Trace *other)
{
    Error error = {0};
    json_t *fields;
    char *text;
    fuzz_check_outcome(trace_summarize(trace, other, 2, &fields, &text, &error), &error);
    json_decref(fields);
    free(text);
}

static void draw(const Trace *trace, const Trace *other)
{
    Error error = {0};
    Sketch sketch;
    fuzz_check_outcome(gantt_sketch(trace, other, &sketch, &error) &&
                           sketch_write_svg(&sketch, "/dev/null", &error),
                       &error);
    sketch_free(&sketch);
}

static void compare_with_part(const Trace *trace)
{
    Error error = {0};
    Trace part;
    double start = trace->task_count > 0 ? trace->tasks[trace->task_count / 2].end : 0;
    bool is_cut = trace_part(trace, (Window){start, INFINITY}, "fuzz", &part, &error);
    fuzz_check_outcome(is_cut, &error);
    if (is_cut) {
        summarize(trace, &part);
        draw(trace, &part);
    }
    arena_free(&part.arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error = {0};
    Trace trace = {0};
    bool is_read = trace_read(fuzz_file(data, size), &trace, &error);
    fuzz_check_outcome(is_read, &error);
    if (is_read) {
        summarize(&trace, NULL);
        draw(&trace, NULL);
        compare_with_part(&trace);
    }
    arena_free(&trace.arena);
    return 0;
}
