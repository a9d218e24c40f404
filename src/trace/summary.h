/* Where the time of a run went, or of two runs side by side. */
#ifndef DDELM_TRACE_SUMMARY_H
#define DDELM_TRACE_SUMMARY_H

#include <jansson.h>

#include "base/error.h"
#include "trace/trace.h"

/* The same figures as a JSON object (release it with json_decref) and as tables for people (free
 * them). Both are NULL after a failure. `other` is a trace to compare with, or NULL. Unless
 * `workers` is 0, it predicts the makespan with that many on each rank. */
bool trace_summarize(const Trace *trace, const Trace *other, int workers, json_t **fields,
                     char **text, Error *error);

#endif
