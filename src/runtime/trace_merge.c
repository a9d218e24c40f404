#include "runtime/trace_merge.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/order.h"
#include "task/transfer_links.h"
#include "task/transfers.h"
#include "trace/index.h"

typedef enum {
    CODELETS,
    WORKERS,
    TASKS,
    EDGES,
    SENT,
    RECEIVED,
    TRANSFERS,
    LINKS,
    WAITS,
    PHASES,
    TABLE_COUNT
} TableName;

static const size_t item_sizes[TABLE_COUNT] = {
    sizeof(TraceCodelet), sizeof(TraceWorker), sizeof(TraceTask), sizeof(TraceEdge),
    sizeof(LogMessage),   sizeof(LogMessage),  sizeof(TraceCopy), sizeof(TransferLink),
    sizeof(TraceWait),    sizeof(TracePhase)};

/* The items of one rank. */
typedef struct {
    const void *items; /* NULL if there was no memory */
    size_t count;
} Share;

/* The items of all ranks. */
typedef struct {
    void *items;
    size_t *first; /* of each rank, with one more for the end */
} Table;

static Share share_workers(int rank, Arena *arena)
{
    int count = (int)starpu_worker_get_count(), numbers[2] = {0};
    TraceWorker *workers = ARENA_NEW(arena, TraceWorker, count);
    for (int id = 0; workers && id < count; id++) {
        bool is_cpu = starpu_worker_get_type(id) == STARPU_CPU_WORKER;
        workers[id].rank = rank;
        snprintf(workers[id].name, TRACE_NAME_CAPACITY, "%s %d", is_cpu ? "CPU" : "OpenCL",
                 numbers[is_cpu]++);
    }
    return (Share){workers, (size_t)count};
}

/* The shares' times count from `origin` on this rank's clock. */
static void shift(double *first, double *second, double origin)
{
    *first = fmax(0, *first - origin);
    *second = fmax(0, *second - origin);
}

static void shift_node(double *submitted, double *start, double *end, double origin)
{
    shift(start, end, origin);
    *submitted = fmin(*start, fmax(0, *submitted - origin));
}

static Share share_tasks(const LogList *list, double origin, Arena *arena)
{
    TraceTask *tasks = ARENA_NEW(arena, TraceTask, list->count);
    for (size_t i = 0; tasks && i < list->count; i++) {
        tasks[i] = *((TraceTask *const *)list->items)[i];
        shift_node(&tasks[i].submitted, &tasks[i].start, &tasks[i].end, origin);
    }
    return (Share){tasks, list->count};
}

static Share share_messages(const LogList *list, double origin, Arena *arena)
{
    LogMessage *messages = ARENA_NEW(arena, LogMessage, list->count);
    for (size_t i = 0; messages && i < list->count; i++) {
        messages[i] = *((LogMessage *const *)list->items)[i];
        shift(&messages[i].posted, &messages[i].finished, origin);
    }
    return (Share){messages, list->count};
}

static Share share_transfers(TraceCopy *copies, size_t count, double origin)
{
    for (size_t i = 0; copies && i < count; i++)
        shift_node(&copies[i].submitted, &copies[i].start, &copies[i].end, origin);
    return (Share){copies, count};
}

static Share share_waits(const LogList *list, double origin, Arena *arena)
{
    TraceWait *waits = arena_copy(arena, list->items, list->count, sizeof *waits);
    for (size_t i = 0; waits && i < list->count; i++)
        shift(&waits[i].start, &waits[i].end, origin);
    return (Share){waits, list->count};
}

static Share share_phases(const LogList *list, double origin, Arena *arena)
{
    TracePhase *phases = arena_copy(arena, list->items, list->count, sizeof *phases);
    for (size_t i = 0; phases && i < list->count; i++)
        shift(&phases[i].start, &phases[i].end, origin);
    return (Share){phases, list->count};
}

