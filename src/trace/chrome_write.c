/* Chrome's Trace Event format, one event to a line. Only tasks are complete (X) events; all else
 * that lasts is a pair of asynchronous ones (b and e), which may overlap. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "trace/formats.h"
#include "trace/text.h"

static json_t *header_of(const Trace *trace)
{
    json_t *codelets = json_array(), *workers = json_array();
    for (size_t c = 0; c < trace->codelet_count; c++)
        json_array_append_new(codelets,
                              json_pack("{so ss}", "name", text_to_json(trace->codelets[c].name),
                                        "role", role_name(trace->codelets[c].role)));
    for (size_t w = 0; w < trace->worker_count; w++)
        json_array_append_new(workers,
                              json_pack("{so si}", "name", text_to_json(trace->workers[w].name),
                                        "rank", trace->workers[w].rank));
    bool whole = json_array_size(codelets) == trace->codelet_count &&
                 json_array_size(workers) == trace->worker_count;
    json_t *header =
        json_pack("{ss si so so sI sI sI sI so so}", "format", CHROME_FORMAT_NAME, "version",
                  CHROME_FORMAT_VERSION, "title", text_to_json(trace->title), "scheduler",
                  text_to_json(trace->scheduler), "tasks", (json_int_t)trace->task_count, "copies",
                  (json_int_t)trace->copy_count, "waits", (json_int_t)trace->wait_count, "phases",
                  (json_int_t)trace->phase_count, "codelets", codelets, "workers", workers);
    if (whole)
        return header;
    json_decref(header);
    return NULL;
}

/* The names in one of the header's lists, each as a JSON string with its quotes. */
static char **quote_names(const json_t *header, const char *key, Arena *arena)
{
    const json_t *list = json_object_get(header, key);
    char **names = ARENA_NEW(arena, char *, json_array_size(list));
    for (size_t i = 0; names && i < json_array_size(list); i++) {
        char *quoted =
            json_dumps(json_object_get(json_array_get(list, i), "name"), JSON_ENCODE_ANY);
        names[i] = quoted ? arena_copy_string(arena, quoted) : NULL;
        free(quoted);
        if (!names[i])
            return NULL;
    }
    return names;
}

static void write_worker(FILE *stream, const Trace *trace, size_t worker, const char *name)
{
    int rank = trace->workers[worker].rank;
    if (worker_starts_rank(trace, worker))
        fprintf(stream,
                "%s\n{\"ph\":\"M\",\"name\":\"process_name\",\"pid\":%d,"
                "\"args\":{\"name\":\"rank %d\"}}",
                worker > 0 ? "," : "", rank, rank);
    fprintf(stream,
            ",\n{\"ph\":\"M\",\"name\":\"thread_name\",\"pid\":%d,\"tid\":%zu,"
            "\"args\":{\"name\":%s}}",
            rank, worker, name);
}

static void write_optional(FILE *stream, const char *key, int64_t value)
{
    if (value == TRACE_NONE)
        fprintf(stream, ",\"%s\":null", key);
    else
        fprintf(stream, ",\"%s\":%" PRId64, key, value);
}

static long long nanoseconds(double seconds)
{
    return llround(seconds * 1e9);
}

static void write_time(FILE *stream, const char *before, const char *key, long long time)
{
    fprintf(stream, "%s\"%s\":%lld.%03lld", before, key, time / 1000, time % 1000);
}

/* Both ends are rounded, not the duration, so that tasks which touch do not come to overlap. */
static void write_duration(FILE *stream, const char *before, double start, double end)
{
    write_time(stream, before, "dur", nanoseconds(end) - nanoseconds(start));
}

static void write_predecessors(FILE *stream, const TraceIndex *index, size_t node, bool of_tasks)
{
    const char *separator = "";
    fprintf(stream, ",\"%s\":[", of_tasks ? "after" : "copies");
    for (size_t p = index->first_predecessor[node]; p < index->first_predecessor[node + 1]; p++)
        if (is_task(index->trace, index->predecessors[p]) == of_tasks) {
            fprintf(stream, "%s%zu", separator, index->predecessors[p]);
            separator = ",";
        }
    fputc(']', stream);
}

static void write_links(FILE *stream, const TraceIndex *index, size_t node)
{
    write_predecessors(stream, index, node, true);
    write_predecessors(stream, index, node, false);
    write_time(stream, ",", "submitted", nanoseconds(index->nodes[node].submitted));
}

