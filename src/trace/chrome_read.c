/* Reads what chrome_write.c wrote, also after a JSON tool has reformatted it or sorted its events.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "trace/files.h"
#include "trace/formats.h"
#include "trace/json_stream.h"

typedef struct {
    TraceTask task;
    int32_t id;
} TaskEvent;

/* Grows with what the file holds, not with what its header claims. */
typedef struct {
    void *items;
    size_t count, capacity;
} List;

typedef struct {
    JsonStream stream;
    Place place; /* of the value in hand */
    Error *error;
    Trace *trace;
    json_t *codelet_numbers; /* by name; NULL before the header */
    int32_t announced_tasks;
    bool has_events;
    List tasks, edges;
} Reader;

static bool append(Reader *reader, List *list, const void *item, size_t size)
{
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 64;
        void *items = reallocarray(list->items, capacity, size);
        if (!items)
            return RAISE_NO_MEMORY(reader->error);
        list->items = items;
        list->capacity = capacity;
    }
    memcpy((char *)list->items + list->count++ * size, item, size);
    return true;
}

static bool refuse_foreign(Reader *reader)
{
    return RAISE_AT(reader->error, (Place){.source = reader->place.source},
                    "not a JSON trace of ddelm; record one with `ddelm solve PROBLEM.yaml --trace "
                    "FILE.json`");
}

static bool refuse(Reader *reader, const char *key, const char *expected)
{
    return RAISE_AT(reader->error, reader->place, "\"%s\" must be %s; record the trace again", key,
                    expected);
}

static bool has_string(const json_t *object, const char *key, const char *expected)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text && strcmp(text, expected) == 0;
}

static bool get_number(Reader *reader, const json_t *object, const char *key, int32_t *number)
{
    const json_t *value = json_object_get(object, key);
    json_int_t integer = json_integer_value(value);
    if (!json_is_integer(value) || integer < 0 || integer > INT32_MAX)
        return refuse(reader, key, "a whole number from 0 to 2147483647");
    *number = (int32_t)integer;
    return true;
}

static bool get_optional(Reader *reader, const json_t *object, const char *key, int32_t *number)
{
    *number = TRACE_NONE;
    return json_is_null(json_object_get(object, key)) || get_number(reader, object, key, number);
}

static bool get_nanoseconds(Reader *reader, const json_t *event, const char *key, double *time)
{
    const json_t *value = json_object_get(event, key);
    if (!json_is_number(value) || json_number_value(value) < 0)
        return refuse(reader, key, "a number of microseconds that is not negative");
    *time = round(1e3 * json_number_value(value));
    return true;
}

static bool get_text(Reader *reader, const json_t *object, const char *key, const char **copy)
{
    const char *text = json_string_value(json_object_get(object, key));
    if (!text)
        return refuse(reader, key, "a string");
    *copy = arena_copy_string(&reader->trace->arena, text);
    return *copy || RAISE_NO_MEMORY(reader->error);
}

static bool get_name(Reader *reader, const json_t *object, char name[TRACE_NAME_CAPACITY])
{
    const char *text = json_string_value(json_object_get(object, "name"));
    if (!text || strlen(text) >= TRACE_NAME_CAPACITY)
        return refuse(reader, "name", "a short string");
    memcpy(name, text, strlen(text) + 1);
    return true;
}

static bool get_role(Reader *reader, const json_t *object, TraceRole *role)
{
    for (*role = ROLE_OTHER; *role <= ROLE_DELTA; (*role)++)
        if (has_string(object, "role", role_name(*role)))
            return true;
    return refuse(reader, "role", "other, coarse_solve or delta");
}

static bool read_codelets(Reader *reader, const json_t *list)
{
    Trace *trace = reader->trace;
    if (!json_is_array(list))
        return refuse(reader, "codelets", "a list");
    trace->codelet_count = json_array_size(list);
    trace->codelets = ARENA_NEW(&trace->arena, TraceCodelet, trace->codelet_count);
    reader->codelet_numbers = json_object();
    if (!trace->codelets || !reader->codelet_numbers)
        return RAISE_NO_MEMORY(reader->error);
    for (size_t c = 0; c < trace->codelet_count; c++) {
        TraceCodelet *codelet = &trace->codelets[c];
        const json_t *entry = json_array_get(list, c);
        if (!get_name(reader, entry, codelet->name) || !get_role(reader, entry, &codelet->role))
            return false;
        if (json_object_get(reader->codelet_numbers, codelet->name))
            return refuse(reader, "name", "different for each codelet");
        if (json_object_set_new(reader->codelet_numbers, codelet->name,
                                json_integer((json_int_t)c)) != 0)
            return RAISE_NO_MEMORY(reader->error);
    }
    return true;
}

