/* The tasks and messages of a run, from all ranks, on one clock. */
#ifndef DDELM_TRACE_TRACE_H
#define DDELM_TRACE_TRACE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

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

typedef enum { WORKER_CPU, WORKER_OPENCL, WORKER_KINDS } WorkerKind;

static inline WorkerKind worker_kind(const TraceWorker *worker)
{
    return strncmp(worker->name, "OpenCL", strlen("OpenCL")) == 0 ? WORKER_OPENCL : WORKER_CPU;
}

/* All times are in seconds since the solve began. */
typedef struct {
    double start, end;
} Window;

typedef struct {
    double start, end;
    int32_t codelet, worker;
    int32_t iteration; /* from 1, or TRACE_NONE outside the iterations */
    int32_t batch;     /* or TRACE_NONE */
    double submitted;
    double flops; /* 0 if it had nothing to do */
    int64_t priority;
} TraceTask;

typedef enum { COPY_MESSAGE, COPY_TO_DEVICE, COPY_FROM_DEVICE, COPY_KINDS } CopyKind;

/* A message between ranks, or a transfer between a rank's memory and its device. A message starts
 * once its data are ready and both ranks have posted it, and ends with its arrival. */
typedef struct {
    double start, end;
    double submitted; /* by the sender; of a transfer, when its task was */
    int64_t bytes;
    CopyKind kind;
    int32_t from, to; /* ranks, which are the same for a transfer */
    int32_t worker;   /* the device, or TRACE_NONE for a message */
} TraceCopy;

/* Node `to` had to wait for node `from`. The nodes are the tasks, and then the copies. A task that
 * gets another's result through copies has an edge from that task too. */
typedef struct {
    int64_t from, to;
} TraceEdge;

typedef enum {
    WAIT_RESULT, /* for one task */
    WAIT_ALL     /* for all that the rank has submitted, and then for the other ranks */
} WaitKind;

/* A time in which a rank's submitting thread had nothing to do. */
typedef struct {
    double start, end;
    WaitKind kind;
    int32_t rank;
    /* The task, or TRACE_NONE; of WAIT_ALL, the number that the ranks' waits for each other share.
     */
    int64_t subject;
} TraceWait;

typedef enum {
    TRACE_PLAN,
    TRACE_FACTOR,
    TRACE_COARSE,
    TRACE_ITERATE,
    TRACE_ESTIMATE,
    TRACE_RESULTS,
    TRACE_STAGES
} TraceStage;

typedef struct {
    double start, end;
    TraceStage stage;
    int32_t round; /* of refinement; the first solve's is 0 */
} TracePhase;

typedef struct Trace Trace;
struct Trace {
    Arena arena;       /* holds all that the trace points to */
    const char *title; /* the user's text, in UTF-8 */
    const char *scheduler;
    bool has_only_tasks; /* of format 1: no flops, submissions, copies, waits or phases */
    const Trace *whole;  /* of which this is the `part`; or NULL */
    Window part;
    TraceCodelet *codelets; /* some may have no task */
    TraceWorker *workers;   /* by rank; some may have no task */
    TraceTask *tasks;       /* in no particular order */
    TraceCopy *copies;      /* likewise */
    TraceEdge *edges;       /* likewise; acyclic, but skewed clocks may run against an edge */
    TraceWait *waits;       /* likewise */
    TracePhase *phases;     /* in order of time */
    size_t codelet_count, worker_count, task_count, copy_count, edge_count, wait_count, phase_count;
};

#endif
