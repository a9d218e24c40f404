/* Traces, through all that `ddelm trace` does with them. */
#include <stdlib.h>

#include "tests/fuzz/fuzz.h"
#include "trace/files.h"
#include "trace/formats.h"
#include "trace/summary.h"

static void summarize(const Trace *trace)
{
    Error error = {0};
    json_t *fields;
    char *text;
    fuzz_check_outcome(trace_summarize(trace, &fields, &text, &error), &error);
    json_decref(fields);
    free(text);
}

static void draw(const Trace *trace)
{
    Error error = {0};
    TraceIndex index;
    FILE *nowhere = fopen("/dev/null", "we");
    if (!nowhere)
        abort();
    fuzz_check_outcome(
        trace_index(trace, "fuzz", &index, &error) && gantt_write(nowhere, &index, &error), &error);
    arena_free(&index.arena);
    fclose(nowhere);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error = {0};
    Trace trace = {0};
    bool is_read = trace_read(fuzz_file(data, size), &trace, &error);
    fuzz_check_outcome(is_read, &error);
    if (is_read) {
        summarize(&trace);
        draw(&trace);
    }
    arena_free(&trace.arena);
    return 0;
}
