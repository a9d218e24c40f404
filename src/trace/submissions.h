/* What each rank's submitting thread did, in order. */
#ifndef DDELM_TRACE_SUBMISSIONS_H
#define DDELM_TRACE_SUBMISSIONS_H

#include "trace/index.h"

/* It submitted a node, or began a wait. */
typedef struct {
    double time;
    size_t rank, number;
    bool is_wait;
} Step;

typedef struct {
    /* Rank r took steps[first_step[r] .. first_step[r + 1]). */
    Step *steps;
    size_t *first_step;

    /* By wait: when what it waited for had happened. From then on the thread is at work again. */
    double *due;

    /* The waits of meeting m are members[first_member[m] .. first_member[m + 1]). */
    size_t *meeting_of; /* by wait */
    size_t *members, *first_member;
    size_t meeting_count;
} Submissions;

/* False if there is no memory. */
bool submissions_list(const TraceIndex *index, Submissions *submissions, Arena *arena);

#endif
