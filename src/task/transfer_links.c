/* A transfer knows only its buffer's address and its time. It served the tasks that next read that
 * buffer where it went. */
#include "task/transfer_links.h"

#include <math.h>

#include "base/order.h"

/* The start of a use, or the end of a transfer. */
typedef struct {
    uintptr_t home;
    double time;
    const LogUse *use; /* or NULL */
    int64_t transfer;
} Event;

/* The last transfer of a buffer to one memory node. */
typedef struct {
    bool is_current;
    int64_t transfer;
    const LogUse *first_reader; /* or NULL */
} Arrival;

static int compare_events(const void *left, const void *right)
{
    const Event *a = left, *b = right;
    return ORDER_THEN(a->home, b->home, a->time, b->time);
}

static int32_t worker_at(unsigned node)
{
    unsigned worker = 0;
    while (worker + 1 < starpu_worker_get_count() && starpu_worker_get_memory_node(worker) != node)
        worker++;
    return (int32_t)worker;
}

static TraceCopy copy_of(const LogTransfer *transfer, int rank)
{
    bool goes_home = transfer->to == STARPU_MAIN_RAM;
    return (TraceCopy){.start = transfer->start,
                       .end = transfer->end,
                       .submitted = transfer->start,
                       .bytes = transfer->bytes,
                       .kind = goes_home ? COPY_FROM_DEVICE : COPY_TO_DEVICE,
                       .from = rank,
                       .to = rank,
                       .worker = worker_at(goes_home ? transfer->from : transfer->to)};
}

static bool read_the_same(const LogUse *a, const LogUse *b)
{
    return a->has_source == b->has_source && a->source == b->source;
}

/* A reader got the transfer's data only if nothing has written the buffer since. */
static void link_use(const TaskLog *log, const LogUse *use, Arrival *arrival,
                     LinkedTransfers *linked)
{
    TraceTask *const *tasks = log->tasks.items;
    LogMessage *const *received = log->received.items;
    TraceCopy *copy = &linked->copies[arrival->transfer];
    /* A message's end is noted a little late, and so its posting has to serve. */
    double written = !use->has_source   ? -INFINITY
                     : use->source >= 0 ? tasks[use->source]->end
                                        : received[-1 - use->source]->posted;
    if (!use->reads || written > copy->start ||
        (arrival->first_reader ? !read_the_same(use, arrival->first_reader)
                               : copy->kind == COPY_FROM_DEVICE && !use->has_source)) {
        arrival->is_current = false;
        return;
    }
    if (!arrival->first_reader && use->has_source)
        linked->links[linked->link_count++] = (TransferLink){arrival->transfer, use->source, true};
    linked->links[linked->link_count++] = (TransferLink){arrival->transfer, use->task, false};
    arrival->first_reader = use;
    copy->submitted = fmin(copy->submitted, tasks[use->task]->submitted);
}

bool transfers_link(const TaskLog *log, int rank, LinkedTransfers *linked, Arena *arena)
{
    const LogTransfer *transfers = log->transfers.items;
    const LogUse *uses = log->uses.items;
    TraceTask *const *tasks = log->tasks.items;
    size_t count = log->transfers.count + log->uses.count;
    Event *events = ARENA_NEW(arena, Event, count), *next = events;
    *linked = (LinkedTransfers){ARENA_NEW(arena, TraceCopy, log->transfers.count),
                                ARENA_NEW(arena, TransferLink, count), 0};
    if (!events || !linked->copies || !linked->links)
        return false;
    for (size_t t = 0; t < log->transfers.count; t++) {
        linked->copies[t] = copy_of(&transfers[t], rank);
        *next++ = (Event){transfers[t].home, transfers[t].end, NULL, (int64_t)t};
    }
    for (size_t u = 0; u < log->uses.count; u++)
        *next++ = (Event){uses[u].home, tasks[uses[u].task]->start, &uses[u], 0};
    qsort(events, count, sizeof *events, compare_events);

    Arrival arrivals[STARPU_MAXNODES] = {0};
    for (const Event *event = events; event < events + count; event++) {
        if (event > events && event->home != event[-1].home)
            memset(arrivals, 0, sizeof arrivals);
        if (!event->use) {
            arrivals[transfers[event->transfer].to] = (Arrival){true, event->transfer, NULL};
            continue;
        }
        unsigned node = starpu_worker_get_memory_node((unsigned)tasks[event->use->task]->worker);
        if (arrivals[node].is_current)
            link_use(log, event->use, &arrivals[node], linked);
    }
    return true;
}