static bool gather_tables(Table *tables, const TaskLog *log, double origin, const Ranks *ranks,
                          Arena *arena, Error *error)
{
    Arena work = {0};
    LinkedTransfers linked;
    bool is_whole = transfers_link(log, ranks->rank, &linked, &work) && !log->out_of_memory;
    Share shares[TABLE_COUNT] = {[CODELETS] = {log->codelets, (size_t)log->codelet_count},
                                 [WORKERS] = share_workers(ranks->rank, &work),
                                 [TASKS] = share_tasks(&log->tasks, origin, &work),
                                 [EDGES] = {log->edges.items, log->edges.count},
                                 [SENT] = share_messages(&log->sent, origin, &work),
                                 [RECEIVED] = share_messages(&log->received, origin, &work),
                                 [TRANSFERS] =
                                     share_transfers(linked.copies, log->transfers.count, origin),
                                 [LINKS] = {linked.links, linked.link_count},
                                 [WAITS] = share_waits(&log->waits, origin, &work),
                                 [PHASES] = share_phases(&log->phases, origin, &work)};
    for (int t = 0; t < TABLE_COUNT; t++)
        is_whole &= shares[t].items || shares[t].count == 0;
    if (!is_whole)
        error_set(error, DDELM_FAILURE, "there is not enough memory for the trace");
    bool gathered = true;
    for (int t = 0; gathered && t < TABLE_COUNT; t++) {
        gathered = ranks_gather(ranks, shares[t].items, shares[t].count * item_sizes[t], arena,
                                &tables[t].items, &tables[t].first, error);
        for (int rank = 0; gathered && rank <= ranks->count; rank++)
            tables[t].first[rank] /= item_sizes[t];
    }
    arena_free(&work);
    return gathered;
}

/* On rank 0. The trace's copies are the received messages, and then the transfers. */
typedef struct {
    Trace *trace;
    Table tables[TABLE_COUNT];
    int ranks;
    int64_t *sources; /* of each message: the node that wrote its data, or TRACE_NONE */
} Merger;

static size_t first_of(const Merger *merger, TableName table, int rank)
{
    return merger->tables[table].first[rank];
}

static size_t total(const Merger *merger, TableName table)
{
    return first_of(merger, table, merger->ranks);
}

static int64_t node_of(const Merger *merger, int rank, LogNode node)
{
    if (node >= 0)
        return (int64_t)first_of(merger, TASKS, rank) + node;
    return (int64_t)(total(merger, TASKS) + first_of(merger, RECEIVED, rank)) - 1 - node;
}

static void add_edge(Trace *trace, int64_t from, int64_t to)
{
    if (from != TRACE_NONE)
        trace->edges[trace->edge_count++] = (TraceEdge){from, to};
}

static void join_tasks(const Merger *merger, int rank)
{
    Trace *trace = merger->trace;
    const Table *tables = merger->tables;
    const TraceCodelet *own =
        (TraceCodelet *)tables[CODELETS].items + first_of(merger, CODELETS, rank);
    int codelet_count = (int)trace->codelet_count;
    for (size_t t = first_of(merger, TASKS, rank); t < first_of(merger, TASKS, rank + 1); t++) {
        TraceTask *task = &trace->tasks[t];
        task->worker += (int32_t)first_of(merger, WORKERS, rank);
        task->codelet = codelet_number(trace->codelets, &codelet_count, own[task->codelet].name,
                                       own[task->codelet].role);
    }
    trace->codelet_count = (size_t)codelet_count;
}

static int compare_messages(const void *left, const void *right)
{
    const LogMessage *a = left, *b = right;
    return ORDER_THEN(a->tag, b->tag, a->peer, b->peer);
}

static LogMessage *sent_by(const Merger *merger, int rank, size_t *count)
{
    const Table *sent = &merger->tables[SENT];
    *count = sent->first[rank + 1] - sent->first[rank];
    return (LogMessage *)sent->items + sent->first[rank];
}

