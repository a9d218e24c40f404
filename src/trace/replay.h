/* Runs a recorded graph again, in thought, on other numbers of workers. */
#ifndef DDELM_TRACE_REPLAY_H
#define DDELM_TRACE_REPLAY_H

#include "trace/index.h"

/* With `workers` CPU workers on each rank, and the devices that it had. Every task, the delay
 * before it, every copy and every stretch of a submitting thread take as long as they did. */
bool replay_makespan(const TraceIndex *index, size_t workers, double *makespan, Error *error);

#endif
