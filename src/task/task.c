#include "task/task.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/numbers.h"

/* StarPU's argument to a task. */
typedef struct {
    Graph *graph;
    const Codelet *codelet;
    TraceTask *record; /* or NULL */
    int iteration;
    uint32_t footprint;
    double flops;
    size_t bytes;          /* of its buffers */
    const void *arguments; /* they follow the buffers */
    int buffer_count;
    Buffer *buffers[];
} Call;

static void add_access(Graph *graph, Buffer *buffer, enum starpu_data_access_mode mode)
{
    if (graph->access_count == graph->access_capacity) {
        int capacity = 2 * graph->access_capacity + 16;
        Access *accesses = realloc(graph->accesses, (size_t)capacity * sizeof *accesses);
        if (!accesses) {
            graph_fail_for_memory(graph);
            return;
        }
        graph->accesses = accesses;
        graph->access_capacity = capacity;
    }
    graph->accesses[graph->access_count++] = (Access){buffer, mode};
}

void task_reads(Graph *graph, Buffer *buffer)
{
    for (int i = 0; i < graph->access_count; i++)
        if (graph->accesses[i].buffer == buffer)
            return;
    add_access(graph, buffer, STARPU_R);
}

void task_writes(Graph *graph, Buffer *buffer)
{
    add_access(graph, buffer, STARPU_W);
}

void task_updates(Graph *graph, Buffer *buffer)
{
    add_access(graph, buffer, STARPU_RW);
}

void task_reads_all(Graph *graph, Buffer *const *buffers, int count)
{
    for (int i = 0; i < count; i++)
        task_reads(graph, buffers[i]);
}

void task_writes_all(Graph *graph, Buffer *const *buffers, int count)
{
    for (int i = 0; i < count; i++)
        task_writes(graph, buffers[i]);
}

void task_stays_on_cpu(Graph *graph)
{
    graph->stays_on_cpu = true;
}

void *task_data(const Task *task, const Buffer *buffer)
{
    int i = 0;
    while (i < task->buffer_count && task->buffers[i] != buffer)
        i++;
    assert(i < task->buffer_count);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): StarPU stores addresses as integers. */
    return (void *)STARPU_VARIABLE_GET_PTR(task->interfaces[i]);
}

static bool is_wanted(const Call *call)
{
    return call->codelet->always_runs ||
           (!atomic_load(&call->graph->failed) &&
            call->iteration <= atomic_load(&call->graph->last_iteration));
}

static void run(const Call *call, TaskFunction *function, Device *device, void *interfaces[])
{
    int worker_id = starpu_worker_get_id();
    WorkerState *worker = &call->graph->workers[worker_id];
    double start = clock_seconds();
    bool has_work = is_wanted(call);
    if (has_work) {
        Error error;
        error.status = DDELM_OK;
        arena_reset(&worker->scratch);
        worker->flops += call->flops;
        Task task = {call->graph,   &worker->scratch,   &error, interfaces,
                     call->buffers, call->buffer_count, device};
        if (!function(&task, call->arguments)) {
            (void)RAISE_NO_MEMORY(&error);
            graph_fail(call->graph, &error);
        }
    }
    double end = clock_seconds();
    worker->tasks++;
    worker->phase_seconds[call->codelet->phase] += end - start;
    worker->phase_end[call->codelet->phase] = end;
    if (call->record) {
        call->record->worker = worker_id;
        call->record->start = start;
        call->record->end = end;
        call->record->flops = has_work ? call->flops : 0;
    }
}

void task_run_on_cpu(void *interfaces[], void *call)
{
    run(call, ((const Call *)call)->codelet->cpu, NULL, interfaces);
}

void task_run_on_device(void *interfaces[], void *argument)
{
    const Call *call = argument;
    run(call, call->codelet->opencl, call->graph->devices->workers[starpu_worker_get_id()].device,
        interfaces);
}

/* The answer never changes, since a scheduler may have queued the task on the strength of it. */
int task_can_execute(unsigned worker, struct starpu_task *task, unsigned implementation)
{
    (void)implementation;
    if (starpu_worker_get_type((int)worker) == STARPU_CPU_WORKER)
        return true;
    const Call *call = task->cl_arg;
    const DeviceSet *devices = call->graph->devices;
    return devices && devices->workers[worker].device &&
           call->bytes <= devices->workers[worker].task_bytes;
}

/* StarPU asks once the task is ready, by when it is known whether CG has stopped. Tasks that will
 * do nothing get an entry of their own in the model, and leave the real timings alone. */
uint32_t task_footprint(struct starpu_task *task)
{
    const Call *call = task->cl_arg;
    return is_wanted(call) ? call->footprint : UINT32_MAX;
}

