#include "trace/submissions.h"

#include <math.h>

#include "base/order.h"

static int compare_steps(const void *left, const void *right)
{
    const Step *a = left, *b = right;
    int order = ORDER_THEN(a->rank, b->rank, a->time, b->time);
    return order != 0 ? order : ORDER_THEN(a->is_wait, b->is_wait, a->number, b->number);
}

static void list_steps(const TraceIndex *index, Submissions *submissions)
{
    const Trace *trace = index->trace;
    size_t count = 0;
    Step *steps = submissions->steps;
    for (size_t n = 0; n < index->node_count; n++)
        steps[count++] = (Step){index->nodes[n].submitted, index->nodes[n].rank, n, false};
    for (size_t w = 0; w < trace->wait_count; w++)
        steps[count++] =
            (Step){trace->waits[w].start, index_rank(index, trace->waits[w].rank), w, true};
    qsort(steps, count, sizeof *steps, compare_steps);
    for (size_t s = 0; s < count; s++)
        submissions->first_step[steps[s].rank + 1]++;
    for (size_t rank = 0; rank < index->ranks; rank++)
        submissions->first_step[rank + 1] += submissions->first_step[rank];
}

typedef struct {
    int64_t meeting;
    size_t wait;
} Member;

static int compare_members(const void *left, const void *right)
{
    const Member *a = left, *b = right;
    return ORDER_THEN(a->meeting, b->meeting, a->wait, b->wait);
}

static void list_meetings(const Trace *trace, Submissions *submissions, Member *members)
{
    size_t count = 0;
    for (size_t w = 0; w < trace->wait_count; w++)
        if (trace->waits[w].kind == WAIT_ALL)
            members[count++] = (Member){trace->waits[w].subject, w};
    qsort(members, count, sizeof *members, compare_members);
    for (size_t i = 0; i < count; i++) {
        submissions->meeting_count += i == 0 || members[i].meeting != members[i - 1].meeting;
        submissions->members[i] = members[i].wait;
        submissions->meeting_of[members[i].wait] = submissions->meeting_count - 1;
        submissions->first_member[submissions->meeting_count] = i + 1;
    }
}

/* `complete` is by meeting: when its last rank had come, and had an idle graph. */
static void find_due_times(const TraceIndex *index, Submissions *submissions, double *complete)
{
    const Trace *trace = index->trace;
    for (size_t rank = 0; rank < index->ranks; rank++) {
        double idle_from = 0;
        for (size_t s = submissions->first_step[rank]; s < submissions->first_step[rank + 1]; s++) {
            Step step = submissions->steps[s];
            if (!step.is_wait) {
                idle_from = fmax(idle_from, index->nodes[step.number].end);
            } else if (trace->waits[step.number].kind == WAIT_ALL) {
                double *time = &complete[submissions->meeting_of[step.number]];
                *time = fmax(*time, fmax(step.time, idle_from));
            }
        }
    }
    for (size_t w = 0; w < trace->wait_count; w++) {
        const TraceWait *wait = &trace->waits[w];
        double due = wait->kind == WAIT_ALL        ? complete[submissions->meeting_of[w]]
                     : wait->subject == TRACE_NONE ? wait->end
                                                   : trace->tasks[wait->subject].end;
        submissions->due[w] = fmin(wait->end, fmax(wait->start, due));
    }
}

bool submissions_list(const TraceIndex *index, Submissions *submissions, Arena *arena)
{
    size_t waits = index->trace->wait_count;
    *submissions = (Submissions){.steps = ARENA_NEW(arena, Step, index->node_count + waits),
                                 .first_step = ARENA_NEW(arena, size_t, index->ranks + 1),
                                 .due = ARENA_NEW(arena, double, waits),
                                 .meeting_of = ARENA_NEW(arena, size_t, waits),
                                 .members = ARENA_NEW(arena, size_t, waits),
                                 .first_member = ARENA_NEW(arena, size_t, waits + 1)};
    Member *members = ARENA_NEW(arena, Member, waits);
    double *complete = ARENA_NEW(arena, double, waits);
    if (!submissions->steps || !submissions->first_step || !submissions->due ||
        !submissions->meeting_of || !submissions->members || !submissions->first_member ||
        !members || !complete)
        return false;
    list_steps(index, submissions);
    list_meetings(index->trace, submissions, members);
    find_due_times(index, submissions, complete);
    return true;
}
