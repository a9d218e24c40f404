#include "runtime/trace_merge.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/order.h"

typedef enum { CODELETS, WORKERS, TASKS, EDGES, SENT, RECEIVED, TABLE_COUNT } TableName;

static const size_t item_sizes[TABLE_COUNT] = {sizeof(TraceCodelet), sizeof(TraceWorker),
                                               sizeof(TraceTask),    sizeof(TraceEdge),
                                               sizeof(LogMessage),   sizeof(LogMessage)};

/* The items of all ranks. */
typedef struct {
    void *items;
    size_t *first; /* of each rank, with one more for the end */
} Table;

static size_t name_workers(TraceWorker *workers, int rank)
{
    int count = (int)starpu_worker_get_count(), numbers[2] = {0};
    for (int id = 0; id < count; id++) {
        bool is_cpu = starpu_worker_get_type(id) == STARPU_CPU_WORKER;
        workers[id] = (TraceWorker){.rank = rank};
        snprintf(workers[id].name, TRACE_NAME_CAPACITY, "%s %d", is_cpu ? "CPU" : "OpenCL",
                 numbers[is_cpu]++);
    }
    return (size_t)count;
}

/* The log's tasks, with times from `origin` on this rank's clock. */
static TraceTask *shifted_tasks(const TaskLog *log, double origin)
{
    TraceTask *const *records = log->tasks.items;
    TraceTask *tasks = malloc((log->tasks.count + 1) * sizeof *tasks);
    for (size_t i = 0; tasks && i < log->tasks.count; i++) {
        tasks[i] = *records[i];
        tasks[i].start = fmax(0, tasks[i].start - origin);
        tasks[i].end = fmax(0, tasks[i].end - origin);
    }
    return tasks;
}

static bool gather_tables(Table *tables, const TaskLog *log, double origin, const Ranks *ranks,
                          Arena *arena, Error *error)
{
    TraceWorker workers[STARPU_NMAXWORKERS];
    TraceTask *tasks = shifted_tasks(log, origin);
    const void *items[TABLE_COUNT] = {log->codelets,    workers,         tasks,
                                      log->edges.items, log->sent.items, log->received.items};
    size_t counts[TABLE_COUNT] = {(size_t)log->codelet_count,
                                  name_workers(workers, ranks->rank),
                                  log->tasks.count,
                                  log->edges.count,
                                  log->sent.count,
                                  log->received.count};
    if (!tasks || log->out_of_memory)
        error_set(error, DDELM_FAILURE, "there is not enough memory for the trace");
    bool gathered = true;
    for (int t = 0; gathered && t < TABLE_COUNT; t++) {
        gathered = ranks_gather(ranks, items[t], counts[t] * item_sizes[t], arena, &tables[t].items,
                                &tables[t].first, error);
        for (int rank = 0; gathered && rank <= ranks->count; rank++)
            tables[t].first[rank] /= item_sizes[t];
    }
    free(tasks);
    return gathered;
}

static int compare_messages(const void *left, const void *right)
{
    const LogMessage *a = left, *b = right;
    return ORDER_THEN(a->tag, b->tag, a->peer, b->peer);
}

/* Follows messages back, through every rank that passed one on, to a task. -1 if there is none. */
static int64_t find_task(const Table *tables, int rank, LogNode node)
{
    while (node < 0) {
        const LogMessage *received =
            (const LogMessage *)tables[RECEIVED].items + tables[RECEIVED].first[rank] + (-1 - node);
        const size_t *first = tables[SENT].first + received->peer;
        LogMessage wanted = {.tag = received->tag, .peer = rank};
        const LogMessage *sent = bsearch(&wanted, (const LogMessage *)tables[SENT].items + first[0],
                                         first[1] - first[0], sizeof wanted, compare_messages);
        if (!sent || !sent->has_source)
            return -1;
        rank = received->peer;
        node = sent->source;
    }
    return (int64_t)tables[TASKS].first[rank] + node;
}

static void join_edges(Trace *trace, const Table *tables, int ranks)
{
    for (int rank = 0; rank < ranks; rank++) {
        const size_t *first = tables[SENT].first + rank;
        qsort((LogMessage *)tables[SENT].items + first[0], first[1] - first[0], sizeof(LogMessage),
              compare_messages);
    }
    trace->edges = tables[EDGES].items;
    for (int rank = 0; rank < ranks; rank++)
        for (size_t e = tables[EDGES].first[rank]; e < tables[EDGES].first[rank + 1]; e++) {
            TraceEdge edge = {find_task(tables, rank, trace->edges[e].from),
                              find_task(tables, rank, trace->edges[e].to)};
            if (edge.from >= 0)
                trace->edges[trace->edge_count++] = edge;
        }
}

static bool join_tasks(Trace *trace, const Table *tables, int ranks)
{
    trace->codelets = ARENA_NEW(&trace->arena, TraceCodelet, MAX_CODELETS);
    if (!trace->codelets)
        return false;
    trace->workers = tables[WORKERS].items;
    trace->worker_count = tables[WORKERS].first[ranks];
    trace->tasks = tables[TASKS].items;
    trace->task_count = tables[TASKS].first[ranks];
    int codelet_count = 0;
    for (int rank = 0; rank < ranks; rank++) {
        const TraceCodelet *own =
            (TraceCodelet *)tables[CODELETS].items + tables[CODELETS].first[rank];
        for (size_t t = tables[TASKS].first[rank]; t < tables[TASKS].first[rank + 1]; t++) {
            TraceTask *task = &trace->tasks[t];
            task->worker += (int32_t)tables[WORKERS].first[rank];
            task->codelet = codelet_number(trace->codelets, &codelet_count, own[task->codelet].name,
                                           own[task->codelet].role);
        }
    }
    trace->codelet_count = (size_t)codelet_count;
    return true;
}

bool trace_merge(Trace *trace, const TaskLog *log, double start, const Ranks *ranks, Error *error)
{
    double offset = ranks_clock_offset(ranks), minus_earliest = -(start + offset);
    ranks_max(ranks, &minus_earliest, 1);
    Table tables[TABLE_COUNT];
    if (!gather_tables(tables, log, -minus_earliest - offset, ranks, &trace->arena, error))
        return false;
    if (ranks->rank == 0 && join_tasks(trace, tables, ranks->count))
        join_edges(trace, tables, ranks->count);
    else if (ranks->rank == 0)
        (void)RAISE_NO_MEMORY(error);
    return ranks_agree(ranks, error);
}
