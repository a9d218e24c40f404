/* The iterations that a chart enlarges. */
#ifndef DDELM_TRACE_ZOOM_H
#define DDELM_TRACE_ZOOM_H

#include "trace/index.h"

typedef struct {
    Window window;
    int32_t first, last; /* 0 if there is no iteration */
} Zoom;

/* Two from the middle of the solve that has the most. False if there is no memory. */
bool zoom_choose(const Trace *trace, Zoom *zoom, Arena *arena);

#endif
