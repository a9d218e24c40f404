/* A sweep through time on each rank, which counts its tasks in each state. */
#include "trace/idle.h"

#include <math.h>
#include <stdlib.h>

#include "trace/submissions.h"

typedef enum {
    RUNNING,
    READY,
    LACKS_MESSAGE,
    LACKS_SUBMISSION,
    PENDING,        /* submitted, and not ended */
    THREAD_WAITING, /* the submitting thread's state */
    STATE_COUNT
} State;

typedef struct {
    double time;
    State state;
    int step;
} Change;

typedef struct {
    const TraceIndex *index;
    Submissions submissions;
    Window window;
    Change *changes;
    size_t change_count;
} Sweep;

static void add_stay(Sweep *sweep, State state, double start, double end)
{
    start = fmax(start, sweep->window.start);
    end = fmin(end, sweep->window.end);
    if (start >= end)
        return;
    sweep->changes[sweep->change_count++] = (Change){start, state, 1};
    sweep->changes[sweep->change_count++] = (Change){end, state, -1};
}

/* The thread could not have submitted it before `resumed`. */
static void add_task(Sweep *sweep, size_t task, double resumed)
{
    const TraceIndex *index = sweep->index;
    const Node *node = &index->nodes[task];
    double computed = 0, arrived = 0;
    for (size_t p = index->first_predecessor[task]; p < index->first_predecessor[task + 1]; p++) {
        size_t earlier = index->predecessors[p];
        if (is_task(index->trace, earlier))
            computed = fmax(computed, index->nodes[earlier].end);
        else if (is_message(index->trace, earlier))
            arrived = fmax(arrived, index->nodes[earlier].end);
    }
    double wanted = fmax(computed, node->submitted);
    add_stay(sweep, LACKS_SUBMISSION, fmax(computed, resumed), node->submitted);
    add_stay(sweep, LACKS_MESSAGE, wanted, fmin(arrived, node->start));
    add_stay(sweep, READY, fmax(wanted, arrived), node->start);
    add_stay(sweep, PENDING, node->submitted, node->end);
}

static void add_steps(Sweep *sweep, size_t rank)
{
    const Submissions *submissions = &sweep->submissions;
    const Trace *trace = sweep->index->trace;
    double resumed = 0;
    for (size_t s = submissions->first_step[rank]; s < submissions->first_step[rank + 1]; s++) {
        Step step = submissions->steps[s];
        if (step.is_wait) {
            resumed = submissions->due[step.number];
            add_stay(sweep, THREAD_WAITING, step.time, resumed);
        } else if (is_task(trace, step.number)) {
            add_task(sweep, step.number, resumed);
        }
    }
    if (trace->has_only_tasks)
        add_stay(sweep, THREAD_WAITING, 0, INFINITY);
}

/* Each task that is held up explains one idle worker. On a rank that stands still, it explains all
 * of them. */
static void blame(const double *counts, double workers, double seconds, double *sums)
{
    double left = workers - counts[RUNNING];
    double claims[IDLE_CAUSES] = {[IDLE_OTHER] = counts[READY],
                                  [IDLE_MESSAGES] = counts[LACKS_MESSAGE],
                                  [IDLE_SUBMISSION] = counts[LACKS_SUBMISSION],
                                  [IDLE_DEPENDENCIES] = left};
    if (counts[RUNNING] + counts[READY] == 0) {
        if (counts[LACKS_MESSAGE] > 0)
            claims[IDLE_MESSAGES] = left;
        else if (counts[LACKS_SUBMISSION] > 0 || counts[PENDING] + counts[THREAD_WAITING] == 0)
            claims[IDLE_SUBMISSION] = left;
    }
    static const IdleCause order[IDLE_CAUSES] = {IDLE_OTHER, IDLE_MESSAGES, IDLE_SUBMISSION,
                                                 IDLE_DEPENDENCIES};
    for (int i = 0; i < IDLE_CAUSES; i++) {
        double taken = fmin(left, claims[order[i]]);
        sums[order[i]] += taken * seconds;
        left -= taken;
    }
}

static int compare_changes(const void *left, const void *right)
{
    return compare_times(((const Change *)left)->time, ((const Change *)right)->time);
}

static void sweep_rank(Sweep *sweep, size_t rank, size_t first_worker, size_t end_worker,
                       double *sums)
{
    const TraceIndex *index = sweep->index;
    sweep->change_count = 0;
    add_steps(sweep, rank);
    for (size_t s = index->first_span[first_worker]; s < index->first_span[end_worker]; s++)
        add_stay(sweep, RUNNING, index->spans[s].start, index->spans[s].end);
    qsort(sweep->changes, sweep->change_count, sizeof(Change), compare_changes);
    double counts[STATE_COUNT] = {0}, time = sweep->window.start;
    double workers = (double)(end_worker - first_worker);
    for (size_t c = 0; c < sweep->change_count; c++) {
        Change change = sweep->changes[c];
        if (change.time > time)
            blame(counts, workers, change.time - time, sums);
        time = change.time;
        counts[change.state] += change.step;
    }
    blame(counts, workers, sweep->window.end - time, sums);
}

bool idle_split(const TraceIndex *index, Window window, double shares[IDLE_CAUSES])
{
    const Trace *trace = index->trace;
    Arena arena = {0};
    Sweep sweep = {index, .window = window};
    if (submissions_list(index, &sweep.submissions, &arena)) {
        const size_t *first = sweep.submissions.first_step;
        size_t most_steps = 0;
        for (size_t rank = 0; rank < index->ranks; rank++)
            if (first[rank + 1] - first[rank] > most_steps)
                most_steps = first[rank + 1] - first[rank];
        sweep.changes = arena_reserve(&arena, (most_steps + 1) * 2 * STATE_COUNT, sizeof(Change));
    }
    double sums[IDLE_CAUSES] = {0};
    for (size_t rank = 0, first = 0; sweep.changes && rank < index->ranks; rank++) {
        size_t end = first + 1;
        while (end < trace->worker_count && !worker_starts_rank(trace, end))
            end++;
        sweep_rank(&sweep, rank, first, end, sums);
        first = end;
    }
    double all = (double)trace->worker_count * (window.end - window.start);
    for (int cause = 0; cause < IDLE_CAUSES; cause++)
        shares[cause] = all > 0 ? sums[cause] / all : 0;
    arena_free(&arena);
    return sweep.changes;
}
