#include "trace/index.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/order.h"

/* Its nanoseconds still fit in 64 bits. */
static const double LATEST_SECOND = 1e9;
/* Far beyond any run's, and small enough for sums and rates. */
static const double MOST_FLOPS = 1e18;
static const int64_t MOST_BYTES = INT64_C(1) << 48;

static bool is_index(int64_t value, size_t count)
{
    return value >= 0 && (uint64_t)value < count;
}

static const char *time_fault(double start, double end, double submitted)
{
    if (!(start >= 0 && start <= LATEST_SECOND && end <= LATEST_SECOND && submitted >= 0 &&
          submitted <= LATEST_SECOND))
        return "has a time that is negative, too large or not a number";
    if (end < start)
        return "ends before it starts";
    return submitted > start ? "starts before it was submitted" : NULL;
}

static const char *task_fault(const Trace *trace, const TraceTask *task)
{
    if (!is_index(task->codelet, trace->codelet_count))
        return "has an unknown codelet";
    if (!is_index(task->worker, trace->worker_count))
        return "has an unknown worker";
    if (!(task->flops >= 0 && task->flops <= MOST_FLOPS))
        return "has flops that are negative or too many";
    if (task->iteration < TRACE_NONE || task->batch < TRACE_NONE)
        return "has a negative iteration or batch";
    return time_fault(task->start, task->end, task->submitted);
}

static int compare_ranks(const void *left, const void *right)
{
    return ORDER(*(const int *)left, *(const int *)right);
}

size_t index_rank(const TraceIndex *index, int rank)
{
    const int *found =
        bsearch(&rank, index->rank_numbers, index->ranks, sizeof rank, compare_ranks);
    return found ? (size_t)(found - index->rank_numbers) : index->ranks;
}

static const char *copy_fault(const TraceIndex *index, const TraceCopy *copy)
{
    const Trace *trace = index->trace;
    if (index_rank(index, copy->from) == index->ranks ||
        index_rank(index, copy->to) == index->ranks)
        return "has an unknown rank";
    if (copy->kind != COPY_MESSAGE &&
        !(is_index(copy->worker, trace->worker_count) &&
          trace->workers[copy->worker].rank == copy->from && copy->from == copy->to))
        return "has a device that is not of its rank";
    if (copy->bytes < 0 || copy->bytes > MOST_BYTES)
        return "has a size that is negative or too large";
    return time_fault(copy->start, copy->end, copy->submitted);
}

static const char *wait_fault(const TraceIndex *index, const TraceWait *wait)
{
    const Trace *trace = index->trace;
    if (index_rank(index, wait->rank) == index->ranks)
        return "has an unknown rank";
    if (wait->kind == WAIT_RESULT && wait->subject != TRACE_NONE &&
        !is_index(wait->subject, trace->task_count))
        return "is for an unknown task";
    return time_fault(wait->start, wait->end, 0);
}

static const char *phase_fault(const TracePhase *phase, double earliest)
{
    return phase->start < earliest ? "starts before the last has ended"
                                   : time_fault(phase->start, phase->end, 0);
}

static bool list_ranks(TraceIndex *index, Place place, Error *error)
{
    const Trace *trace = index->trace;
    index->rank_numbers = ARENA_NEW(&index->arena, int, trace->worker_count);
    if (!index->rank_numbers)
        return RAISE_NO_MEMORY(error);
    for (size_t w = 0; w < trace->worker_count; w++) {
        if (trace->workers[w].rank < (w > 0 ? trace->workers[w - 1].rank : 0))
            return RAISE_AT(error, place, "worker %zu has a rank that is negative or out of order",
                            w);
        if (worker_starts_rank(trace, w))
            index->rank_numbers[index->ranks++] = trace->workers[w].rank;
    }
    return true;
}

static bool is_sound(const char *fault, const char *noun, size_t number, Place place, Error *error)
{
    return !fault || RAISE_AT(error, place, "%s %zu %s", noun, number, fault);
}

