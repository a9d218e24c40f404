#include <stdlib.h>

#include "api/objects.h"
#include "base/output_file.h"
#include "picture/picture.h"
#include "trace/files.h"
#include "trace/gantt.h"
#include "trace/part.h"
#include "trace/summary.h"

struct ddelm_trace {
    ddelm_context *context;
    const char *path;
    Trace whole;
    Trace part; /* zero without a window */
};

/* NULL for NULL. */
static const Trace *view_of(const ddelm_trace *trace)
{
    return !trace ? NULL : trace->part.whole ? &trace->part : &trace->whole;
}

ddelm_status ddelm_trace_read(ddelm_context *context, const char *path, ddelm_trace **trace)
{
    Call call = call_begin(context);
    ddelm_trace *read = calloc(1, sizeof *read);
    if (read && trace_read(path, &read->whole, &call.error)) {
        read->context = context;
        read->path = arena_copy_string(&read->whole.arena, path);
    }
    *trace = read && read->path ? read : NULL;
    if (!*trace) {
        (void)RAISE_NO_MEMORY(&call.error);
        ddelm_trace_destroy(read);
    }
    return call_end(&call);
}

void ddelm_trace_destroy(ddelm_trace *trace)
{
    if (!trace)
        return;
    arena_free(&trace->part.arena);
    arena_free(&trace->whole.arena);
    free(trace);
}

ddelm_status ddelm_trace_set_window(ddelm_trace *trace, double start, double end)
{
    Call call = call_begin(trace->context);
    Trace part;
    if (trace_part(&trace->whole, (Window){start, end}, trace->path, &part, &call.error)) {
        arena_free(&trace->part.arena);
        trace->part = part;
    } else {
        arena_free(&part.arena);
    }
    return call_end(&call);
}

ddelm_status ddelm_trace_report(const ddelm_trace *trace, const ddelm_trace *other, int workers,
                                ddelm_report **report)
{
    Call call = call_begin(trace->context);
    *report = NULL;
    json_t *fields;
    char *text;
    if (workers < 0)
        error_set(&call.error, DDELM_BAD_INPUT,
                  "%d is not a number of workers; give 0 for no prediction", workers);
    else if (trace_summarize(view_of(trace), view_of(other), workers, &fields, &text, &call.error))
        *report = report_create(fields, text, &call.error);
    return call_end(&call);
}

ddelm_status ddelm_trace_draw(const ddelm_trace *trace, const ddelm_trace *other, const char *path)
{
    ddelm_status status = ddelm_check_format(trace->context, DDELM_OUTPUT_CHART, path);
    if (status != DDELM_OK)
        return status;
    Call call = call_begin(trace->context);
    Sketch sketch;
    if (gantt_sketch(view_of(trace), view_of(other), &sketch, &call.error))
        (path_has_extension(path, ".png") ? sketch_write_png : sketch_write_svg)(&sketch, path,
                                                                                 &call.error);
    sketch_free(&sketch);
    return call_end(&call);
}

ddelm_status ddelm_trace_summarize(ddelm_context *context, const char *path, const char *chart_path,
                                   ddelm_report **report)
{
    ddelm_trace *trace;
    *report = NULL;
    ddelm_status status = ddelm_trace_read(context, path, &trace);
    if (trace && chart_path)
        status = ddelm_trace_draw(trace, NULL, chart_path);
    if (trace && status == DDELM_OK)
        status = ddelm_trace_report(trace, NULL, 0, report);
    ddelm_trace_destroy(trace);
    return status;
}
