/* A window of a trace, as a trace. */
#ifndef DDELM_TRACE_PART_H
#define DDELM_TRACE_PART_H

#include "base/error.h"
#include "trace/trace.h"

/* What reaches into the window, cut to it. The part refers to the whole. A window that misses the
 * run is bad input at `source`. Free part->arena, after a failure too. */
bool trace_part(const Trace *whole, Window window, const char *source, Trace *part, Error *error);

#endif
