#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/objects.h"
#include "base/output_file.h"
#include "trace/files.h"
#include "trace/summary.h"

typedef struct {
    const char *noun, *choice;
    const char *extensions[3];
    const char *unsupported[4]; /* reserved for later versions */
    bool suits_streams;
} Format;

static const Format FORMATS[] = {
    [DDELM_OUTPUT_SOLUTION] = {"solution", ".csv", {".csv"}, {".vtu", ".png", ".ddelm"}, true},
    [DDELM_OUTPUT_HISTORY] = {"history", ".csv", {".csv"}, {NULL}, true},
    [DDELM_OUTPUT_TRACE] = {"trace", ".json or .paje", {".json", ".paje"}, {NULL}, false},
    [DDELM_OUTPUT_GRAPH] = {"task graph", ".dot", {".dot"}, {NULL}, false},
    [DDELM_OUTPUT_CHART] = {"chart", ".svg", {".svg"}, {NULL}, false},
};

static const char *extension_among(const char *path, const char *const *extensions)
{
    while (*extensions && !path_has_extension(path, *extensions))
        extensions++;
    return *extensions;
}

/* /dev/stdout counts even when the shell has sent it to a file. */
static bool is_stream(const char *path)
{
    struct stat file;
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           (stat(path, &file) == 0 && (S_ISFIFO(file.st_mode) || S_ISCHR(file.st_mode)));
}

static bool check_format(ddelm_output output, const char *path, Error *error)
{
    if ((size_t)output >= COUNT_OF(FORMATS))
        return RAISE(error, DDELM_BAD_INPUT, "%d is not a ddelm_output", (int)output);
    const Format *format = &FORMATS[output];
    const char *unsupported = extension_among(path, format->unsupported);
    if (unsupported)
        return RAISE_AT(error, (Place){.source = path},
                        "%s output is not supported by this version; write a %s file", unsupported,
                        format->choice);
    return extension_among(path, format->extensions) ||
           (format->suits_streams && is_stream(path)) ||
           RAISE_AT(error, (Place){.source = path},
                    "the extension chooses the %s's format; end the name in %s", format->noun,
                    format->choice);
}

/* Whether this rank is the one that touches the files. Collective. */
static bool is_writer(Call *call)
{
    Runtime *runtime = call->context->runtime;
    return runtime_join(runtime, NULL, &call->error) && runtime_rank(runtime) == 0;
}

static ddelm_status end_together(Call *call)
{
    call_agree(call);
    return call_end(call);
}

ddelm_status ddelm_points_read(const ddelm_problem *problem, const char *path,
                               ddelm_points **points)
{
    Call call = call_begin(problem->context);
    *points = malloc(sizeof **points);
    if (!*points) {
        (void)RAISE_NO_MEMORY(&call.error);
    } else if (!point_list_read(path, &problem->problem->domain, &(*points)->list, &call.error)) {
        free(*points);
        *points = NULL;
    }
    return call_end(&call);
}

void ddelm_points_destroy(ddelm_points *points)
{
    if (points)
        free(points->list.coordinates);
    free(points);
}

ddelm_status ddelm_check_format(ddelm_context *context, ddelm_output output, const char *path)
{
    Call call = call_begin(context);
    check_format(output, path, &call.error);
    return call_end(&call);
}

ddelm_status ddelm_check_writable(ddelm_context *context, const char *path)
{
    Call call = call_begin(context);
    if (is_writer(&call))
        output_file_check(path, &call.error);
    return end_together(&call);
}

ddelm_status ddelm_solution_write(const ddelm_solution *solution, const char *path,
                                  const ddelm_points *points)
{
    Call call = call_begin(solution->owner->context);
    bool writes = is_writer(&call);
    if (writes)
        check_format(DDELM_OUTPUT_SOLUTION, path, &call.error);
    PointList list = points ? points->list : (PointList){0};
    if (points)
        points_check(&solution->owner->problem->domain, list.dimension, list.count,
                     list.coordinates, &call.error);
    else
        error_set_at(&call.error, (Place){.source = path}, "a .csv output needs points");
    Arena arena = {0};
    Samples samples;
    if (call_sample(&call, solution, list, &arena, &samples) && writes)
        samples_write(&samples, path, &call.error);
    arena_free(&arena);
    return end_together(&call);
}

ddelm_status ddelm_solution_write_history(const ddelm_solution *solution, const char *path)
{
    Call call = call_begin(solution->owner->context);
    const Statistics *statistics = solution_statistics(solution->solution);
    if (is_writer(&call))
        history_write(statistics->history, statistics->iterations, path, &call.error);
    return end_together(&call);
}

ddelm_status ddelm_solution_write_trace(const ddelm_solution *solution, const char *path)
{
    Call call = call_begin(solution->owner->context);
    const Trace *trace = solution_trace(solution->solution);
    if (trace)
        trace_write(trace, path, &call.error);
    else if (is_writer(&call))
        error_set_at(&call.error, (Place){.source = path},
                     "no tasks were recorded; call ddelm_context_set_tracing before the solve");
    return end_together(&call);
}

ddelm_status ddelm_trace_summarize(ddelm_context *context, const char *path, const char *chart_path,
                                   ddelm_report **report)
{
    Call call = call_begin(context);
    *report = NULL;
    Trace trace = {0};
    json_t *fields;
    char *text;
    if (trace_read(path, &trace, &call.error) &&
        (!chart_path || trace_draw(&trace, chart_path, &call.error)) &&
        trace_summarize(&trace, &fields, &text, &call.error))
        *report = report_create(fields, text, &call.error);
    arena_free(&trace.arena);
    return call_end(&call);
}
