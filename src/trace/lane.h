/* One worker's tasks as columns of a chart, so that a picture's size does not grow with the tasks.
 */
#ifndef DDELM_TRACE_LANE_H
#define DDELM_TRACE_LANE_H

#include "trace/index.h"

enum { LANE_COLUMNS = 1000, LANE_IDLE = -1 };

typedef struct {
    int32_t codelets[LANE_COLUMNS]; /* or LANE_IDLE */
    bool starts_task[LANE_COLUMNS]; /* that is wide enough to be outlined */
} Lane;

/* Where several tasks share a column, their codelets and the idle time take turns, so that each
 * gets its true share of a stretch of columns. `scratch` has room for a number per codelet. */
void lane_fill(Lane *lane, const TraceIndex *index, size_t worker, Window window, double *scratch);

/* How much of each column some stretches of time take. */
typedef struct {
    double shares[LANE_COLUMNS];
} Cover;

void cover_add(Cover *cover, Window window, Window stretch, double weight);

/* In columns. */
static inline double window_position(Window window, double time)
{
    return (time - window.start) / (window.end - window.start) * LANE_COLUMNS;
}

#endif
