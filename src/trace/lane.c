#include "trace/lane.h"

#include <math.h>
#include <string.h>

enum { OUTLINED_COLUMNS = 5 };

/* Less of a column than this is rounding. */
static const double NEGLIGIBLE = 1e-6;

typedef struct {
    const Trace *trace;
    Window window;
    const Span *next, *end;
    double *owed, owed_to_idle; /* columns earned but not yet given: `owed` is by codelet */
} Sweep;

/* Gives the column to whichever of its occupants is owed most. */
static int32_t award_column(Sweep *sweep, int column)
{
    while (sweep->next < sweep->end && window_position(sweep->window, sweep->next->end) <= column)
        sweep->next++;
    int32_t best = LANE_IDLE;
    double idle = 1;
    for (const Span *span = sweep->next; span < sweep->end; span++) {
        double start = fmax(column, window_position(sweep->window, span->start));
        if (start >= column + 1)
            break;
        double share = fmin(column + 1, window_position(sweep->window, span->end)) - start;
        int32_t codelet = sweep->trace->tasks[span->task].codelet;
        sweep->owed[codelet] += share;
        idle -= share;
        if (best == LANE_IDLE || sweep->owed[codelet] > sweep->owed[best])
            best = codelet;
    }
    sweep->owed_to_idle += idle;
    if (best == LANE_IDLE || (idle > NEGLIGIBLE && sweep->owed_to_idle > sweep->owed[best])) {
        sweep->owed_to_idle -= 1;
        return LANE_IDLE;
    }
    sweep->owed[best] -= 1;
    return best;
}

/* Only two tasks of one colour need a line between them. */
static void mark_wide_tasks(Lane *lane, const Span *span, const Span *end, Window window)
{
    memset(lane->starts_task, 0, sizeof lane->starts_task);
    for (; span < end; span++) {
        double start = round(window_position(window, span->start));
        if (start < 1 || start >= LANE_COLUMNS ||
            window_position(window, span->end) - start < OUTLINED_COLUMNS)
            continue;
        int column = (int)start;
        lane->starts_task[column] = lane->codelets[column - 1] == lane->codelets[column];
    }
}

void lane_fill(Lane *lane, const TraceIndex *index, size_t worker, Window window, double *scratch)
{
    const Span *first = index->spans + index->first_span[worker];
    const Span *end = index->spans + index->first_span[worker + 1];
    memset(scratch, 0, index->trace->codelet_count * sizeof *scratch);
    Sweep sweep = {index->trace, window, first, end, .owed = scratch};
    for (int column = 0; column < LANE_COLUMNS; column++)
        lane->codelets[column] = award_column(&sweep, column);
    mark_wide_tasks(lane, first, end, window);
}

void cover_add(Cover *cover, Window window, Window stretch, double weight)
{
    double start = fmin(LANE_COLUMNS, fmax(0, window_position(window, stretch.start)));
    double end = fmin(LANE_COLUMNS, window_position(window, stretch.end));
    for (int column = (int)start; column < end; column++)
        cover->shares[column] += weight * (fmin(column + 1, end) - fmax(column, start));
}
