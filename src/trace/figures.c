#include "trace/figures.h"

#include <math.h>
#include <stdlib.h>

static double duration_of(const TraceTask *task)
{
    return task->end - task->start;
}

static void measure_workers(const TraceIndex *index, Figures *figures)
{
    size_t worker_count = index->trace->worker_count;
    double idle = 0;
    for (size_t w = 0; w < worker_count; w++) {
        WorkerFigures *worker = &figures->workers[w];
        worker->tasks = index->first_span[w + 1] - index->first_span[w];
        for (size_t s = index->first_span[w]; s < index->first_span[w + 1]; s++)
            worker->busy += index->spans[s].end - index->spans[s].start;
        worker->idle = fmax(0, figures->makespan - worker->busy);
        idle += worker->idle;
    }
    if (figures->makespan > 0)
        figures->idle_fraction = idle / ((double)worker_count * figures->makespan);
}

/* The longest chain that ends with a node. */
typedef struct {
    double seconds;
    size_t previous;
} Chain;

static const size_t NO_NODE = SIZE_MAX;

static CopyFigures *figures_of_copy(Figures *figures, const TraceCopy *copy)
{
    return copy->kind == COPY_MESSAGE ? &figures->messages : &figures->transfers;
}

static bool measure_critical_path(TraceIndex *index, Figures *figures)
{
    const Trace *trace = index->trace;
    Chain *chains = ARENA_NEW(&index->arena, Chain, index->node_count);
    if (!chains)
        return false;
    size_t last = NO_NODE;
    for (size_t i = 0; i < index->node_count; i++) {
        size_t n = index->order[i];
        Chain chain = {0, NO_NODE};
        for (size_t p = index->first_predecessor[n]; p < index->first_predecessor[n + 1]; p++)
            if (chains[index->predecessors[p]].seconds > chain.seconds)
                chain = (Chain){chains[index->predecessors[p]].seconds, index->predecessors[p]};
        chain.seconds += node_seconds(index, n);
        chains[n] = chain;
        if (chain.seconds > figures->critical_path) {
            figures->critical_path = chain.seconds;
            last = n;
        }
    }
    for (size_t n = last; n != NO_NODE; n = chains[n].previous)
        if (is_task(trace, n))
            figures->codelets[trace->tasks[n].codelet].critical_seconds += node_seconds(index, n);
        else
            figures_of_copy(figures, &trace->copies[n - trace->task_count])->critical_seconds +=
                node_seconds(index, n);
    return true;
}

static void measure_copies(const Trace *trace, Figures *figures)
{
    for (size_t c = 0; c < trace->copy_count; c++) {
        const TraceCopy *copy = &trace->copies[c];
        CopyFigures *sum = figures_of_copy(figures, copy);
        sum->count++;
        sum->bytes += (double)copy->bytes;
        sum->seconds += copy->end - copy->start;
    }
}

static void measure_phases(const TraceIndex *index, Figures *figures)
{
    const Trace *trace = index->trace;
    const TracePhase *phases = trace->phases;
    for (size_t w = 0; w < trace->worker_count; w++) {
        size_t s = index->first_span[w];
        for (size_t p = 0; p < trace->phase_count && s < index->first_span[w + 1];) {
            const Span *span = &index->spans[s];
            figures->phase_busy[p] +=
                fmax(0, fmin(span->end, phases[p].end) - fmax(span->start, phases[p].start));
            if (span->end < phases[p].end)
                s++;
            else
                p++;
        }
    }
    for (size_t p = 0; p < trace->phase_count; p++)
        figures->rounds += p == 0 || phases[p].round != phases[p - 1].round;
}

/* A coarse solve or a Δ task starts (step 1) or ends (step -1). */
typedef struct {
    double time;
    int32_t worker;
    int8_t step;
    bool is_coarse;
} Change;

static int compare_changes(const void *left, const void *right)
{
    return compare_times(((const Change *)left)->time, ((const Change *)right)->time);
}

static size_t list_changes(const Trace *trace, Change *changes)
{
    size_t count = 0;
    for (size_t t = 0; t < trace->task_count; t++) {
        const TraceTask *task = &trace->tasks[t];
        TraceRole role = trace->codelets[task->codelet].role;
        bool is_coarse = role == ROLE_COARSE_SOLVE && task->iteration >= 1;
        if (is_coarse || role == ROLE_DELTA) {
            changes[count++] = (Change){task->start, task->worker, 1, is_coarse};
            changes[count++] = (Change){task->end, task->worker, -1, is_coarse};
        }
    }
    qsort(changes, count, sizeof(Change), compare_changes);
    return count;
}

/* What runs at one moment of a sweep through time. */
typedef struct {
    int64_t *coarse_of_worker, *deltas_of_worker;
    int64_t coarse, delta_workers;
    int64_t delta_worker_sum; /* of their numbers: it names the worker when there is just one */
} Running;

static void apply_change(Running *running, Change change)
{
    if (change.is_coarse) {
        running->coarse_of_worker[change.worker] += change.step;
        running->coarse += change.step;
        return;
    }
    int64_t *deltas = &running->deltas_of_worker[change.worker];
    int64_t joined = (*deltas + change.step > 0) - (*deltas > 0);
    *deltas += change.step;
    running->delta_workers += joined;
    running->delta_worker_sum += joined * change.worker;
}

static int64_t overlapped_solves(const Running *running)
{
    if (running->delta_workers == 1)
        return running->coarse - running->coarse_of_worker[running->delta_worker_sum];
    return running->delta_workers > 0 ? running->coarse : 0;
}

