#include "trace/outliers.h"

#include <math.h>

#include "base/order.h"

enum { FEWEST_ALIKE = 5, SLOWDOWN = 4 };
/* A smaller excess than either of these is not worth a look. */
static const double NOTABLE_SECONDS = 1e-3, NOTABLE_SHARE = 0.01;

/* Tasks are alike if they have one codelet, one kind of worker and about the same flops, and if
 * both or neither are in an iteration. */
typedef struct {
    int64_t likeness;
    double seconds;
    size_t id;
} Timing;

static int64_t likeness_of(const Trace *trace, const TraceTask *task)
{
    enum { SIZES = 256 }; /* two to a doubling */
    int64_t size = (int64_t)(2 * log2(task->flops + 1));
    int64_t kind =
        (int64_t)task->codelet * WORKER_KINDS + worker_kind(&trace->workers[task->worker]);
    return (kind * SIZES + size) * 2 + (task->iteration != TRACE_NONE);
}

static int compare_timings(const void *left, const void *right)
{
    const Timing *a = left, *b = right;
    return ORDER_THEN(a->likeness, b->likeness, a->seconds, b->seconds);
}

static double excess_of(const Outlier *outlier)
{
    return outlier->task.end - outlier->task.start - outlier->usual;
}

static int compare_outliers(const void *left, const void *right)
{
    const Outlier *a = left, *b = right;
    return ORDER_THEN(excess_of(b), excess_of(a), a->id, b->id);
}

static void pick_outliers(const TraceIndex *index, Window window, const Timing *alike, size_t count,
                          Outliers *outliers)
{
    double notable = fmin(NOTABLE_SECONDS, NOTABLE_SHARE * (index->end - index->start));
    double usual = alike[count / 2].seconds;
    for (size_t i = count / 2; count >= FEWEST_ALIKE && i < count; i++) {
        Outlier outlier = {alike[i].id, index->trace->tasks[alike[i].id], usual};
        if (alike[i].seconds > SLOWDOWN * usual && excess_of(&outlier) > notable &&
            outlier.task.end > window.start && outlier.task.start < window.end) {
            outliers->items[outliers->count++] = outlier;
            outliers->excess += excess_of(&outlier);
        }
    }
}

bool outliers_find(const TraceIndex *index, Window window, Outliers *outliers, Arena *arena)
{
    const Trace *trace = index->trace;
    size_t count = trace->task_count;
    Timing *timings = ARENA_NEW(arena, Timing, count);
    *outliers = (Outliers){.items = arena_reserve(arena, count / 2, sizeof(Outlier))};
    if (!timings || !outliers->items)
        return false;
    for (size_t t = 0; t < count; t++)
        timings[t] = (Timing){likeness_of(trace, &trace->tasks[t]), node_seconds(index, t), t};
    qsort(timings, count, sizeof *timings, compare_timings);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && timings[end].likeness == timings[first].likeness)
            end++;
        pick_outliers(index, window, timings + first, end - first, outliers);
    }
    qsort(outliers->items, outliers->count, sizeof(Outlier), compare_outliers);
    return true;
}
