/* Reads what chrome_write.c wrote, also after a JSON tool has reformatted it or sorted its events.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "trace/files.h"
#include "trace/formats.h"
#include "trace/json_stream.h"

/* Grows with what the file holds, not with what its header claims. */
typedef struct {
    void *items;
    size_t count, capacity;
} List;

/* The events of one kind, as they came. */
typedef struct {
    const char *noun; /* in the plural, as in the header */
    size_t item_size;
    int32_t announced;
    List items, places; /* int32_t: where each item goes */
} Events;

typedef struct {
    JsonStream stream;
    Place place; /* of the value in hand */
    Error *error;
    Trace *trace;
    json_t *codelet_numbers; /* by name; NULL before the header */
    bool has_events;
    Events tasks, copies, waits, phases;
    List edges;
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

static bool get_time(Reader *reader, const json_t *object, const char *key, double *seconds)
{
    double nanoseconds;
    if (!get_nanoseconds(reader, object, key, &nanoseconds))
        return false;
    *seconds = nanoseconds / 1e9;
    return true;
}

/* The event has its start, and `holder` its duration. */
static bool get_times(Reader *reader, const json_t *event, const json_t *holder, double *start,
                      double *end)
{
    double duration;
    if (!get_nanoseconds(reader, event, "ts", start) ||
        !get_nanoseconds(reader, holder, "dur", &duration))
        return false;
    *end = (*start + duration) / 1e9;
    *start /= 1e9;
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
    if (version < 1 || version > CHROME_FORMAT_VERSION)
        return RAISE_AT(reader->error, reader->place,
                        "the trace has format version %d, and this ddelm reads 1 to %d; use "
                        "the ddelm that recorded it",
                        version, CHROME_FORMAT_VERSION);
    reader->trace->has_only_tasks = version == 1;
    Events *kinds[] = {&reader->tasks, &reader->copies, &reader->waits, &reader->phases};
    for (size_t k = 0; k < (version == 1 ? 1 : COUNT_OF(kinds)); k++)
        if (!get_number(reader, header, kinds[k]->noun, &kinds[k]->announced))
            return false;
    return get_text(reader, header, "title", &reader->trace->title) &&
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

/* From the `count` nodes that start at `first`. */
static bool read_edges(Reader *reader, const json_t *arguments, const char *key, int64_t first,
                       int64_t count, int32_t id)
{
    const char *expected = first == 0 ? "a list of ids of this trace's tasks"
                                      : "a list of ids of this trace's messages and transfers";
    const json_t *list = json_object_get(arguments, key);
    if (!json_is_array(list))
        return refuse(reader, key, expected);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *from = json_array_get(list, i);
        TraceEdge edge = {json_integer_value(from), id};
        if (!json_is_integer(from) || edge.from < first || edge.from >= first + count)
            return refuse(reader, key, expected);
        if (!append(reader, &reader->edges, &edge, sizeof edge))
            return false;
    }
    return true;
}

static bool read_links(Reader *reader, const json_t *arguments, int32_t id, double *submitted)
{
    int32_t tasks = reader->tasks.announced;
    return read_edges(reader, arguments, "after", 0, tasks, id) &&
           (reader->trace->has_only_tasks ||
            (read_edges(reader, arguments, "copies", tasks, reader->copies.announced, id) &&
             get_time(reader, arguments, "submitted", submitted)));
}

static bool keep(Reader *reader, Events *events, int32_t place, const void *item)
{
    if (place < 0 || place >= events->announced)
        return refuse(reader, "id", "within the numbers in \"otherData\"");
    return append(reader, &events->places, &place, sizeof place) &&
           append(reader, &events->items, item, events->item_size);
}

static bool read_label(Reader *reader, const json_t *arguments, TraceTask *task)
{
    int32_t priority;
    const json_t *flops = json_object_get(arguments, "flops");
    if (!json_is_number(flops))
        return refuse(reader, "flops", "a number");
    if (!get_number(reader, arguments, "priority", &priority))
        return false;
    task->flops = json_number_value(flops);
    task->priority = priority;
    return true;
}

static bool read_task(Reader *reader, const json_t *event)
{
    const json_t *arguments = json_object_get(event, "args");
    TraceTask task = {0};
    int32_t id;
    return read_codelet_of(reader, event, &task) && read_worker_of(reader, event, &task) &&
           get_times(reader, event, event, &task.start, &task.end) &&
           get_number(reader, arguments, "id", &id) &&
           get_optional(reader, arguments, "iteration", &task.iteration) &&
           get_optional(reader, arguments, "batch", &task.batch) &&
           (reader->trace->has_only_tasks || read_label(reader, arguments, &task)) &&
           read_links(reader, arguments, id, &task.submitted) &&
           keep(reader, &reader->tasks, id, &task);
}

static bool read_copy(Reader *reader, const json_t *event, int32_t id, Window times)
{
    const json_t *arguments = json_object_get(event, "args");
    const json_t *bytes = json_object_get(arguments, "bytes");
    TraceCopy copy = {times.start, times.end, .bytes = json_integer_value(bytes)};
    while (copy.kind < COPY_KINDS && !has_string(event, "name", copy_name(copy.kind)))
        copy.kind++;
    if (copy.kind == COPY_KINDS)
        return refuse(reader, "name", "message, to_device or from_device");
    if (!json_is_integer(bytes))
        return refuse(reader, "bytes", "a whole number");
    return get_number(reader, arguments, "from", &copy.from) &&
           get_number(reader, event, "pid", &copy.to) &&
           get_optional(reader, arguments, "worker", &copy.worker) &&
           read_links(reader, arguments, id, &copy.submitted) &&
           keep(reader, &reader->copies, id - reader->tasks.announced, &copy);
}

static bool read_wait(Reader *reader, const json_t *event, int32_t id, Window times)
{
    const json_t *arguments = json_object_get(event, "args");
    bool is_for_all = has_string(event, "name", wait_name(WAIT_ALL));
    if (!is_for_all && !has_string(event, "name", wait_name(WAIT_RESULT)))
        return refuse(reader, "name", "result or all");
    int32_t rank, subject;
    return get_number(reader, event, "pid", &rank) &&
           (is_for_all ? get_number(reader, arguments, "meeting", &subject)
                       : get_optional(reader, arguments, "task", &subject)) &&
           keep(reader, &reader->waits, id,
                &(TraceWait){times.start, times.end, is_for_all ? WAIT_ALL : WAIT_RESULT, rank,
                             subject});
}

static bool read_phase(Reader *reader, const json_t *event, int32_t id, Window times)
{
    TracePhase phase = {times.start, times.end, .stage = TRACE_PLAN};
    while (phase.stage < TRACE_STAGES && !has_string(event, "name", stage_name(phase.stage)))
        phase.stage++;
    if (phase.stage == TRACE_STAGES)
        return refuse(reader, "name", "plan, factor, coarse, iterate, estimate or results");
    return get_number(reader, json_object_get(event, "args"), "round", &phase.round) &&
           keep(reader, &reader->phases, id, &phase);
}

static bool read_stretch(Reader *reader, const json_t *event)
{
    int32_t id;
    Window times;
    if (!get_number(reader, event, "id", &id) ||
        !get_times(reader, event, json_object_get(event, "args"), &times.start, &times.end))
        return false;
    if (has_string(event, "cat", "copy"))
        return read_copy(reader, event, id, times);
    if (has_string(event, "cat", "wait"))
        return read_wait(reader, event, id, times);
    if (has_string(event, "cat", "phase"))
        return read_phase(reader, event, id, times);
    return refuse(reader, "cat", "copy, wait or phase");
}

/* M and e events only repeat, for viewers, what the header and the b events say. */
static bool read_event(Reader *reader, const json_t *event)
{
    if (has_string(event, "ph", "X"))
        return read_task(reader, event);
    if (reader->trace->has_only_tasks)
        return has_string(event, "ph", "M") || refuse(reader, "ph", "X or M");
    if (has_string(event, "ph", "b"))
        return read_stretch(reader, event);
    return has_string(event, "ph", "e") || has_string(event, "ph", "M") ||
           refuse(reader, "ph", "X, b, e or M");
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

/* The items in the order of their ids, which start at `first_id`. NULL on an error. */
static void *put_in_order(Reader *reader, const Events *events, size_t first_id, size_t *count)
{
    Place file = {.source = reader->place.source};
    *count = events->items.count;
    if (*count != (size_t)events->announced) {
        error_set_at(reader->error, file,
                     "the trace announces %d %s but holds %zu; record it again", events->announced,
                     events->noun, *count);
        return NULL;
    }
    size_t size = events->item_size;
    char *ordered = arena_allocate(&reader->trace->arena, *count, size);
    bool *seen = ARENA_NEW(&reader->trace->arena, bool, *count);
    if (!ordered || !seen) {
        (void)RAISE_NO_MEMORY(reader->error);
        return NULL;
    }
    for (size_t i = 0; i < *count; i++) {
        size_t place = (size_t)((const int32_t *)events->places.items)[i];
        if (seen[place]) {
            error_set_at(reader->error, file, "two %s have the id %zu; record the trace again",
                         events->noun, first_id + place);
            return NULL;
        }
        seen[place] = true;
        memcpy(ordered + place * size, (const char *)events->items.items + i * size, size);
    }
    return ordered;
}

static bool fill_trace(Reader *reader)
{
    Trace *trace = reader->trace;
    trace->tasks = put_in_order(reader, &reader->tasks, 0, &trace->task_count);
    trace->copies = put_in_order(reader, &reader->copies, trace->task_count, &trace->copy_count);
    trace->waits = put_in_order(reader, &reader->waits, 0, &trace->wait_count);
    trace->phases = put_in_order(reader, &reader->phases, 0, &trace->phase_count);
    trace->edge_count = reader->edges.count;
    trace->edges =
        arena_copy(&trace->arena, reader->edges.items, trace->edge_count, sizeof(TraceEdge));
    return (trace->tasks && trace->copies && trace->waits && trace->phases && trace->edges) ||
           RAISE_NO_MEMORY(reader->error);
}

static void free_events(Events *events)
{
    free(events->items.items);
    free(events->places.items);
}

bool trace_read(const char *path, Trace *trace, Error *error)
{
    *trace = (Trace){0};
    Reader reader = {.place = {.source = path},
                     .error = error,
                     .trace = trace,
                     .tasks = {.noun = "tasks", .item_size = sizeof(TraceTask)},
                     .copies = {.noun = "copies", .item_size = sizeof(TraceCopy)},
                     .waits = {.noun = "waits", .item_size = sizeof(TraceWait)},
                     .phases = {.noun = "phases", .item_size = sizeof(TracePhase)}};
    if (!json_stream_open(&reader.stream, path, error))
        return false;
    bool ok = read_document(&reader) && fill_trace(&reader);
    json_stream_close(&reader.stream);
    json_decref(reader.codelet_numbers);
    free_events(&reader.tasks);
    free_events(&reader.copies);
    free_events(&reader.waits);
    free_events(&reader.phases);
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
