#include "task/task_log.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

/* The tasks that read a buffer since it was last written, newest first. */
typedef struct {
    int64_t task;
    int64_t previous; /* plus 1 */
} Read;

TaskLog *task_log_create(void)
{
    static atomic_llong logs;
    TaskLog *log = calloc(1, sizeof *log);
    if (log)
        log->serial = atomic_fetch_add(&logs, 1) + 1;
    return log;
}

void task_log_destroy(TaskLog *log)
{
    if (!log)
        return;
    arena_free(&log->records);
    free(log->tasks.items);
    free(log->edges.items);
    free(log->sent.items);
    free(log->received.items);
    free(log->reads.items);
    free(log->uses.items);
    free(log->transfers.items);
    free(log->waits.items);
    free(log->results.items);
    free(log->phases.items);
    free(log);
}

static bool append(TaskLog *log, LogList *list, const void *item, size_t size)
{
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 1024;
        void *items = realloc(list->items, capacity * size);
        if (!items) {
            log->out_of_memory = true;
            return false;
        }
        *list = (LogList){items, list->count, capacity};
    }
    memcpy((char *)list->items + list->count++ * size, item, size);
    return true;
}

int32_t codelet_number(TraceCodelet *codelets, int *count, const char *name, TraceRole role)
{
    for (int i = 0; i < *count; i++)
        if (strcmp(codelets[i].name, name) == 0)
            return i;
    assert(*count < MAX_CODELETS);
    snprintf(codelets[*count].name, TRACE_NAME_CAPACITY, "%s", name);
    codelets[*count].role = role;
    return (*count)++;
}

/* A zeroed record that stays in place, and that `list` points to; or NULL. */
static void *add_record(TaskLog *log, LogList *list, size_t size)
{
    void *record = arena_allocate(&log->records, 1, size);
    if (!record)
        log->out_of_memory = true;
    return record && append(log, list, &record, sizeof record) ? record : NULL;
}

TraceTask *task_log_add(TaskLog *log, const char *name, TraceRole role, int iteration, int batch)
{
    TraceTask *task = add_record(log, &log->tasks, sizeof *task);
    if (!task)
        return NULL;
    *task = (TraceTask){.codelet = codelet_number(log->codelets, &log->codelet_count, name, role),
                        .iteration = iteration == TRACE_NONE || log->hides_iterations
                                         ? TRACE_NONE
                                         : iteration + log->iteration_offset,
                        .batch = batch,
                        .submitted = clock_seconds()};
    return task;
}

void task_log_end_iterations(TaskLog *log, int last)
{
    TraceTask **tasks = log->tasks.items;
    for (size_t i = log->tasks.count;
         i > 0 && tasks[i - 1]->iteration > log->iteration_offset + last; i--)
        tasks[i - 1]->iteration = TRACE_NONE;
}

static void forget_other_logs(const TaskLog *log, Buffer *buffer)
{
    if (buffer->log_serial != log->serial)
        buffer->last_writer = buffer->last_read = 0;
    buffer->log_serial = log->serial;
}

/* A buffer stores a task's number plus 1, and a message's node as it is. */
static LogNode writer_of(const Buffer *buffer)
{
    return buffer->last_writer > 0 ? buffer->last_writer - 1 : buffer->last_writer;
}

static void add_edge(TaskLog *log, LogNode from, LogNode to)
{
    const TraceEdge *edges = log->edges.items;
    for (size_t i = log->edges.count; i > 0 && edges[i - 1].to == to; i--)
        if (edges[i - 1].from == from)
            return;
    if (from != to)
        append(log, &log->edges, &(TraceEdge){from, to}, sizeof(TraceEdge));
}

static void wait_for_writer(TaskLog *log, Buffer *buffer, LogNode node)
{
    forget_other_logs(log, buffer);
    if (buffer->last_writer != 0)
        add_edge(log, writer_of(buffer), node);
}

static void become_writer(TaskLog *log, Buffer *buffer, LogNode node)
{
    const Read *reads = log->reads.items;
    for (int64_t read = buffer->last_read; read > 0; read = reads[read - 1].previous)
        add_edge(log, reads[read - 1].task, node);
    buffer->last_read = 0;
    buffer->last_writer = node >= 0 ? node + 1 : node;
}

void task_log_access(TaskLog *log, Buffer *buffer, enum starpu_data_access_mode mode)
{
    int64_t task = (int64_t)log->tasks.count - 1;
    wait_for_writer(log, buffer, task);
    if (log->has_devices) {
        LogUse use = {(uintptr_t)buffer->home, task, mode != STARPU_W, buffer->last_writer != 0,
                      writer_of(buffer)};
        append(log, &log->uses, &use, sizeof use);
    }
    if (mode != STARPU_R)
        become_writer(log, buffer, task);
    else if (append(log, &log->reads, &(Read){task, buffer->last_read}, sizeof(Read)))
        buffer->last_read = (int64_t)log->reads.count;
}

void task_log_promise_result(TaskLog *log)
{
    append(log, &log->results, &(int64_t){(int64_t)log->tasks.count - 1}, sizeof(int64_t));
}

static LogMessage *add_message(TaskLog *log, LogList *list, const Buffer *buffer, int peer,
                               int64_t tag)
{
    LogMessage *message = add_record(log, list, sizeof *message);
    if (message)
        *message =
            (LogMessage){tag, (int64_t)buffer_bytes(buffer), peer, .posted = clock_seconds()};
    return message;
}

LogMessage *task_log_send(TaskLog *log, Buffer *buffer, int peer, int64_t tag)
{
    forget_other_logs(log, buffer);
    LogMessage *message = add_message(log, &log->sent, buffer, peer, tag);
    if (message) {
        message->has_source = buffer->last_writer != 0;
        message->source = writer_of(buffer);
    }
    return message;
}

LogMessage *task_log_receive(TaskLog *log, Buffer *buffer, int peer, int64_t tag)
{
    LogMessage *message = add_message(log, &log->received, buffer, peer, tag);
    if (message) {
        LogNode node = -(int64_t)log->received.count;
        wait_for_writer(log, buffer, node);
        become_writer(log, buffer, node);
    }
    return message;
}

void task_log_transfer(TaskLog *log, LogTransfer transfer)
{
    append(log, &log->transfers, &transfer, sizeof transfer);
}

void task_log_wait(TaskLog *log, WaitKind kind, double start)
{
    TraceWait wait = {start, clock_seconds(), kind, .subject = TRACE_NONE};
    if (kind == WAIT_ALL)
        wait.subject = log->meetings++;
    else if (log->next_result < log->results.count)
        wait.subject = ((const int64_t *)log->results.items)[log->next_result++];
    append(log, &log->waits, &wait, sizeof wait);
}

void task_log_drop_results(TaskLog *log)
{
    log->next_result = log->results.count = 0;
}

void task_log_phase(TaskLog *log, TraceStage stage, double start, double end)
{
    append(log, &log->phases, &(TracePhase){start, end, stage, log->round}, sizeof(TracePhase));
}
