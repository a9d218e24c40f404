#include "trace/index.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Its nanoseconds still fit in 64 bits. */
static const double LATEST_SECOND = 1e9;

static bool is_index(int64_t value, size_t count)
{
    return value >= 0 && (uint64_t)value < count;
}

static const char *task_fault(const Trace *trace, const TraceTask *task)
{
    if (!is_index(task->codelet, trace->codelet_count))
        return "has an unknown codelet";
    if (!is_index(task->worker, trace->worker_count))
        return "has an unknown worker";
    if (!(task->start >= 0 && task->start <= LATEST_SECOND && task->end <= LATEST_SECOND))
        return "has a time that is negative, too large or not a number";
    if (task->end < task->start)
        return "ends before it starts";
    if (task->iteration < TRACE_NONE || task->batch < TRACE_NONE)
        return "has a negative iteration or batch";
    return NULL;
}

static bool check_entries(const Trace *trace, Place place, Error *error)
{
    for (size_t w = 0; w < trace->worker_count; w++)
        if (trace->workers[w].rank < (w > 0 ? trace->workers[w - 1].rank : 0))
            return RAISE_AT(error, place, "worker %zu has a rank that is negative or out of order",
                            w);
    for (size_t t = 0; t < trace->task_count; t++) {
        const char *fault = task_fault(trace, &trace->tasks[t]);
        if (fault)
            return RAISE_AT(error, place, "task %zu %s", t, fault);
    }
    for (size_t e = 0; e < trace->edge_count; e++) {
        TraceEdge edge = trace->edges[e];
        if (!is_index(edge.from, trace->task_count) || !is_index(edge.to, trace->task_count))
            return RAISE_AT(error, place,
                            "task %" PRId64 " waits for task %" PRId64
                            ", but the trace has only %zu tasks",
                            edge.to, edge.from, trace->task_count);
    }
    return true;
}

static void group_predecessors(TraceIndex *index)
{
    const Trace *trace = index->trace;
    size_t *first = index->first_predecessor;
    for (size_t e = 0; e < trace->edge_count; e++)
        first[trace->edges[e].to]++;
    for (size_t t = 0; t < trace->task_count; t++)
        first[t + 1] += first[t];
    for (size_t e = trace->edge_count; e-- > 0;)
        index->predecessors[--first[trace->edges[e].to]] = (size_t)trace->edges[e].from;
}

/* Kahn's algorithm, from the last tasks backwards. False if there is a cycle. */
static bool order_tasks(TraceIndex *index, size_t *successors_left)
{
    const Trace *trace = index->trace;
    for (size_t e = 0; e < trace->edge_count; e++)
        successors_left[trace->edges[e].from]++;
    size_t unplaced = trace->task_count;
    for (size_t t = 0; t < trace->task_count; t++)
        if (successors_left[t] == 0)
            index->order[--unplaced] = t;
    for (size_t i = trace->task_count; i > unplaced; i--) {
        size_t task = index->order[i - 1];
        for (size_t p = index->first_predecessor[task]; p < index->first_predecessor[task + 1]; p++)
            if (--successors_left[index->predecessors[p]] == 0)
                index->order[--unplaced] = index->predecessors[p];
    }
    return unplaced == 0;
}

static int compare_spans(const void *left, const void *right)
{
    const Span *a = left, *b = right;
    if (a->worker != b->worker)
        return a->worker < b->worker ? -1 : 1;
    if (a->start != b->start)
        return compare_times(a->start, b->start);
    if (a->end != b->end)
        return compare_times(a->end, b->end);
    return (a->task > b->task) - (a->task < b->task);
}

static void lay_out_spans(TraceIndex *index)
{
    const Trace *trace = index->trace;
    for (size_t t = 0; t < trace->task_count; t++) {
        const TraceTask *task = &trace->tasks[t];
        index->spans[t] = (Span){task->start, task->end, t, task->worker};
        index->first_span[task->worker + 1]++;
    }
    qsort(index->spans, trace->task_count, sizeof(Span), compare_spans);
    for (size_t w = 0; w < trace->worker_count; w++) {
        index->first_span[w + 1] += index->first_span[w];
        for (size_t s = index->first_span[w] + 1; s < index->first_span[w + 1]; s++) {
            Span *span = &index->spans[s];
            span->start = fmax(span->start, index->spans[s - 1].end);
            span->end = fmax(span->end, span->start);
        }
    }
}

static void measure_extent(TraceIndex *index)
{
    const Trace *trace = index->trace;
    for (size_t t = 0; t < trace->task_count; t++) {
        const TraceTask *task = &trace->tasks[t];
        index->start = t == 0 ? task->start : fmin(index->start, task->start);
        index->end = fmax(index->end, task->end);
        if (task->iteration > index->iterations)
            index->iterations = task->iteration;
    }
    for (size_t w = 0; w < trace->worker_count; w++)
        index->ranks += worker_starts_rank(trace, w);
}

bool trace_index(const Trace *trace, const char *source, TraceIndex *index, Error *error)
{
    *index = (TraceIndex){.trace = trace};
    Place place = {.source = source};
    if (!check_entries(trace, place, error))
        return false;

    Arena *arena = &index->arena;
    index->first_predecessor = ARENA_NEW(arena, size_t, trace->task_count + 1);
    index->predecessors = ARENA_NEW(arena, size_t, trace->edge_count);
    index->order = ARENA_NEW(arena, size_t, trace->task_count);
    index->first_span = ARENA_NEW(arena, size_t, trace->worker_count + 1);
    index->spans = ARENA_NEW(arena, Span, trace->task_count);
    size_t *successors_left = ARENA_NEW(arena, size_t, trace->task_count);
    if (!index->first_predecessor || !index->predecessors || !index->order || !index->first_span ||
        !index->spans || !successors_left)
        return RAISE_NO_MEMORY(error);

    group_predecessors(index);
    if (!order_tasks(index, successors_left))
        return RAISE_AT(error, place, "the tasks wait for each other in a cycle");
    lay_out_spans(index);
    measure_extent(index);
    return true;
}
