/* Makes one trace of the ranks' task logs. */
#ifndef DDELM_RUNTIME_TRACE_MERGE_H
#define DDELM_RUNTIME_TRACE_MERGE_H

#include "runtime/ranks.h"
#include "task/task_log.h"

/* Fills all of `trace` but its title and scheduler, on rank 0. Times count from the earliest of the
 * ranks' `start`. Collective. */
bool trace_merge(Trace *trace, const TaskLog *log, double start, const Ranks *ranks, Error *error);

#endif