static bool check_entries(const TraceIndex *index, Place place, Error *error)
{
    const Trace *trace = index->trace;
    bool sound = true;
    for (size_t t = 0; sound && t < trace->task_count; t++)
        sound = is_sound(task_fault(trace, &trace->tasks[t]), "task", t, place, error);
    for (size_t c = 0; sound && c < trace->copy_count; c++)
        sound = is_sound(copy_fault(index, &trace->copies[c]),
                         trace->copies[c].kind == COPY_MESSAGE ? "message" : "transfer",
                         trace->task_count + c, place, error);
    for (size_t w = 0; sound && w < trace->wait_count; w++)
        sound = is_sound(wait_fault(index, &trace->waits[w]), "wait", w, place, error);
    for (size_t p = 0; sound && p < trace->phase_count; p++)
        sound = is_sound(phase_fault(&trace->phases[p], p > 0 ? trace->phases[p - 1].end : 0),
                         "phase", p, place, error);
    for (size_t e = 0; sound && e < trace->edge_count; e++) {
        TraceEdge edge = trace->edges[e];
        if (!is_index(edge.from, index->node_count) || !is_index(edge.to, index->node_count))
            return RAISE_AT(error, place,
                            "%" PRId64 " waits for %" PRId64
                            ", but the trace has only %zu tasks, messages and transfers",
                            edge.to, edge.from, index->node_count);
    }
    return sound;
}

static void list_nodes(TraceIndex *index)
{
    const Trace *trace = index->trace;
    Node *node = index->nodes;
    for (size_t t = 0; t < trace->task_count; t++) {
        const TraceTask *task = &trace->tasks[t];
        *node++ = (Node){task->start, task->end, task->submitted,
                         index_rank(index, trace->workers[task->worker].rank)};
    }
    for (size_t c = 0; c < trace->copy_count; c++) {
        const TraceCopy *copy = &trace->copies[c];
        *node++ = (Node){copy->start, copy->end, copy->submitted, index_rank(index, copy->from)};
    }
}

static void group_predecessors(TraceIndex *index)
{
    const Trace *trace = index->trace;
    size_t *first = index->first_predecessor;
    for (size_t e = 0; e < trace->edge_count; e++)
        first[trace->edges[e].to]++;
    for (size_t n = 0; n < index->node_count; n++)
        first[n + 1] += first[n];
    for (size_t e = trace->edge_count; e-- > 0;)
        index->predecessors[--first[trace->edges[e].to]] = (size_t)trace->edges[e].from;
}

/* Kahn's algorithm, from the last nodes backwards. False if there is a cycle. */
static bool order_nodes(TraceIndex *index, size_t *successors_left)
{
    const Trace *trace = index->trace;
    for (size_t e = 0; e < trace->edge_count; e++)
        successors_left[trace->edges[e].from]++;
    size_t unplaced = index->node_count;
    for (size_t n = 0; n < index->node_count; n++)
        if (successors_left[n] == 0)
            index->order[--unplaced] = n;
    for (size_t i = index->node_count; i > unplaced; i--) {
        size_t node = index->order[i - 1];
        for (size_t p = index->first_predecessor[node]; p < index->first_predecessor[node + 1]; p++)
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
    int32_t first_iteration = INT32_MAX;
    for (size_t t = 0; t < trace->task_count; t++) {
        const TraceTask *task = &trace->tasks[t];
        index->start = t == 0 ? task->start : fmin(index->start, task->start);
        index->end = fmax(index->end, task->end);
        if (task->iteration > index->iterations)
            index->iterations = task->iteration;
        if (task->iteration >= 1 && task->iteration < first_iteration)
            first_iteration = task->iteration;
    }
    if (!trace->whole)
        return;
    index->start = trace->part.start;
    index->end = trace->part.end;
    if (index->iterations > 0)
        index->iterations -= first_iteration - 1;
}

bool trace_index(const Trace *trace, const char *source, TraceIndex *index, Error *error)
{
    size_t count = trace->task_count + trace->copy_count;
    *index = (TraceIndex){.trace = trace, .node_count = count};
    Place place = {.source = source};
    if (!list_ranks(index, place, error) || !check_entries(index, place, error))
        return false;

    Arena *arena = &index->arena;
    index->nodes = ARENA_NEW(arena, Node, count);
    index->first_predecessor = ARENA_NEW(arena, size_t, count + 1);
    index->predecessors = ARENA_NEW(arena, size_t, trace->edge_count);
    index->order = ARENA_NEW(arena, size_t, count);
    index->first_span = ARENA_NEW(arena, size_t, trace->worker_count + 1);
    index->spans = ARENA_NEW(arena, Span, trace->task_count);
    size_t *successors_left = ARENA_NEW(arena, size_t, count);
    if (!index->nodes || !index->first_predecessor || !index->predecessors || !index->order ||
        !index->first_span || !index->spans || !successors_left)
        return RAISE_NO_MEMORY(error);

    list_nodes(index);
    group_predecessors(index);
    if (!order_nodes(index, successors_left))
        return RAISE_AT(error, place, "the tasks wait for each other in a cycle");
    lay_out_spans(index);
    measure_extent(index);
    return true;
}
