#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/solution.h"
#include "base/output_file.h"
#include "output/output.h"
#include "picture/picture.h"
#include "runtime/running.h"
#include "snapshot/stored.h"
#include "trace/files.h"

typedef struct {
    const char *noun, *choice;
    const char *extensions[5];
    bool suits_streams, suits_pictures;
} Format;

static const Format FORMATS[] = {
    [DDELM_OUTPUT_SOLUTION] = {"solution",
                               ".csv, .vtu, .pvtu, .ddelm, .png, .pdf or .svg",
                               {".csv", ".vtu", ".pvtu", ".ddelm"},
                               .suits_streams = true,
                               .suits_pictures = true},
    [DDELM_OUTPUT_HISTORY] = {"history", ".csv", {".csv"}, .suits_streams = true},
    [DDELM_OUTPUT_TRACE] = {"trace", ".json or .paje", .extensions = {".json", ".paje"}},
    [DDELM_OUTPUT_GRAPH] = {"task graph", ".dot", .extensions = {".dot"}},
    [DDELM_OUTPUT_CHART] = {"chart", ".svg or .png", .extensions = {".svg", ".png"}},
    [DDELM_OUTPUT_TABLE] = {"table", ".csv", {".csv"}, .suits_streams = true},
    [DDELM_OUTPUT_PICTURE] = {"picture", ".png, .pdf or .svg", .suits_pictures = true},
};

static bool has_extension_of(ddelm_output output, const char *path)
{
    const Format *format = &FORMATS[output];
    for (const char *const *extension = format->extensions; *extension; extension++)
        if (path_has_extension(path, *extension))
            return true;
    for (size_t i = 0; format->suits_pictures && picture_extension(i); i++)
        if (path_has_extension(path, picture_extension(i)))
            return true;
    return false;
}

/* /dev/stdout counts even when the shell has sent it to a file. */
static bool is_stream(const char *path)
{
    struct stat file;
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           (stat(path, &file) == 0 && (S_ISFIFO(file.st_mode) || S_ISCHR(file.st_mode)));
}

/* A pipe that is named for another format takes that one. */
static bool suits(ddelm_output output, const char *path)
{
    return has_extension_of(output, path) || (FORMATS[output].suits_streams && is_stream(path) &&
                                              !has_extension_of(DDELM_OUTPUT_SOLUTION, path));
}

