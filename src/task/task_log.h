/* This rank's part of a trace. The dependencies are worked out from the tasks' buffers, by StarPU's
 * own rule, since StarPU tells them only through FxT. Only the submitting thread adds to a log,
 * but for its transfers. Times are on the clock. */
#ifndef DDELM_TASK_TASK_LOG_H
#define DDELM_TASK_TASK_LOG_H

#include <stdatomic.h>

#include "task/buffer.h"
#include "trace/trace.h"

enum { MAX_CODELETS = 256 };

/* A task by its number, or a received message as -1 - its number. */
typedef int64_t LogNode;

typedef struct {
    int64_t tag, bytes;
    int32_t peer;
    int32_t has_source;
    LogNode source; /* of a sent message's data */
    double posted, finished;
    void *owner; /* for the function that learns of its end */
} LogMessage;

/* A task's use of a buffer. */
typedef struct {
    uintptr_t home;
    int64_t task;
    bool reads, has_source;
    LogNode source; /* of what it reads */
} LogUse;

typedef struct {
    uintptr_t home; /* of the buffer, or 0 between two devices */
    double start, end;
    int64_t bytes;
    unsigned from, to; /* StarPU's memory nodes */
} LogTransfer;

typedef struct {
    void *items;
    size_t count, capacity;
} LogList;

typedef struct {
    int64_t serial; /* buffers outlive logs, and must know which one their notes refer to */
    TraceCodelet codelets[MAX_CODELETS];
    int codelet_count;
    Arena records;          /* they stay in place, for the workers to fill in */
    LogList tasks;          /* TraceTask *, with StarPU's number for the worker */
    LogList edges;          /* TraceEdge between LogNodes */
    LogList sent, received; /* LogMessage *, in `records` */
    LogList reads;
    LogList uses;       /* LogUse, if `has_devices` */
    LogList transfers;  /* LogTransfer; see transfers.h */
    LogList waits;      /* TraceWait, without ranks */
    LogList results;    /* int64_t: the tasks that report to the submitting thread */
    LogList phases;     /* TracePhase */
    size_t next_result; /* the first that the thread has not waited for */
    int64_t meetings;
    int round; /* of refinement */
    bool has_devices;
    int iteration_offset;  /* the iterations of earlier solves, so that the numbers keep rising */
    bool hides_iterations; /* the tasks now added belong to no iteration of a solution */
    atomic_bool out_of_memory;
} TaskLog;

/* NULL if there is no memory. */
TaskLog *task_log_create(void);
void task_log_destroy(TaskLog *log);

/* Adds a task, whose worker and times are yet to be filled in. NULL if there is no memory. */
TraceTask *task_log_add(TaskLog *log, const char *name, TraceRole role, int iteration, int batch);
/* A buffer of the task last added. */
void task_log_access(TaskLog *log, Buffer *buffer, enum starpu_data_access_mode mode);
/* The task last added reports to the submitting thread, which waits for such results in order. */
void task_log_promise_result(TaskLog *log);

/* Takes the iterations after `last`, which were submitted ahead and do nothing, out of the count.
 */
void task_log_end_iterations(TaskLog *log, int last);

/* Each gives a record whose end is yet to be filled in, or NULL if there is no memory. */
LogMessage *task_log_send(TaskLog *log, Buffer *buffer, int peer, int64_t tag);
LogMessage *task_log_receive(TaskLog *log, Buffer *buffer, int peer, int64_t tag);

void task_log_transfer(TaskLog *log, LogTransfer transfer);

/* A wait of the submitting thread that ends now. */
void task_log_wait(TaskLog *log, WaitKind kind, double start);
/* The thread will not wait for the results that were promised so far. */
void task_log_drop_results(TaskLog *log);

void task_log_phase(TaskLog *log, TraceStage stage, double start, double end);

/* The number of the codelet with that name in a table, to which it is added if it is new. */
int32_t codelet_number(TraceCodelet *codelets, int *count, const char *name, TraceRole role);

#endif