static void finish(void *argument)
{
    const Call *call = argument;
    graph_remove_pending(call->graph, call->codelet->phase);
}

static TraceTask *log_task(const Graph *graph, const Codelet *codelet, TaskLabel label)
{
    TraceTask *record = task_log_add(graph->log, codelet->starpu.name, codelet->role,
                                     graph->iteration, label.batch);
    if (!record)
        return NULL;
    record->priority = label.priority;
    bool writes = false;
    for (int i = 0; i < graph->access_count; i++) {
        task_log_access(graph->log, graph->accesses[i].buffer, graph->accesses[i].mode);
        writes |= graph->accesses[i].mode != STARPU_R;
    }
    /* Its only listener can be the submitting thread. */
    if (codelet->always_runs && !writes)
        task_log_promise_result(graph->log);
    return record;
}

static Call *create_call(Graph *graph, const Codelet *codelet, TaskLabel label,
                         const void *arguments, size_t size)
{
    size_t head = sizeof(Call) + (size_t)graph->access_count * sizeof(Buffer *);
    Call *call = malloc(head + size);
    if (!call)
        return NULL;
    *call = (Call){.graph = graph,
                   .codelet = codelet,
                   .iteration = graph->iteration,
                   .flops = label.work,
                   .arguments = memcpy((char *)call + head, arguments, size),
                   .buffer_count = graph->access_count};
    for (int i = 0; i < graph->access_count; i++) {
        call->buffers[i] = graph->accesses[i].buffer;
        call->bytes += call->buffers[i]->length * sizeof(double);
    }
    /* Four steps to a doubling, so that a model is calibrated in a few runs. A byte from memory
     * takes as long as a few flops. */
    call->footprint = (uint32_t)(4 * log2(label.work + 2.5 * (double)call->bytes + 1));
    if (graph->log)
        call->record = log_task(graph, codelet, label);
    return call;
}

static bool attach_buffers(struct starpu_task *task, const Graph *graph)
{
    task->nbuffers = graph->access_count;
    if (graph->access_count > STARPU_NMAXBUFS) {
        /* StarPU frees these with the task. */
        task->dyn_handles = malloc((size_t)graph->access_count * sizeof(starpu_data_handle_t));
        task->dyn_modes = malloc((size_t)graph->access_count * sizeof *task->dyn_modes);
        if (!task->dyn_handles || !task->dyn_modes)
            return false;
    }
    for (int i = 0; i < graph->access_count; i++) {
        (task->dyn_handles ? task->dyn_handles : task->handles)[i] =
            graph->accesses[i].buffer->handle;
        (task->dyn_modes ? task->dyn_modes : task->modes)[i] = graph->accesses[i].mode;
    }
    return true;
}

static void choose_workers(struct starpu_task *task, Graph *graph)
{
    const Call *call = task->cl_arg;
    if (!call->codelet->opencl || !graph->devices || graph->stays_on_cpu) {
        task->where = STARPU_CPU;
        return;
    }
    for (unsigned worker = 0; worker < starpu_worker_get_count(); worker++) {
        DeviceWorker *device = &graph->devices->workers[worker];
        device->was_too_small |= device->device && call->bytes > device->task_bytes;
    }
}

static bool launch(Graph *graph, struct starpu_task *task, Phase phase)
{
    graph_add_pending(graph, phase);
    int status = starpu_task_submit(task);
    if (status == 0) {
        graph->task_count++;
        return true;
    }
    Error error = {0};
    error_set(&error, DDELM_FAILURE, "StarPU refused a task (%s): %s", task->cl->name,
              strerror(-status));
    graph_fail(graph, &error);
    graph_remove_pending(graph, phase);
    return false;
}

void task_submit(Graph *graph, Codelet *codelet, TaskLabel label, const void *arguments,
                 size_t size)
{
    struct starpu_task *task = starpu_task_create();
    task->cl = &codelet->starpu;
    task->cl_arg = task->callback_arg = create_call(graph, codelet, label, arguments, size);
    task->cl_arg_free = true;
    task->callback_func = finish;
    task->priority = min_int((int)label.priority, starpu_sched_get_max_priority());
    task->flops = label.work;
    bool complete = task->cl_arg && attach_buffers(task, graph);
    if (complete)
        choose_workers(task, graph);
    else
        graph_fail_for_memory(graph);
    graph->access_count = 0;
    graph->stays_on_cpu = false;
    if (!complete || !launch(graph, task, codelet->phase)) {
        task->destroy = false;
        starpu_task_destroy(task);
    }
}
