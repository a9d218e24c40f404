#include "task/task_log.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    free(log);
}

static bool append(TaskLog *log, LogList *list, const void *item, size_t size)
{
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 1024;
        void *items = realloc(list->items, capacity * size);
        log->out_of_memory |= !items;
        if (!items)
            return false;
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

TraceTask *task_log_add(TaskLog *log, const char *name, TraceRole role, int iteration, int batch)
{
    TraceTask *task = ARENA_NEW(&log->records, TraceTask, 1);
    log->out_of_memory |= !task;
    if (!task || !append(log, &log->tasks, &task, sizeof(TraceTask *)))
        return NULL;
    *task = (TraceTask){.codelet = codelet_number(log->codelets, &log->codelet_count, name, role),
                        .iteration = iteration == TRACE_NONE || log->hides_iterations
                                         ? TRACE_NONE
                                         : iteration + log->iteration_offset,
                        .batch = batch};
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

static void add_edge(TaskLog *log, LogNode from, int64_t to)
{
    const TraceEdge *edges = log->edges.items;
    for (size_t i = log->edges.count; i > 0 && edges[i - 1].to == to; i--)
        if (edges[i - 1].from == from)
            return;
    if (from != to)
        append(log, &log->edges, &(TraceEdge){from, to}, sizeof(TraceEdge));
}

void task_log_access(TaskLog *log, Buffer *buffer, bool writes)
{
    int64_t task = (int64_t)log->tasks.count - 1;
    forget_other_logs(log, buffer);
    if (buffer->last_writer != 0)
        add_edge(log, writer_of(buffer), task);
    if (!writes) {
        if (append(log, &log->reads, &(Read){task, buffer->last_read}, sizeof(Read)))
            buffer->last_read = (int64_t)log->reads.count;
        return;
    }
    const Read *reads = log->reads.items;
    for (int64_t read = buffer->last_read; read > 0; read = reads[read - 1].previous)
        add_edge(log, reads[read - 1].task, task);
    buffer->last_read = 0;
    buffer->last_writer = task + 1;
}

void task_log_send(TaskLog *log, Buffer *buffer, int peer, int64_t tag)
{
    forget_other_logs(log, buffer);
    LogMessage message = {tag, peer, buffer->last_writer != 0, writer_of(buffer)};
    append(log, &log->sent, &message, sizeof message);
}

void task_log_receive(TaskLog *log, Buffer *buffer, int peer, int64_t tag)
{
    forget_other_logs(log, buffer);
    if (append(log, &log->received, &(LogMessage){.tag = tag, .peer = peer}, sizeof(LogMessage)))
        buffer->last_writer = -(int64_t)log->received.count;
    buffer->last_read = 0;
}