static bool read_workers(Reader *reader, const json_t *list)
{
    Trace *trace = reader->trace;
    if (!json_is_array(list))
        return refuse(reader, "workers", "a list");
    trace->worker_count = json_array_size(list);
    trace->workers = ARENA_NEW(&trace->arena, TraceWorker, trace->worker_count);
    if (!trace->workers)
        return RAISE_NO_MEMORY(reader->error);
    for (size_t w = 0; w < trace->worker_count; w++) {
        const json_t *entry = json_array_get(list, w);
        if (!get_name(reader, entry, trace->workers[w].name) ||
            !get_number(reader, entry, "rank", &trace->workers[w].rank))
            return false;
    }
    return true;
}

static bool read_header(Reader *reader, const json_t *header)
{
    if (reader->codelet_numbers)
        return refuse(reader, "otherData", "given once");
    if (!has_string(header, "format", CHROME_FORMAT_NAME))
        return refuse_foreign(reader);
    int32_t version;
    if (!get_number(reader, header, "version", &version))
        return false;
    if (version != CHROME_FORMAT_VERSION)
        return RAISE_AT(reader->error, reader->place,
                        "the trace has format version %d, and this ddelm reads version %d; use "
                        "the ddelm that recorded it",
                        version, CHROME_FORMAT_VERSION);
    return get_number(reader, header, "tasks", &reader->announced_tasks) &&
           get_text(reader, header, "title", &reader->trace->title) &&
           get_text(reader, header, "scheduler", &reader->trace->scheduler) &&
           read_codelets(reader, json_object_get(header, "codelets")) &&
           read_workers(reader, json_object_get(header, "workers"));
}

static bool read_codelet_of(Reader *reader, const json_t *event, TraceTask *task)
{
    const char *name = json_string_value(json_object_get(event, "name"));
    const json_t *number = name ? json_object_get(reader->codelet_numbers, name) : NULL;
    if (!number)
        return refuse(reader, "name", "one of the codelets in \"otherData\"");
    task->codelet = (int32_t)json_integer_value(number);
    return has_string(event, "cat", role_name(reader->trace->codelets[task->codelet].role)) ||
           refuse(reader, "cat", "the role of the task's codelet");
}

static bool read_worker_of(Reader *reader, const json_t *event, TraceTask *task)
{
    int32_t rank;
    if (!get_number(reader, event, "tid", &task->worker) ||
        !get_number(reader, event, "pid", &rank))
        return false;
    if ((size_t)task->worker >= reader->trace->worker_count)
        return refuse(reader, "tid", "the number of a worker in \"otherData\"");
    return rank == reader->trace->workers[task->worker].rank ||
           refuse(reader, "pid", "the rank of the task's worker");
}

static bool read_edges(Reader *reader, const json_t *list, int32_t id)
{
    if (!json_is_array(list))
        return refuse(reader, "after", "a list of task ids");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *from = json_array_get(list, i);
        TraceEdge edge = {json_integer_value(from), id};
        if (!json_is_integer(from) || edge.from < 0 || edge.from >= reader->announced_tasks)
            return refuse(reader, "after", "a list of ids of this trace's tasks");
        if (!append(reader, &reader->edges, &edge, sizeof edge))
            return false;
    }
    return true;
}

static bool read_event(Reader *reader, const json_t *event)
{
    if (has_string(event, "ph", "M"))
        return true; /* it repeats the header for viewers */
    if (!has_string(event, "ph", "X"))
        return refuse(reader, "ph", "X or M");
    const json_t *arguments = json_object_get(event, "args");
    TraceTask task = {0};
    int32_t id;
    double start, duration;
    if (!read_codelet_of(reader, event, &task) || !read_worker_of(reader, event, &task) ||
        !get_nanoseconds(reader, event, "ts", &start) ||
        !get_nanoseconds(reader, event, "dur", &duration) ||
        !get_number(reader, arguments, "id", &id) ||
        !get_optional(reader, arguments, "iteration", &task.iteration) ||
        !get_optional(reader, arguments, "batch", &task.batch))
        return false;
    if (id >= reader->announced_tasks)
        return refuse(reader, "id", "less than the number of tasks");
    task.start = start / 1e9;
    task.end = (start + duration) / 1e9;
    return append(reader, &reader->tasks, &(TaskEvent){task, id}, sizeof(TaskEvent)) &&
           read_edges(reader, json_object_get(arguments, "after"), id);
}