static void write_task(FILE *stream, const TraceIndex *index, size_t id, const char *name)
{
    const Trace *trace = index->trace;
    const TraceTask *task = &trace->tasks[id];
    fprintf(stream, ",\n{\"ph\":\"X\",\"name\":%s,\"cat\":\"%s\",\"pid\":%d,\"tid\":%" PRId32, name,
            role_name(trace->codelets[task->codelet].role), trace->workers[task->worker].rank,
            task->worker);
    write_time(stream, ",", "ts", nanoseconds(task->start));
    write_duration(stream, ",", task->start, task->end);
    fprintf(stream, ",\"args\":{\"id\":%zu", id);
    write_optional(stream, "iteration", task->iteration);
    write_optional(stream, "batch", task->batch);
    write_links(stream, index, id);
    fprintf(stream, ",\"priority\":%" PRId64 ",\"flops\":%.0f}}", task->priority, task->flops);
}

typedef struct {
    const char *category, *name;
    size_t id;
    int rank;
    double start, end;
} Stretch;

static void write_boundary(FILE *stream, const Stretch *stretch, char letter, double time)
{
    fprintf(stream, ",\n{\"ph\":\"%c\",\"name\":\"%s\",\"cat\":\"%s\",\"id\":%zu,\"pid\":%d",
            letter, stretch->name, stretch->category, stretch->id, stretch->rank);
    write_time(stream, ",", "ts", nanoseconds(time));
}

/* Further arguments go between these two. */
static void begin_stretch(FILE *stream, const Stretch *stretch)
{
    write_boundary(stream, stretch, 'b', stretch->start);
    write_duration(stream, ",\"args\":{", stretch->start, stretch->end);
}

static void end_stretch(FILE *stream, const Stretch *stretch)
{
    fputs("}}", stream);
    write_boundary(stream, stretch, 'e', stretch->end);
    fputc('}', stream);
}

static void write_copy(FILE *stream, const TraceIndex *index, size_t number)
{
    const TraceCopy *copy = &index->trace->copies[number];
    size_t node = index->trace->task_count + number;
    Stretch stretch = {"copy", copy_name(copy->kind), node, copy->to, copy->start, copy->end};
    begin_stretch(stream, &stretch);
    fprintf(stream, ",\"bytes\":%" PRId64 ",\"from\":%" PRId32, copy->bytes, copy->from);
    write_optional(stream, "worker", copy->worker);
    write_links(stream, index, node);
    end_stretch(stream, &stretch);
}

static void write_wait(FILE *stream, const TraceWait *wait, size_t id)
{
    Stretch stretch = {"wait", wait_name(wait->kind), id, wait->rank, wait->start, wait->end};
    begin_stretch(stream, &stretch);
    write_optional(stream, wait->kind == WAIT_RESULT ? "task" : "meeting", wait->subject);
    end_stretch(stream, &stretch);
}

static void write_phase(FILE *stream, const TracePhase *phase, size_t id)
{
    Stretch stretch = {"phase", stage_name(phase->stage), id, 0, phase->start, phase->end};
    begin_stretch(stream, &stretch);
    write_optional(stream, "round", phase->round);
    end_stretch(stream, &stretch);
}

bool chrome_write(FILE *stream, TraceIndex *index, Error *error)
{
    const Trace *trace = index->trace;
    json_t *header = header_of(trace);
    char *header_text = json_dumps(header, JSON_COMPACT);
    char **codelets = quote_names(header, "codelets", &index->arena);
    char **workers = quote_names(header, "workers", &index->arena);
    json_decref(header);
    if (!header_text || !codelets || !workers) {
        free(header_text);
        return RAISE_NO_MEMORY(error);
    }
    fprintf(stream, "{\"displayTimeUnit\":\"ms\",\n\"otherData\":%s,\n\"traceEvents\":[",
            header_text);
    free(header_text);
    for (size_t w = 0; w < trace->worker_count; w++)
        write_worker(stream, trace, w, workers[w]);
    for (size_t t = 0; t < trace->task_count; t++)
        write_task(stream, index, t, codelets[trace->tasks[t].codelet]);
    for (size_t c = 0; c < trace->copy_count; c++)
        write_copy(stream, index, c);
    for (size_t w = 0; w < trace->wait_count; w++)
        write_wait(stream, &trace->waits[w], w);
    for (size_t p = 0; p < trace->phase_count; p++)
        write_phase(stream, &trace->phases[p], p);
    fputs("\n]}\n", stream);
    return true;
}
