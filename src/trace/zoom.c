/* Every solve begins and ends with tasks that belong to no iteration. So numbered tasks that start
 * with none of those between them are of one solve. */
#include "trace/zoom.h"

#include <math.h>

#include "base/numbers.h"
#include "base/order.h"

static int compare_starts(const void *left, const void *right)
{
    const TraceTask *a = left, *b = right;
    return ORDER_THEN(a->start, b->start, a->iteration, b->iteration);
}

/* The numbered tasks from `*next` on, which it moves past them. */
static Zoom next_solve(const TraceTask **next, const TraceTask *end)
{
    Zoom solve = {.first = INT32_MAX};
    for (; *next < end && (*next)->iteration >= 1; ++*next) {
        solve.first = min_int(solve.first, (*next)->iteration);
        solve.last = max_int(solve.last, (*next)->iteration);
    }
    return solve;
}

bool zoom_choose(const Trace *trace, Zoom *zoom, Arena *arena)
{
    TraceTask *tasks = ARENA_COPY(arena, trace->tasks, trace->task_count);
    if (!tasks)
        return false;
    qsort(tasks, trace->task_count, sizeof *tasks, compare_starts);
    const TraceTask *end = tasks + trace->task_count, *chosen = end;
    Zoom longest = {0};
    for (const TraceTask *next = tasks; next < end; next += next < end) {
        const TraceTask *first = next;
        Zoom solve = next_solve(&next, end);
        if (next > first && solve.last - solve.first >= longest.last - longest.first) {
            longest = solve;
            chosen = first;
        }
    }
    int32_t first = longest.first + max_int(0, longest.last - longest.first - 1) / 2;
    *zoom = (Zoom){{INFINITY, 0}, first, first + (first < longest.last)};
    for (; chosen < end && chosen->iteration >= 1; chosen++)
        if (chosen->iteration >= zoom->first && chosen->iteration <= zoom->last)
            zoom->window = (Window){fmin(zoom->window.start, chosen->start),
                                    fmax(zoom->window.end, chosen->end)};
    if (zoom->window.start > zoom->window.end)
        *zoom = (Zoom){0};
    return true;
}
