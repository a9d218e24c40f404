/* A simulation by events. A free worker takes the ready task of the highest priority. */
#include "trace/replay.h"

#include <math.h>

#include "trace/heap.h"
#include "trace/submissions.h"

/* In their order at equal times, so that a worker chooses among all that is ready by then. */
typedef enum { NODE_ENDS, THREAD_STEPS, CREW_CHOOSES } EventKind;

/* A rank's CPU workers, or one device, which also makes its own transfers. */
typedef struct {
    Heap ready;
    size_t free_workers;
    bool is_choosing;
} Crew;

typedef struct {
    size_t step;          /* the one that it takes next, or waits in */
    double recorded_time; /* how far it has come on the trace's clock */
    size_t pending;       /* nodes */
    bool waits_for_all;
} Thread;

typedef struct {
    size_t obstacles; /* its predecessors that have not ended, and its submission */
    Thread *waiter;   /* or NULL */
    bool has_ended;
} Progress;

typedef struct {
    const TraceIndex *index;
    Submissions submissions;
    size_t *first_successor, *successors;
    Progress *progress; /* by node */
    Crew *crews;        /* by rank, and then by worker */
    Thread *threads;    /* by rank */
    size_t *arrivals;   /* by meeting */
    Heap events;
    double *delays; /* by task */
    double now;
    Window tasks; /* from the first one's start to the last one's end */
    size_t ended;
} Replay;

/* Of a task or a transfer. A message needs no worker. */
static Crew *crew_of(const Replay *replay, size_t node)
{
    const TraceIndex *index = replay->index;
    const Trace *trace = index->trace;
    int32_t worker = is_task(trace, node) ? trace->tasks[node].worker
                                          : trace->copies[node - trace->task_count].worker;
    bool is_cpu = worker_kind(&trace->workers[worker]) == WORKER_CPU;
    return &replay->crews[is_cpu ? index->nodes[node].rank : index->ranks + (size_t)worker];
}

static void schedule(Replay *replay, EventKind kind, size_t subject, double delay)
{
    heap_push(&replay->events, (HeapEntry){replay->now + delay, kind, subject});
}

static void alert_crew(Replay *replay, Crew *crew)
{
    if (!crew->is_choosing)
        schedule(replay, CREW_CHOOSES, (size_t)(crew - replay->crews), 0);
    crew->is_choosing = true;
}

static void remove_obstacle(Replay *replay, size_t node)
{
    const Trace *trace = replay->index->trace;
    if (--replay->progress[node].obstacles > 0)
        return;
    if (is_message(trace, node)) {
        schedule(replay, NODE_ENDS, node, node_seconds(replay->index, node));
        return;
    }
    Crew *crew = crew_of(replay, node);
    double priority = is_task(trace, node) ? (double)trace->tasks[node].priority : INFINITY;
    heap_push(&crew->ready, (HeapEntry){-priority, replay->now, node});
    alert_crew(replay, crew);
}

static void choose(Replay *replay, Crew *crew)
{
    crew->is_choosing = false;
    for (; crew->free_workers > 0 && crew->ready.count > 0; crew->free_workers--) {
        size_t node = heap_pop(&crew->ready).item;
        double seconds = node_seconds(replay->index, node);
        if (is_task(replay->index->trace, node)) {
            seconds += replay->delays[node];
            replay->tasks.start = fmin(replay->tasks.start, replay->now + replay->delays[node]);
            replay->tasks.end = fmax(replay->tasks.end, replay->now + seconds);
        }
        schedule(replay, NODE_ENDS, node, seconds);
    }
}

/* The thread works until its next step for as long as it did. */
static void approach_step(Replay *replay, Thread *thread)
{
    size_t rank = (size_t)(thread - replay->threads);
    if (thread->step < replay->submissions.first_step[rank + 1])
        schedule(replay, THREAD_STEPS, rank,
                 fmax(0, replay->submissions.steps[thread->step].time - thread->recorded_time));
}

static void leave_step(Replay *replay, Thread *thread)
{
    Step step = replay->submissions.steps[thread->step++];
    thread->recorded_time = fmax(thread->recorded_time,
                                 step.is_wait ? replay->submissions.due[step.number] : step.time);
    approach_step(replay, thread);
}

static void join_meeting(Replay *replay, Thread *thread)
{
    const Submissions *submissions = &replay->submissions;
    size_t meeting = submissions->meeting_of[submissions->steps[thread->step].number];
    size_t first = submissions->first_member[meeting], end = submissions->first_member[meeting + 1];
    thread->waits_for_all = false;
    if (++replay->arrivals[meeting] < end - first)
        return;
    for (size_t m = first; m < end; m++) {
        int rank = replay->index->trace->waits[submissions->members[m]].rank;
        leave_step(replay, &replay->threads[index_rank(replay->index, rank)]);
    }
}

static void take_step(Replay *replay, Thread *thread)
{
    Step step = replay->submissions.steps[thread->step];
    if (!step.is_wait) {
        thread->pending++;
        remove_obstacle(replay, step.number);
        leave_step(replay, thread);
        return;
    }
    const TraceWait *wait = &replay->index->trace->waits[step.number];
    if (wait->kind == WAIT_ALL && thread->pending > 0)
        thread->waits_for_all = true;
    else if (wait->kind == WAIT_ALL)
        join_meeting(replay, thread);
    else if (wait->subject != TRACE_NONE && !replay->progress[wait->subject].has_ended)
        replay->progress[wait->subject].waiter = thread;
    else
        leave_step(replay, thread);
}

