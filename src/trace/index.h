/* A trace, checked and put in the orders that its users need: by dependency and by worker. */
#ifndef DDELM_TRACE_INDEX_H
#define DDELM_TRACE_INDEX_H

#include "base/error.h"
#include "trace/trace.h"

/* When a task held its worker. A device may start a task before the last one has ended: the span
 * then starts later than the task, so that a worker's spans never overlap. */
typedef struct {
    double start, end;
    size_t task;
    int32_t worker;
} Span;

/* What tasks and copies have in common. */
typedef struct {
    double start, end, submitted;
    size_t rank; /* that submitted it, by its place in `rank_numbers` */
} Node;

typedef struct {
    const Trace *trace;
    Arena arena; /* holds these arrays, and its user's too */

    Node *nodes; /* the tasks, and then the copies */
    size_t node_count;
    /* Node n waited for predecessors[first_predecessor[n] .. first_predecessor[n + 1]). */
    size_t *first_predecessor, *predecessors;
    size_t *order; /* each node comes after its predecessors */

    /* Worker w has spans[first_span[w] .. first_span[w + 1]), in order of time. */
    size_t *first_span;
    Span *spans;

    double start, end; /* of the first task, and of the last; or of the trace's part */
    int32_t iterations;
    size_t ranks;
    int *rank_numbers; /* ascending */
} TraceIndex;

/* An inconsistent trace is bad input at `source`. Free index->arena, after a failure too. */
bool trace_index(const Trace *trace, const char *source, TraceIndex *index, Error *error);

/* The place of a rank in `rank_numbers`, or `ranks` if it has no worker. */
size_t index_rank(const TraceIndex *index, int rank);

static inline double node_seconds(const TraceIndex *index, size_t node)
{
    return index->nodes[node].end - index->nodes[node].start;
}

static inline bool is_task(const Trace *trace, size_t node)
{
    return node < trace->task_count;
}

static inline bool is_message(const Trace *trace, size_t node)
{
    return !is_task(trace, node) && trace->copies[node - trace->task_count].kind == COPY_MESSAGE;
}

static inline bool worker_starts_rank(const Trace *trace, size_t worker)
{
    return worker == 0 || trace->workers[worker].rank != trace->workers[worker - 1].rank;
}

static inline int compare_times(double a, double b)
{
    return (a > b) - (a < b);
}

#endif