static bool check_format(ddelm_output output, const char *path, Error *error)
{
    if ((size_t)output >= COUNT_OF(FORMATS))
        return RAISE(error, DDELM_BAD_INPUT, "%d is not a ddelm_output", (int)output);
    return suits(output, path) ||
           RAISE_AT(error, (Place){.source = path},
                    "the extension chooses the %s's format; end the name in %s",
                    FORMATS[output].noun, FORMATS[output].choice);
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

/* For a stored solution, every caller works alone. */
static bool writes(Call *call, const ddelm_solution *solution)
{
    return solution->stored || is_writer(call);
}

static ddelm_status end_writing(Call *call, const ddelm_solution *solution)
{
    return solution->stored ? call_end(call) : end_together(call);
}

static ddelm_status read_points(ddelm_context *context, Extent extent, const char *path,
                                ddelm_points **points)
{
    Call call = call_begin(context);
    *points = malloc(sizeof **points);
    if (!*points) {
        (void)RAISE_NO_MEMORY(&call.error);
    } else if (!point_list_read_within(path, extent, &(*points)->list, &call.error)) {
        free(*points);
        *points = NULL;
    }
    return call_end(&call);
}

ddelm_status ddelm_points_read(const ddelm_problem *problem, const char *path,
                               ddelm_points **points)
{
    Call call = call_begin(problem->context);
    const Problem *stated = call_problem(&call, problem);
    ddelm_status status = call_end(&call);
    *points = NULL;
    return stated ? read_points(problem->context, extent_of_domain(&stated->domain), path, points)
                  : status;
}

ddelm_status ddelm_solution_read_points(const ddelm_solution *solution, const char *path,
                                        ddelm_points **points)
{
    return read_points(solution->context, solution_extent(solution), path, points);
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
    if (call.error.status == DDELM_OK && path_has_extension(path, ".pvtu"))
        pvtu_check(path, runtime_rank(context->runtime), &call.error);
    return end_together(&call);
}

static void write_table(Call *call, const ddelm_solution *solution, const char *path,
                        PointList list)
{
    points_lie_within(solution_extent(solution), list.dimension, list.count, list.coordinates,
                      &call->error);
    Arena arena = {0};
    Samples samples;
    if (call_sample(call, solution, list, &arena, &samples) && writes(call, solution))
        samples_write(&samples, path, &call->error);
    arena_free(&arena);
}

static bool snapshot_write(const Snapshot *snapshot, const char *path, const char *plot,
                           Error *error)
{
    if (has_extension_of(DDELM_OUTPUT_PICTURE, path))
        return picture_write(snapshot, plot, path, error);
    if (path_has_extension(path, ".vtu"))
        return vtu_write(snapshot, path, error);
    if (path_has_extension(path, ".pvtu"))
        return pvtu_write(snapshot, &(Ranks){.count = 1}, path, error);
    if (path_has_extension(path, ".ddelm"))
        return stored_write(snapshot, path, error);
    return grid_write(snapshot, path, error);
}

static void write_pieces(Call *call, const Solution *solution, const char *path)
{
    if (!call_agree(call))
        return;
    Snapshot *share = solution_snapshot(solution, SNAPSHOT_SHARE, &call->error);
    if (call_agree(call))
        pvtu_write(share, runtime_real_ranks(call->context->runtime), path, &call->error);
    snapshot_destroy(share);
}

static ddelm_status write_solution(const ddelm_solution *solution, ddelm_output output,
                                   const char *path, const ddelm_points *points, const char *plot)
{
    Call call = call_begin(solution->context);
    if (writes(&call, solution))
        check_format(output, path, &call.error);
    /* Only the writer may look at the file system, but all ranks must take the same branch. */
    bool is_table = has_extension_of(DDELM_OUTPUT_TABLE, path) ||
                    !has_extension_of(DDELM_OUTPUT_SOLUTION, path);
    Snapshot *gathered = NULL;
    if (points && is_table)
        write_table(&call, solution, path, points->list);
    else if (solution->stored && call.error.status == DDELM_OK)
        snapshot_write(solution->stored, path, plot, &call.error);
    else if (!solution->stored && path_has_extension(path, ".pvtu"))
        write_pieces(&call, solution->solution, path);
    else if (!solution->stored && call_agree(&call))
        gathered = solution_snapshot(solution->solution, SNAPSHOT_WHOLE, &call.error);
    if (gathered)
        snapshot_write(gathered, path, plot, &call.error);
    snapshot_destroy(gathered);
    return end_writing(&call, solution);
}

ddelm_status ddelm_solution_write(const ddelm_solution *solution, const char *path,
                                  const ddelm_points *points)
{
    return write_solution(solution, DDELM_OUTPUT_SOLUTION, path, points, NULL);
}

ddelm_status ddelm_solution_draw(const ddelm_solution *solution, const char *path, const char *plot)
{
    return write_solution(solution, DDELM_OUTPUT_PICTURE, path, NULL, plot);
}

static ddelm_status check_plot(ddelm_context *context, Extent extent, bool has_exact,
                               const char *plot)
{
    Call call = call_begin(context);
    picture_check(plot, (Motif){extent.dimension, extent.lower, extent.upper, has_exact},
                  &call.error);
    return call_end(&call);
}

ddelm_status ddelm_problem_check_plot(const ddelm_problem *problem, const char *plot)
{
    Call call = call_begin(problem->context);
    const Problem *stated = call_problem(&call, problem);
    ddelm_status status = call_end(&call);
    return stated ? check_plot(problem->context, extent_of_domain(&stated->domain),
                               stated->exact.given, plot)
                  : status;
}

ddelm_status ddelm_solution_check_plot(const ddelm_solution *solution, const char *plot)
{
    bool has_exact = solution->stored ? solution->stored->has_exact
                                      : solution_statistics(solution->solution)->errors.are_known;
    return check_plot(solution->context, solution_extent(solution), has_exact, plot);
}

ddelm_status ddelm_solution_write_history(const ddelm_solution *solution, const char *path)
{
    Call call = call_begin(solution->context);
    if (solution->stored) {
        history_write(solution->stored->history, solution->stored->iterations, path, &call.error);
    } else if (is_writer(&call)) {
        const Statistics *statistics = solution_statistics(solution->solution);
        history_write(statistics->solve.history, statistics->solve.iterations, path, &call.error);
    }
    return end_writing(&call, solution);
}

ddelm_status ddelm_solution_write_trace(const ddelm_solution *solution, const char *path)
{
    Call call = call_begin(solution->context);
    const Trace *trace = solution->stored ? NULL : solution_trace(solution->solution);
    if (trace)
        trace_write(trace, path, &call.error);
    else if (writes(&call, solution))
        error_set_at(&call.error, (Place){.source = path}, "%s",
                     solution->stored ? "a stored solution holds no tasks"
                                      : "no tasks were recorded; call ddelm_context_set_tracing "
                                        "before the solve");
    return end_writing(&call, solution);
}
