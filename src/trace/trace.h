/* The tasks of a run, from all ranks, on one clock. */
#ifndef DDELM_TRACE_TRACE_H
#define DDELM_TRACE_TRACE_H

#include <stdint.h>

#include "base/arena.h"

enum { TRACE_NAME_CAPACITY = 48, TRACE_NONE = -1 };

/* What a codelet means to the overlap of the coarse solve with the subdomains' work. */
typedef enum { ROLE_OTHER, ROLE_COARSE_SOLVE, ROLE_DELTA } TraceRole;

typedef struct {
    char name[TRACE_NAME_CAPACITY];
    TraceRole role;
} TraceCodelet;

typedef struct {
    char name[TRACE_NAME_CAPACITY]; /* such as "CPU 0" or "OpenCL 0" */
    int rank;
} TraceWorker;

typedef struct {
    double start, end; /* seconds since the solve began */
    int32_t codelet, worker;
    int32_t iteration; /* from 1, or TRACE_NONE outside the iterations */
    int32_t batch;     /* or TRACE_NONE */
} TraceTask;

/* Task `to` had to wait for task `from`: on its own rank, or through a message. */
typedef struct {
    int64_t from, to;
} TraceEdge;

typedef struct {
    Arena arena;       /* holds all that the trace points to */
    const char *title; /* the user's text, in UTF-8 */
    const char *scheduler;
    TraceCodelet *codelets; /* some may have no task */
    TraceWorker *workers;   /* by rank; some may have no task */
    TraceTask *tasks;       /* in no particular order */
    TraceEdge *edges;       /* likewise; acyclic, but skewed clocks may run against an edge */
    size_t codelet_count, worker_count, task_count, edge_count;
} Trace;

#endif
