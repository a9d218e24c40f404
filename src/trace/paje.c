/* Paje, for ViTE and pj_dump. A task is one pushed state, and idle time has no state. A
 * message or a transfer is a link. */
#include <inttypes.h>
#include <stdlib.h>

#include "trace/formats.h"
#include "trace/palette.h"
#include "trace/text.h"

enum {
    DEFINE_CONTAINER_TYPE,
    DEFINE_STATE_TYPE,
    DEFINE_VALUE,
    CREATE_CONTAINER,
    DESTROY_CONTAINER,
    PUSH_STATE,
    POP_STATE,
    DEFINE_LINK_TYPE,
    START_LINK,
    END_LINK,
    EVENT_KINDS
};

enum { MOST_FIELDS = 7 };

static const struct {
    const char *name, *fields[MOST_FIELDS];
} DEFINITIONS[EVENT_KINDS] = {
    [DEFINE_CONTAINER_TYPE] = {"DefineContainerType",
                               {"Alias string", "Type string", "Name string"}},
    [DEFINE_STATE_TYPE] = {"DefineStateType", {"Alias string", "Type string", "Name string"}},
    [DEFINE_VALUE] = {"DefineEntityValue",
                      {"Alias string", "Type string", "Name string", "Color color"}},
    [CREATE_CONTAINER] = {"CreateContainer",
                          {"Time date", "Alias string", "Type string", "Container string",
                           "Name string"}},
    [DESTROY_CONTAINER] = {"DestroyContainer", {"Time date", "Type string", "Name string"}},
    [PUSH_STATE] = {"PushState",
                    {"Time date", "Type string", "Container string", "Value string",
                     "TaskId string", "Iteration string", "Batch string"}},
    [POP_STATE] = {"PopState", {"Time date", "Type string", "Container string"}},
    [DEFINE_LINK_TYPE] = {"DefineLinkType",
                          {"Alias string", "Type string", "StartContainerType string",
                           "EndContainerType string", "Name string"}},
    [START_LINK] = {"StartLink",
                    {"Time date", "Type string", "Container string", "Value string", "Key string",
                     "StartContainer string", "Size string"}},
    [END_LINK] = {"EndLink",
                  {"Time date", "Type string", "Container string", "Value string", "Key string",
                   "EndContainer string"}}};

typedef struct {
    double time;
    size_t number; /* 2 s for the start of span s, and 2 s + 1 for its end; the copies follow */
} Event;

/* At equal times, a worker's events keep their order. */
static int compare_events(const void *left, const void *right)
{
    const Event *a = left, *b = right;
    if (a->time != b->time)
        return compare_times(a->time, b->time);
    return (a->number > b->number) - (a->number < b->number);
}

static void write_definitions(FILE *stream)
{
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        fprintf(stream, "%%EventDef Paje%s %d\n", DEFINITIONS[kind].name, kind);
        for (int f = 0; f < MOST_FIELDS && DEFINITIONS[kind].fields[f]; f++)
            fprintf(stream, "%% %s\n", DEFINITIONS[kind].fields[f]);
        fputs("%EndEventDef\n", stream);
    }
    fprintf(stream, "%d P 0 Run\n%d R P Rank\n%d W R Worker\n%d T W Task\n", DEFINE_CONTAINER_TYPE,
            DEFINE_CONTAINER_TYPE, DEFINE_CONTAINER_TYPE, DEFINE_STATE_TYPE);
    fprintf(stream, "%d L%d P R R Message\n%d L%d P R W Upload\n%d L%d P W R Download\n",
            DEFINE_LINK_TYPE, COPY_MESSAGE, DEFINE_LINK_TYPE, COPY_TO_DEVICE, DEFINE_LINK_TYPE,
            COPY_FROM_DEVICE);
}

/* Paje's readers lose a field that is empty. */
static void write_name(FILE *stream, const char *name)
{
    text_print(stream, name && *name ? name : "unnamed", SYNTAX_PAJE);
}

static void write_codelets(FILE *stream, const Trace *trace)
{
    for (size_t c = 0; c < trace->codelet_count; c++) {
        Channels colour = colour_channels(codelet_colour(&trace->codelets[c]));
        fprintf(stream, "%d c%zu T \"", DEFINE_VALUE, c);
        write_name(stream, trace->codelets[c].name);
        fprintf(stream, "\" \"%.3f %.3f %.3f\"\n", colour.red, colour.green, colour.blue);
    }
}

