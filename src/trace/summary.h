/* Where the time of a run went. */
#ifndef DDELM_TRACE_SUMMARY_H
#define DDELM_TRACE_SUMMARY_H

#include <jansson.h>

#include "base/error.h"
#include "trace/trace.h"

/* The same figures as a JSON object (release it with json_decref) and as tables for people (free
 * them). Both are NULL after a failure. */
bool trace_summarize(const Trace *trace, json_t **fields, char **text, Error *error);

#endif
