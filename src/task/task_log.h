/* This rank's part of a trace. The dependencies are worked out from the tasks' buffers, by StarPU's
 * own rule, since StarPU tells them only through FxT. Only the submitting thread adds to a log. */
#ifndef DDELM_TASK_TASK_LOG_H
#define DDELM_TASK_TASK_LOG_H

#include "task/buffer.h"
#include "trace/trace.h"

enum { MAX_CODELETS = 256 };

/* A task by its number, or a received message as -1 - its number. */
typedef int64_t LogNode;

typedef struct {
    int64_t tag;
    int32_t peer;
    int32_t has_source;
    LogNode source; /* of a sent message's data */
} LogMessage;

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
    LogList edges;          /* TraceEdge from a LogNode to a task */
    LogList sent, received; /* LogMessage */
    LogList reads;
    int iteration_offset;  /* the iterations of earlier solves, so that the numbers keep rising */
    bool hides_iterations; /* the tasks now added belong to no iteration of a solution */
    bool out_of_memory;
} TaskLog;

/* NULL if there is no memory. */
TaskLog *task_log_create(void);
void task_log_destroy(TaskLog *log);

/* Adds a task, whose worker and times are yet to be filled in. NULL if there is no memory. */
TraceTask *task_log_add(TaskLog *log, const char *name, TraceRole role, int iteration, int batch);
/* A buffer of the task last added. */
void task_log_access(TaskLog *log, Buffer *buffer, bool writes);

/* Takes the iterations after `last`, which were submitted ahead and do nothing, out of the count.
 */
void task_log_end_iterations(TaskLog *log, int last);

void task_log_send(TaskLog *log, Buffer *buffer, int peer, int64_t tag);
void task_log_receive(TaskLog *log, Buffer *buffer, int peer, int64_t tag);

/* The number of the codelet with that name in a table, to which it is added if it is new. */
int32_t codelet_number(TraceCodelet *codelets, int *count, const char *name, TraceRole role);

#endif