/* Parses the next value and hands it to `use`, if there is one. */
static bool read_value(Reader *reader, bool (*use)(Reader *, const json_t *))
{
    json_stream_peek(&reader->stream);
    reader->place = reader->stream.place;
    json_t *value = json_stream_value(&reader->stream, reader->error);
    bool ok = value && (!use || use(reader, value));
    json_decref(value);
    return ok;
}

static bool read_events(Reader *reader)
{
    JsonStream *stream = &reader->stream;
    if (!reader->codelet_numbers)
        return refuse_foreign(reader);
    reader->has_events = true;
    if (!json_stream_expect(stream, '[', reader->error))
        return false;
    if (json_stream_accept(stream, ']'))
        return true;
    do {
        if (!read_value(reader, read_event))
            return false;
    } while (json_stream_accept(stream, ','));
    return json_stream_expect(stream, ']', reader->error);
}

static bool read_member(Reader *reader)
{
    JsonStream *stream = &reader->stream;
    if (json_stream_peek(stream) != '"')
        return json_stream_expect(stream, '"', reader->error);
    json_t *key = json_stream_value(stream, reader->error);
    if (!key)
        return false;
    bool is_header = strcmp(json_string_value(key), "otherData") == 0;
    bool is_events = strcmp(json_string_value(key), "traceEvents") == 0;
    json_decref(key);
    if (!json_stream_expect(stream, ':', reader->error))
        return false;
    return is_events ? read_events(reader) : read_value(reader, is_header ? read_header : NULL);
}

static bool read_document(Reader *reader)
{
    JsonStream *stream = &reader->stream;
    if (!json_stream_accept(stream, '{') || json_stream_accept(stream, '}'))
        return refuse_foreign(reader);
    do {
        if (!read_member(reader))
            return false;
    } while (json_stream_accept(stream, ','));
    if (!json_stream_expect(stream, '}', reader->error))
        return false;
    if (json_stream_peek(stream) != EOF) {
        json_stream_fail(stream, "more follows its end", reader->error);
        return false;
    }
    return reader->has_events || refuse_foreign(reader);
}

/* Moves the tasks, in the order of their ids, and the edges into the trace. */
static bool fill_trace(Reader *reader, Place file)
{
    Trace *trace = reader->trace;
    trace->task_count = reader->tasks.count;
    trace->edge_count = reader->edges.count;
    if (trace->task_count != (size_t)reader->announced_tasks)
        return RAISE_AT(reader->error, file,
                        "the trace announces %d tasks but holds %zu; record it again",
                        reader->announced_tasks, trace->task_count);
    trace->tasks = ARENA_NEW(&trace->arena, TraceTask, trace->task_count);
    trace->edges = ARENA_NEW(&trace->arena, TraceEdge, trace->edge_count);
    bool *seen = ARENA_NEW(&trace->arena, bool, trace->task_count);
    if (!trace->tasks || !trace->edges || !seen)
        return RAISE_NO_MEMORY(reader->error);
    const TaskEvent *events = reader->tasks.items;
    for (size_t t = 0; t < trace->task_count; t++) {
        if (seen[events[t].id])
            return RAISE_AT(reader->error, file, "two tasks have the id %d; record the trace again",
                            events[t].id);
        seen[events[t].id] = true;
        trace->tasks[events[t].id] = events[t].task;
    }
    if (reader->edges.items)
        memcpy(trace->edges, reader->edges.items, trace->edge_count * sizeof(TraceEdge));
    return true;
}

bool trace_read(const char *path, Trace *trace, Error *error)
{
    *trace = (Trace){0};
    Place file = {.source = path};
    Reader reader = {.place = file, .error = error, .trace = trace};
    if (!json_stream_open(&reader.stream, path, error))
        return false;
    bool ok = read_document(&reader) && fill_trace(&reader, file);
    json_stream_close(&reader.stream);
    json_decref(reader.codelet_numbers);
    free(reader.tasks.items);
    free(reader.edges.items);

    TraceIndex index = {0};
    ok = ok && trace_index(trace, path, &index, error);
    arena_free(&index.arena);
    if (!ok) {
        arena_free(&trace->arena);
        *trace = (Trace){0};
    }
    return ok;
}
