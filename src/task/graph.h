/* What the tasks of one solve share with each other and with the thread that submits them. */
#ifndef DDELM_TASK_GRAPH_H
#define DDELM_TASK_GRAPH_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/error.h"
#include "task/device_set.h"
#include "task/task_log.h"

typedef enum { PHASE_OTHER, PHASE_FACTOR, PHASE_COARSE, PHASE_COUNT } Phase;

typedef struct {
    Buffer *buffer;
    enum starpu_data_access_mode mode;
} Access;

/* Written by one worker alone, and read once the graph is idle. */
typedef struct {
    _Alignas(64) Arena scratch;
    int64_t tasks;
    double flops;
    double phase_seconds[PHASE_COUNT], phase_end[PHASE_COUNT];
} WorkerState;

typedef struct {
    WorkerState workers[STARPU_NMAXWORKERS];
    DeviceSet *devices; /* or NULL */

    /* The submitting thread's. */
    Access *accesses; /* of the next task */
    int access_count, access_capacity;
    int64_t task_count, message_count;
    int64_t next_tag;  /* all ranks take tags in the same order */
    TaskLog *log;      /* or NULL */
    int iteration;     /* of the tasks being submitted, or TRACE_NONE */
    bool stays_on_cpu; /* the next task */

    /* Tasks do nothing in a failed graph, or in an iteration after the last. The graph still runs
     * to its end, so that no other rank waits for a message for ever. */
    atomic_bool failed;
    atomic_int last_iteration;

    Error error;
    pthread_mutex_t
        mutex; /* guards the error, the rest, and what tasks post to the submitting thread */
    pthread_cond_t changed;
    int64_t pending; /* tasks and messages */
    int64_t pending_in_phase[PHASE_COUNT];
} Graph;

/* NULL if there is no memory. */
Graph *graph_create(bool tracing);
/* It must be idle. */
void graph_destroy(Graph *graph);

/* From any thread. The first error stays. */
void graph_fail(Graph *graph, const Error *error);
void graph_fail_for_memory(Graph *graph);
/* Forgets the error of an idle graph, so that it can run further tasks. */
void graph_recover(Graph *graph);
/* Copies the graph's error, if it has one; true if it has none. */
bool graph_check(Graph *graph, Error *error);

void graph_set_iteration(Graph *graph, int iteration);

/* Around each task and each message. */
void graph_add_pending(Graph *graph, Phase phase);
void graph_remove_pending(Graph *graph, Phase phase);
int64_t graph_pending(Graph *graph, Phase phase);

/* Called with the graph's mutex held. */
typedef bool GraphCondition(const Graph *graph, const void *argument);

/* Sleeps until `condition` holds or the graph is idle, but not for more than `seconds`: then it
 * returns false. NULL never holds. */
bool graph_wait(Graph *graph, GraphCondition *condition, const void *argument, double seconds);

#endif
