/* The writers behind trace_write and trace_draw, and what the JSON writer and reader agree on. */
#ifndef DDELM_TRACE_FORMATS_H
#define DDELM_TRACE_FORMATS_H

#include <stdio.h>

#include "trace/index.h"

typedef bool TraceWriter(FILE *stream, TraceIndex *index, Error *error);

TraceWriter chrome_write, paje_write, dot_write, gantt_write;

#define CHROME_FORMAT_NAME "ddelm-trace"
enum { CHROME_FORMAT_VERSION = 1 };

static inline const char *role_name(TraceRole role)
{
    return role == ROLE_COARSE_SOLVE ? "coarse_solve" : role == ROLE_DELTA ? "delta" : "other";
}

#endif
