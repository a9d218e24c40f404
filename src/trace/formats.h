/* The writers behind trace_write, and what the JSON writer and reader agree on. */
#ifndef DDELM_TRACE_FORMATS_H
#define DDELM_TRACE_FORMATS_H

#include <stdio.h>

#include "trace/index.h"

typedef bool TraceWriter(FILE *stream, TraceIndex *index, Error *error);

TraceWriter chrome_write, paje_write, dot_write;

#define CHROME_FORMAT_NAME "ddelm-trace"
enum { CHROME_FORMAT_VERSION = 2 };

static inline const char *role_name(TraceRole role)
{
    return role == ROLE_COARSE_SOLVE ? "coarse_solve" : role == ROLE_DELTA ? "delta" : "other";
}

static inline const char *copy_name(CopyKind kind)
{
    return kind == COPY_MESSAGE ? "message" : kind == COPY_TO_DEVICE ? "to_device" : "from_device";
}

static inline const char *wait_name(WaitKind kind)
{
    return kind == WAIT_RESULT ? "result" : "all";
}

static inline const char *stage_name(TraceStage stage)
{
    static const char *const names[TRACE_STAGES] = {"plan",    "factor",   "coarse",
                                                    "iterate", "estimate", "results"};
    return names[stage];
}

#endif