static void join_messages(const Merger *merger, int rank)
{
    for (size_t m = first_of(merger, RECEIVED, rank); m < first_of(merger, RECEIVED, rank + 1);
         m++) {
        const LogMessage *received = (const LogMessage *)merger->tables[RECEIVED].items + m;
        LogMessage wanted = {.tag = received->tag, .peer = rank, .posted = received->posted};
        size_t count;
        const LogMessage *all = sent_by(merger, received->peer, &count);
        const LogMessage *sent = bsearch(&wanted, all, count, sizeof wanted, compare_messages);
        sent = sent ? sent : &wanted;
        double start = fmax(sent->posted, received->posted);
        merger->trace->copies[m] = (TraceCopy){.start = start,
                                               .end = fmax(start, received->finished),
                                               .submitted = sent->posted,
                                               .bytes = received->bytes,
                                               .kind = COPY_MESSAGE,
                                               .from = received->peer,
                                               .to = rank,
                                               .worker = TRACE_NONE};
        merger->sources[m] =
            sent->has_source ? node_of(merger, received->peer, sent->source) : TRACE_NONE;
        add_edge(merger->trace, merger->sources[m], (int64_t)(total(merger, TASKS) + m));
    }
}

static void join_transfers(const Merger *merger, int rank)
{
    Trace *trace = merger->trace;
    const Table *tables = merger->tables;
    size_t messages = total(merger, RECEIVED);
    for (size_t t = first_of(merger, TRANSFERS, rank); t < first_of(merger, TRANSFERS, rank + 1);
         t++) {
        trace->copies[messages + t] = ((const TraceCopy *)tables[TRANSFERS].items)[t];
        trace->copies[messages + t].worker += (int32_t)first_of(merger, WORKERS, rank);
    }
    int64_t first = (int64_t)(trace->task_count + messages + first_of(merger, TRANSFERS, rank));
    for (size_t i = first_of(merger, LINKS, rank); i < first_of(merger, LINKS, rank + 1); i++) {
        TransferLink link = ((const TransferLink *)tables[LINKS].items)[i];
        int64_t node = node_of(merger, rank, link.node), transfer = first + link.transfer;
        add_edge(trace, link.is_source ? node : transfer, link.is_source ? transfer : node);
    }
}

/* Follows a message back, through every rank that passed it on, to a task or to TRACE_NONE. */
static int64_t find_task(const Merger *merger, int64_t node)
{
    int64_t tasks = (int64_t)total(merger, TASKS);
    while (node >= tasks)
        node = merger->sources[node - tasks];
    return node;
}

static void join_edges(const Merger *merger, int rank)
{
    for (size_t e = first_of(merger, EDGES, rank); e < first_of(merger, EDGES, rank + 1); e++) {
        TraceEdge edge = ((const TraceEdge *)merger->tables[EDGES].items)[e];
        int64_t from = node_of(merger, rank, edge.from), to = node_of(merger, rank, edge.to);
        add_edge(merger->trace, from, to);
        if (edge.from < 0 && edge.to >= 0)
            add_edge(merger->trace, find_task(merger, from), to);
    }
}

static void join_waits(const Merger *merger, int rank)
{
    for (size_t w = first_of(merger, WAITS, rank); w < first_of(merger, WAITS, rank + 1); w++) {
        TraceWait *wait = &merger->trace->waits[w];
        wait->rank = rank;
        if (wait->kind == WAIT_RESULT && wait->subject != TRACE_NONE)
            wait->subject = node_of(merger, rank, wait->subject);
    }
}

/* The ranks go through the same phases, and each lasts until the last rank has left it. */
static void join_phases(const Merger *merger)
{
    Trace *trace = merger->trace;
    const size_t *first = merger->tables[PHASES].first;
    double start = 0;
    for (size_t p = 0; p < first[1]; p++) {
        TracePhase phase = trace->phases[p];
        for (int rank = 1; rank < merger->ranks; rank++)
            if (first[rank + 1] - first[rank] == first[1])
                phase.end = fmax(phase.end, trace->phases[first[rank] + p].end);
        if (phase.end <= start)
            continue;
        phase.start = start;
        start = phase.end;
        trace->phases[trace->phase_count++] = phase;
    }
}

