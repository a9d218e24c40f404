/* Why workers had no task. */
#ifndef DDELM_TRACE_IDLE_H
#define DDELM_TRACE_IDLE_H

#include "trace/index.h"

typedef enum {
    IDLE_DEPENDENCIES, /* the tasks that were left needed others, of any rank, to end */
    IDLE_MESSAGES,     /* a task lacked only a message */
    IDLE_SUBMISSION,   /* the submitting thread had not come to the next task */
    IDLE_OTHER, /* a task was ready: the scheduler, a transfer, or the wrong kind of worker */
    IDLE_CAUSES
} IdleCause;

static inline const char *idle_cause_name(IdleCause cause)
{
    static const char *const names[IDLE_CAUSES] = {"dependencies", "messages", "submission",
                                                   "other"};
    return names[cause];
}

/* As shares of all workers' time in the window. False if there is no memory. */
bool idle_split(const TraceIndex *index, Window window, double shares[IDLE_CAUSES]);

#endif
