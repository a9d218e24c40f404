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

typedef struct {
    const Trace *trace;
    Arena arena; /* holds these arrays, and its user's too */

    /* Task t waited for predecessors[first_predecessor[t] .. first_predecessor[t + 1]). */
    size_t *first_predecessor, *predecessors;
    size_t *order; /* each task comes after its predecessors */

    /* Worker w has spans[first_span[w] .. first_span[w + 1]), in order of time. */
    size_t *first_span;
    Span *spans;

    double start, end; /* of the first task, and of the last */
    int32_t iterations;
    size_t ranks;
} TraceIndex;

/* An inconsistent trace is bad input at `source`. Free index->arena, after a failure too. */
bool trace_index(const Trace *trace, const char *source, TraceIndex *index, Error *error);

static inline bool worker_starts_rank(const Trace *trace, size_t worker)
{
    return worker == 0 || trace->workers[worker].rank != trace->workers[worker - 1].rank;
}

static inline int compare_times(double a, double b)
{
    return (a > b) - (a < b);
}

#endif