/* A message has arrived by when anything uses it, though we may hear of it later. It cannot start
 * before what it waits for has ended. */
static bool settle_messages(Trace *trace, Error *error)
{
    TraceIndex index;
    bool is_sound = trace_index(trace, "the trace", &index, error);
    for (size_t i = is_sound ? index.node_count : 0; i-- > 0;) {
        size_t node = index.order[i];
        const Node *user = &index.nodes[node];
        for (size_t p = index.first_predecessor[node]; p < index.first_predecessor[node + 1]; p++) {
            Node *used = &index.nodes[index.predecessors[p]];
            if (is_message(trace, index.predecessors[p]))
                used->end = fmin(used->end, is_message(trace, node) ? user->end : user->start);
        }
    }
    for (size_t i = 0; is_sound && i < index.node_count; i++) {
        size_t node = index.order[i];
        if (!is_message(trace, node))
            continue;
        TraceCopy *message = &trace->copies[node - trace->task_count];
        for (size_t p = index.first_predecessor[node]; p < index.first_predecessor[node + 1]; p++)
            message->start = fmax(message->start, index.nodes[index.predecessors[p]].end);
        message->end = index.nodes[node].end = fmax(message->start, index.nodes[node].end);
    }
    arena_free(&index.arena);
    return is_sound;
}

static bool allocate(Merger *merger)
{
    Trace *trace = merger->trace;
    size_t messages = total(merger, RECEIVED);
    trace->workers = merger->tables[WORKERS].items;
    trace->worker_count = total(merger, WORKERS);
    trace->tasks = merger->tables[TASKS].items;
    trace->task_count = total(merger, TASKS);
    trace->waits = merger->tables[WAITS].items;
    trace->wait_count = total(merger, WAITS);
    trace->phases = merger->tables[PHASES].items;
    trace->copy_count = messages + total(merger, TRANSFERS);
    trace->copies = ARENA_NEW(&trace->arena, TraceCopy, trace->copy_count);
    trace->codelets = ARENA_NEW(&trace->arena, TraceCodelet, MAX_CODELETS);
    size_t most_edges = 2 * total(merger, EDGES) + messages + total(merger, LINKS);
    trace->edges = arena_reserve(&trace->arena, most_edges, sizeof(TraceEdge));
    merger->sources = ARENA_NEW(&trace->arena, int64_t, messages);
    return trace->copies && trace->codelets && trace->edges && merger->sources;
}

static bool join(Merger *merger, Error *error)
{
    if (!allocate(merger))
        return RAISE_NO_MEMORY(error);
    for (int rank = 0; rank < merger->ranks; rank++) {
        size_t count;
        LogMessage *sent = sent_by(merger, rank, &count);
        qsort(sent, count, sizeof *sent, compare_messages);
    }
    for (int rank = 0; rank < merger->ranks; rank++) {
        join_tasks(merger, rank);
        join_messages(merger, rank);
        join_transfers(merger, rank);
        join_waits(merger, rank);
    }
    for (int rank = 0; rank < merger->ranks; rank++)
        join_edges(merger, rank);
    join_phases(merger);
    return total(merger, RECEIVED) == 0 || settle_messages(merger->trace, error);
}

bool trace_merge(Trace *trace, const TaskLog *log, double start, const Ranks *ranks, Error *error)
{
    transfers_watch(NULL);
    double offset = ranks_clock_offset(ranks), minus_earliest = -(start + offset);
    ranks_max(ranks, &minus_earliest, 1);
    Merger merger = {.trace = trace, .ranks = ranks->count};
    if (!gather_tables(merger.tables, log, -minus_earliest - offset, ranks, &trace->arena, error))
        return false;
    if (ranks->rank == 0)
        join(&merger, error);
    return ranks_agree(ranks, error);
}
