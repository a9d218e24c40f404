/* The one way in which a task is declared, submitted and run. An insert function names the task's
 * buffers with task_reads and its kin, and then calls task_submit. */
#ifndef DDELM_TASK_TASK_H
#define DDELM_TASK_TASK_H

#include "task/graph.h"

typedef struct Task Task;

/* False if it failed: with the task's error set, or else for lack of memory. */
typedef bool TaskFunction(const Task *task, const void *arguments);

typedef struct {
    struct starpu_codelet starpu;
    struct starpu_perfmodel model;
    TaskFunction *cpu;
    TaskFunction *opencl; /* or NULL; it returns once the device has finished */
    Phase phase;
    TraceRole role;
    bool always_runs; /* it tells the other ranks and the submitting thread when to stop */
} Codelet;

/* The initialiser of `self`; further fields of the Codelet follow the name. */
#define CODELET(self, text, ...)                                                                   \
    {                                                                                              \
        .starpu = {.name = (text),                                                                 \
                   .cpu_funcs = {task_run_on_cpu},                                                 \
                   .nbuffers = STARPU_VARIABLE_NBUFFERS,                                           \
                   .model = &(self).model},                                                        \
        .model = {.type = STARPU_HISTORY_BASED,                                                    \
                  .symbol = "ddelm_" text,                                                         \
                  .footprint = task_footprint},                                                    \
        __VA_ARGS__                                                                                \
    }
/* Among those fields: a codelet's version for devices. */
#ifdef STARPU_USE_OPENCL
#define ON_DEVICE(function)                                                                        \
    .starpu.opencl_funcs = {task_run_on_device}, .starpu.can_execute = task_can_execute,           \
    .opencl = (function)
#else
#define ON_DEVICE(function) .opencl = NULL
#endif
void task_run_on_cpu(void *interfaces[], void *call);
void task_run_on_device(void *interfaces[], void *argument);
int task_can_execute(unsigned worker, struct starpu_task *task, unsigned implementation);
uint32_t task_footprint(struct starpu_task *task);

typedef enum {
    PRIORITY_LOCAL,  /* it starts new work, or fills the wait for the coarse solve */
    PRIORITY_FOLLOW, /* its input is still in a cache */
    PRIORITY_CHAIN,  /* much else waits for it */
    PRIORITY_COARSE
} Priority;

typedef struct {
    Priority priority;
    int batch;   /* or TRACE_NONE */
    double work; /* roughly in flops: tasks with about the same share their timings in the model */
} TaskLabel;

void task_reads(Graph *graph, Buffer *buffer);
void task_writes(Graph *graph, Buffer *buffer);
void task_updates(Graph *graph, Buffer *buffer);
void task_reads_all(Graph *graph, Buffer *const *buffers, int count);
void task_writes_all(Graph *graph, Buffer *const *buffers, int count);
/* For a task that its codelet's version for devices cannot do. */
void task_stays_on_cpu(Graph *graph);

/* Copies the arguments. A failure goes to the graph. */
void task_submit(Graph *graph, Codelet *codelet, TaskLabel label, const void *arguments,
                 size_t size);

/* A running task. */
struct Task {
    Graph *graph;
    Arena *scratch; /* empty at the start */
    Error *error;
    void **interfaces;
    Buffer *const *buffers;
    int buffer_count;
    Device *device; /* NULL on a CPU */
};

/* Where the task finds one of the buffers that it named. On a device this is a cl_mem. */
void *task_data(const Task *task, const Buffer *buffer);

#endif
