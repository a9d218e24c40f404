/* A trace as files: for viewers, and for `ddelm trace`. */
#ifndef DDELM_TRACE_FILES_H
#define DDELM_TRACE_FILES_H

#include "base/error.h"
#include "trace/trace.h"

/* By extension: .json (Chrome, Perfetto), .paje (ViTE, pj_dump) or .dot (the task graph). */
bool trace_write(const Trace *trace, const char *path, Error *error);

/* Reads a .json file of trace_write. Free the trace with arena_free(&trace->arena); after a
 * failure it is empty. */
bool trace_read(const char *path, Trace *trace, Error *error);

#endif