static bool measure_overlap(TraceIndex *index, Figures *figures)
{
    const Trace *trace = index->trace;
    Change *changes = arena_reserve(&index->arena, 2 * trace->task_count, sizeof(Change));
    Running running = {.coarse_of_worker = ARENA_NEW(&index->arena, int64_t, trace->worker_count),
                       .deltas_of_worker = ARENA_NEW(&index->arena, int64_t, trace->worker_count)};
    if (!changes || !running.coarse_of_worker || !running.deltas_of_worker)
        return false;
    size_t count = list_changes(trace, changes);
    for (size_t c = 0; c + 1 < count; c++) {
        apply_change(&running, changes[c]);
        double seconds = changes[c + 1].time - changes[c].time;
        figures->coarse_seconds += seconds * (double)running.coarse;
        figures->overlapped_seconds += seconds * (double)overlapped_solves(&running);
    }
    return true;
}

static int compare_costs(const void *left, const void *right)
{
    const CodeletFigures *a = left, *b = right;
    if (a->seconds != b->seconds)
        return compare_times(b->seconds, a->seconds);
    return (a->codelet > b->codelet) - (a->codelet < b->codelet);
}

static void rank_codelets(const Trace *trace, Figures *figures)
{
    for (size_t t = 0; t < trace->task_count; t++) {
        CodeletFigures *codelet = &figures->codelets[trace->tasks[t].codelet];
        codelet->codelet = (size_t)trace->tasks[t].codelet;
        codelet->count++;
        codelet->seconds += duration_of(&trace->tasks[t]);
        Work *work = &codelet->by_kind[worker_kind(&trace->workers[trace->tasks[t].worker])];
        work->count++;
        work->seconds += duration_of(&trace->tasks[t]);
        work->flops += trace->tasks[t].flops;
    }
    for (size_t c = 0; c < trace->codelet_count; c++)
        if (figures->codelets[c].count > 0)
            figures->codelets[figures->codelet_count++] = figures->codelets[c];
    qsort(figures->codelets, figures->codelet_count, sizeof(CodeletFigures), compare_costs);
}

/* Why a worker is idle, and what is usual for a task, can be told only from the whole run. */
static bool judge_in_context(Figures *figures, Error *error)
{
    TraceIndex *index = &figures->index, whole = {0};
    const Trace *trace = index->trace;
    Window window = {index->start, index->end};
    bool done = !trace->whole || trace_index(trace->whole, "trace", &whole, error);
    const TraceIndex *context = trace->whole ? &whole : index;
    done = done && idle_split(context, window, figures->idle) &&
           outliers_find(context, window, &figures->outliers, &index->arena);
    arena_free(&whole.arena);
    return done;
}

bool figures_compute(const Trace *trace, Figures *figures, Error *error)
{
    *figures = (Figures){0};
    TraceIndex *index = &figures->index;
    if (!trace_index(trace, "trace", index, error))
        return false;
    figures->makespan = index->end - index->start;
    figures->codelets = ARENA_NEW(&index->arena, CodeletFigures, trace->codelet_count);
    figures->workers = ARENA_NEW(&index->arena, WorkerFigures, trace->worker_count);
    figures->phase_busy = ARENA_NEW(&index->arena, double, trace->phase_count);
    if (!figures->codelets || !figures->workers || !figures->phase_busy ||
        !measure_critical_path(index, figures) || !measure_overlap(index, figures) ||
        !judge_in_context(figures, error))
        return RAISE_NO_MEMORY(error);
    measure_workers(index, figures);
    measure_copies(trace, figures);
    measure_phases(index, figures);
    rank_codelets(trace, figures);
    return true;
}

void figures_free(Figures *figures)
{
    arena_free(&figures->index.arena);
}

const CodeletFigures *figures_of_codelet(const Figures *figures, const char *name)
{
    for (size_t c = 0; c < figures->codelet_count; c++)
        if (strcmp(figures->index.trace->codelets[figures->codelets[c].codelet].name, name) == 0)
            return &figures->codelets[c];
    return NULL;
}

StageFigures figures_of_stage(const Figures *figures, TraceStage stage)
{
    const Trace *trace = figures->index.trace;
    double seconds = 0, busy = 0;
    for (size_t p = 0; p < trace->phase_count; p++)
        if (trace->phases[p].stage == stage) {
            seconds += trace->phases[p].end - trace->phases[p].start;
            busy += figures->phase_busy[p];
        }
    return (StageFigures){seconds, share_of(busy, seconds * (double)trace->worker_count)};
}

static void print_count(FILE *stream, const char *before, size_t count, const char *noun)
{
    fprintf(stream, "%s%zu %s%s", before, count, noun, count == 1 ? "" : "s");
}

void print_run_size(FILE *stream, const TraceIndex *index)
{
    const Trace *trace = index->trace;
    print_count(stream, "", trace->task_count, "task");
    print_count(stream, ", ", (size_t)index->iterations, "iteration");
    print_count(stream, ", ", trace->worker_count, "worker");
    print_count(stream, " on ", index->ranks, "rank");
    if (text_width(trace->scheduler) > 0) {
        fputs(", scheduler ", stream);
        text_print(stream, trace->scheduler, SYNTAX_PLAIN);
    }
}

TimeUnit time_unit_for(double seconds)
{
    if (seconds >= 1 || seconds == 0)
        return (TimeUnit){"s", 1};
    if (seconds >= 1e-3)
        return (TimeUnit){"ms", 1e-3};
    return seconds >= 1e-6 ? (TimeUnit){"µs", 1e-6} : (TimeUnit){"ns", 1e-9};
}
