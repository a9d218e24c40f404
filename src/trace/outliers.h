/* Tasks that took far longer than their like. */
#ifndef DDELM_TRACE_OUTLIERS_H
#define DDELM_TRACE_OUTLIERS_H

#include "trace/index.h"

typedef struct {
    size_t id;
    TraceTask task;
    double usual; /* the median time of its like */
} Outlier;

typedef struct {
    Outlier *items; /* the worst first */
    size_t count;
    double excess; /* of all, over their usual times */
} Outliers;

/* Those that reach into the window. False if there is no memory. */
bool outliers_find(const TraceIndex *index, Window window, Outliers *outliers, Arena *arena);

#endif
