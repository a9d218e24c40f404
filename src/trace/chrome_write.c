/* Chrome's Trace Event format, one event to a line. */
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
    json_t *header = json_pack(
        "{ss si so so sI so so}", "format", CHROME_FORMAT_NAME, "version", CHROME_FORMAT_VERSION,
        "title", text_to_json(trace->title), "scheduler", text_to_json(trace->scheduler), "tasks",
        (json_int_t)trace->task_count, "codelets", codelets, "workers", workers);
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

static void write_optional(FILE *stream, const char *key, int32_t value)
{
    if (value == TRACE_NONE)
        fprintf(stream, ",\"%s\":null", key);
    else
        fprintf(stream, ",\"%s\":%" PRId32, key, value);
}

static void write_task(FILE *stream, const TraceIndex *index, size_t id, const char *name)
{
    const Trace *trace = index->trace;
    const TraceTask *task = &trace->tasks[id];
    /* Both ends are rounded, not the duration, so that tasks which touch do not come to overlap. */
    long long start = llround(task->start * 1e9), duration = llround(task->end * 1e9) - start;
    fprintf(stream,
            ",\n{\"ph\":\"X\",\"name\":%s,\"cat\":\"%s\",\"pid\":%d,\"tid\":%" PRId32
            ",\"ts\":%lld.%03lld,\"dur\":%lld.%03lld,\"args\":{\"id\":%zu",
            name, role_name(trace->codelets[task->codelet].role), trace->workers[task->worker].rank,
            task->worker, start / 1000, start % 1000, duration / 1000, duration % 1000, id);
    write_optional(stream, "iteration", task->iteration);
    write_optional(stream, "batch", task->batch);
    fputs(",\"after\":[", stream);
    size_t first = index->first_predecessor[id];
    for (size_t p = first; p < index->first_predecessor[id + 1]; p++)
        fprintf(stream, "%s%zu", p > first ? "," : "", index->predecessors[p]);
    fputs("]}}", stream);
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
    fputs("\n]}\n", stream);
    return true;
}