static void end_node(Replay *replay, size_t node)
{
    Progress *progress = &replay->progress[node];
    progress->has_ended = true;
    replay->ended++;
    if (!is_message(replay->index->trace, node)) {
        Crew *crew = crew_of(replay, node);
        crew->free_workers++;
        alert_crew(replay, crew);
    }
    for (size_t s = replay->first_successor[node]; s < replay->first_successor[node + 1]; s++)
        remove_obstacle(replay, replay->successors[s]);
    if (progress->waiter)
        leave_step(replay, progress->waiter);
    Thread *thread = &replay->threads[replay->index->nodes[node].rank];
    if (--thread->pending == 0 && thread->waits_for_all)
        join_meeting(replay, thread);
}

static void run(Replay *replay)
{
    for (size_t rank = 0; rank < replay->index->ranks; rank++) {
        replay->threads[rank].step = replay->submissions.first_step[rank];
        approach_step(replay, &replay->threads[rank]);
    }
    while (replay->events.count > 0) {
        HeapEntry event = heap_pop(&replay->events);
        replay->now = event.key;
        if (event.tie == NODE_ENDS)
            end_node(replay, event.item);
        else if (event.tie == THREAD_STEPS)
            take_step(replay, &replay->threads[event.item]);
        else
            choose(replay, &replay->crews[event.item]);
    }
}

/* How long its worker took to start each task, once it was free and the task ready. Without the
 * submissions, that cannot be told. */
static void measure_delays(const TraceIndex *index, double *delays)
{
    size_t count = index->trace->has_only_tasks ? 0 : index->trace->task_count;
    for (size_t s = 0; s < count; s++) {
        const Span *span = &index->spans[s];
        double possible = fmax(index->start, index->nodes[span->task].submitted);
        if (s > index->first_span[span->worker])
            possible = fmax(possible, index->spans[s - 1].end);
        const size_t *first = index->first_predecessor + span->task;
        for (size_t p = first[0]; p < first[1]; p++)
            possible = fmax(possible, index->nodes[index->predecessors[p]].end);
        delays[span->task] = fmax(0, span->start - possible);
    }
}

static void link_successors(Replay *replay)
{
    const TraceIndex *index = replay->index;
    const Trace *trace = index->trace;
    size_t *first = replay->first_successor;
    for (size_t e = 0; e < trace->edge_count; e++)
        first[trace->edges[e].from]++;
    for (size_t n = 0; n < index->node_count; n++) {
        first[n + 1] += first[n];
        replay->progress[n].obstacles =
            1 + index->first_predecessor[n + 1] - index->first_predecessor[n];
    }
    for (size_t e = 0; e < trace->edge_count; e++)
        replay->successors[--first[trace->edges[e].from]] = (size_t)trace->edges[e].to;
}

/* `entries` has room for every node, and each crew takes as much as it could need. */
static void form_crews(Replay *replay, size_t workers, HeapEntry *entries)
{
    const TraceIndex *index = replay->index;
    for (size_t n = 0; n < index->node_count; n++)
        if (!is_message(index->trace, n))
            crew_of(replay, n)->ready.count++;
    for (size_t c = 0; c < index->ranks + index->trace->worker_count; c++) {
        size_t room = replay->crews[c].ready.count;
        replay->crews[c] = (Crew){{entries, 0}, .free_workers = c < index->ranks ? workers : 1};
        entries += room;
    }
}

static bool prepare(Replay *replay, size_t workers, Arena *arena)
{
    const TraceIndex *index = replay->index;
    size_t nodes = index->node_count, crews = index->ranks + index->trace->worker_count;
    replay->first_successor = ARENA_NEW(arena, size_t, nodes + 1);
    replay->successors = ARENA_NEW(arena, size_t, index->trace->edge_count);
    replay->progress = ARENA_NEW(arena, Progress, nodes);
    replay->crews = ARENA_NEW(arena, Crew, crews);
    replay->threads = ARENA_NEW(arena, Thread, index->ranks);
    replay->arrivals = ARENA_NEW(arena, size_t, index->trace->wait_count);
    replay->events.entries = arena_reserve(arena, nodes + crews + index->ranks, sizeof(HeapEntry));
    HeapEntry *entries = arena_reserve(arena, nodes, sizeof(HeapEntry));
    replay->delays = ARENA_NEW(arena, double, nodes);
    if (!replay->first_successor || !replay->successors || !replay->progress || !replay->crews ||
        !replay->threads || !replay->arrivals || !replay->events.entries || !entries ||
        !replay->delays || !submissions_list(index, &replay->submissions, arena))
        return false;
    link_successors(replay);
    form_crews(replay, workers, entries);
    measure_delays(index, replay->delays);
    return true;
}

/* A part of a trace may start before its first task, and end after its last. */
static double margins_of(const TraceIndex *index)
{
    Window tasks = {INFINITY, 0};
    for (size_t t = 0; t < index->trace->task_count; t++)
        tasks = (Window){fmin(tasks.start, index->nodes[t].start),
                         fmax(tasks.end, index->nodes[t].end)};
    return (tasks.start - index->start) + (index->end - tasks.end);
}

bool replay_makespan(const TraceIndex *index, size_t workers, double *makespan, Error *error)
{
    *makespan = index->end - index->start;
    if (index->trace->task_count == 0)
        return true;
    Arena arena = {0};
    Replay replay = {index, .tasks = {INFINITY, 0}};
    bool is_prepared = prepare(&replay, workers, &arena);
    if (is_prepared)
        run(&replay);
    arena_free(&arena);
    if (!is_prepared)
        return RAISE_NO_MEMORY(error);
    *makespan = replay.tasks.end - replay.tasks.start + margins_of(index);
    return replay.ended == index->node_count ||
           RAISE(error, DDELM_BAD_INPUT,
                 "the trace waits for a result before it submits what gives it; record it again");
}