static void create_containers(FILE *stream, const Trace *trace)
{
    fprintf(stream, "%d 0 p P 0 \"", CREATE_CONTAINER);
    write_name(stream, trace->title);
    fputs("\"\n", stream);
    for (size_t w = 0; w < trace->worker_count; w++) {
        int rank = trace->workers[w].rank;
        if (worker_starts_rank(trace, w))
            fprintf(stream, "%d 0 r%d R p \"rank %d\"\n", CREATE_CONTAINER, rank, rank);
        /* pj_dump shows a state's container by its name alone. */
        fprintf(stream, "%d 0 w%zu W r%d \"rank %d ", CREATE_CONTAINER, w, rank, rank);
        write_name(stream, trace->workers[w].name);
        fputs("\"\n", stream);
    }
}

static void destroy_containers(FILE *stream, const Trace *trace, double time)
{
    for (size_t w = 0; w < trace->worker_count; w++)
        fprintf(stream, "%d %.9f W w%zu\n", DESTROY_CONTAINER, time, w);
    for (size_t w = 0; w < trace->worker_count; w++)
        if (worker_starts_rank(trace, w))
            fprintf(stream, "%d %.9f R r%d\n", DESTROY_CONTAINER, time, trace->workers[w].rank);
    fprintf(stream, "%d %.9f P p\n", DESTROY_CONTAINER, time);
}

static void write_link(FILE *stream, const Trace *trace, Event event)
{
    size_t node = event.number / 2;
    const TraceCopy *copy = &trace->copies[node - trace->task_count];
    bool starts = event.number % 2 == 0;
    bool is_at_device = copy->kind == (starts ? COPY_FROM_DEVICE : COPY_TO_DEVICE);
    int32_t rank = starts ? copy->from : copy->to;
    fprintf(stream, "%d %.9f L%d p %s %zu %c%" PRId32, starts ? START_LINK : END_LINK, event.time,
            (int)copy->kind, copy_name(copy->kind), node, is_at_device ? 'w' : 'r',
            is_at_device ? copy->worker : rank);
    if (starts)
        fprintf(stream, " %" PRId64, copy->bytes);
    fputc('\n', stream);
}

static void write_state(FILE *stream, const TraceIndex *index, Event event)
{
    const Span *span = &index->spans[event.number / 2];
    const TraceTask *task = &index->trace->tasks[span->task];
    if (event.number % 2 == 0)
        fprintf(stream, "%d %.9f T w%" PRId32 " c%" PRId32 " %zu %" PRId32 " %" PRId32 "\n",
                PUSH_STATE, event.time, task->worker, task->codelet, span->task, task->iteration,
                task->batch);
    else
        fprintf(stream, "%d %.9f T w%" PRId32 "\n", POP_STATE, event.time, task->worker);
}

bool paje_write(FILE *stream, TraceIndex *index, Error *error)
{
    const Trace *trace = index->trace;
    size_t event_count = 2 * index->node_count;
    Event *events = ARENA_NEW(&index->arena, Event, event_count);
    if (!events)
        return RAISE_NO_MEMORY(error);
    for (size_t n = 0; n < index->node_count; n++) {
        bool is_span = is_task(trace, n);
        events[2 * n] = (Event){is_span ? index->spans[n].start : index->nodes[n].start, 2 * n};
        events[2 * n + 1] = (Event){is_span ? index->spans[n].end : index->nodes[n].end, 2 * n + 1};
    }
    qsort(events, event_count, sizeof(Event), compare_events);

    write_definitions(stream);
    write_codelets(stream, trace);
    create_containers(stream, trace);
    for (size_t e = 0; e < event_count; e++)
        if (is_task(trace, events[e].number / 2))
            write_state(stream, index, events[e]);
        else
            write_link(stream, trace, events[e]);
    /* A little later, because pj_dump drops empty states at the very end of their container. */
    destroy_containers(stream, trace, (event_count > 0 ? events[event_count - 1].time : 0) + 1e-6);
    return true;
}
