#include "trace/part.h"

#include <math.h>

static double clamp(double time, Window window)
{
    return fmin(window.end, fmax(window.start, time));
}

/* False if nothing is left. What takes no time stays if it lies in the window. */
static bool cut(double *start, double *end, Window window)
{
    bool is_inside = *start >= window.start && *end <= window.end;
    *start = clamp(*start, window);
    *end = clamp(*end, window);
    return is_inside || *start < *end;
}

/* `numbers` gets each node's number in the part, or TRACE_NONE. */
static void cut_nodes(Trace *part, int64_t *numbers)
{
    const Trace *whole = part->whole;
    for (size_t t = 0; t < whole->task_count; t++) {
        TraceTask task = whole->tasks[t];
        double seconds = task.end - task.start;
        bool stays = cut(&task.start, &task.end, part->part);
        *numbers++ = stays ? (int64_t)part->task_count : TRACE_NONE;
        task.submitted = clamp(task.submitted, part->part);
        if (seconds > 0)
            task.flops *= (task.end - task.start) / seconds;
        if (stays)
            part->tasks[part->task_count++] = task;
    }
    for (size_t c = 0; c < whole->copy_count; c++) {
        TraceCopy copy = whole->copies[c];
        bool stays = cut(&copy.start, &copy.end, part->part);
        *numbers++ = stays ? (int64_t)(part->task_count + part->copy_count) : TRACE_NONE;
        copy.submitted = clamp(copy.submitted, part->part);
        if (stays)
            part->copies[part->copy_count++] = copy;
    }
}

static void cut_rest(Trace *part, const int64_t *numbers)
{
    const Trace *whole = part->whole;
    for (size_t e = 0; e < whole->edge_count; e++) {
        TraceEdge edge = {numbers[whole->edges[e].from], numbers[whole->edges[e].to]};
        if (edge.from != TRACE_NONE && edge.to != TRACE_NONE)
            part->edges[part->edge_count++] = edge;
    }
    for (size_t w = 0; w < whole->wait_count; w++) {
        TraceWait wait = whole->waits[w];
        if (wait.kind == WAIT_RESULT && wait.subject != TRACE_NONE)
            wait.subject = numbers[wait.subject];
        if (cut(&wait.start, &wait.end, part->part))
            part->waits[part->wait_count++] = wait;
    }
    for (size_t p = 0; p < whole->phase_count; p++) {
        TracePhase phase = whole->phases[p];
        if (cut(&phase.start, &phase.end, part->part))
            part->phases[part->phase_count++] = phase;
    }
}

static bool fit_window(const Trace *trace, Window *window, const char *source, Error *error)
{
    if (!(window->start >= 0 && window->start < window->end))
        return RAISE(error, DDELM_BAD_INPUT,
                     "the window from %g to %g s must start at 0 or later, and before its end",
                     window->start, window->end);
    Window run = {0};
    for (size_t t = 0; t < trace->task_count; t++)
        run = (Window){t == 0 ? trace->tasks[t].start : fmin(run.start, trace->tasks[t].start),
                       fmax(run.end, trace->tasks[t].end)};
    if (clamp(window->start, run) == clamp(window->end, run))
        return RAISE_AT(error, (Place){.source = source},
                        "the window from %g to %g s misses the run, whose tasks last from %g to "
                        "%g s",
                        window->start, window->end, run.start, run.end);
    *window = (Window){clamp(window->start, run), clamp(window->end, run)};
    return true;
}

bool trace_part(const Trace *whole, Window window, const char *source, Trace *part, Error *error)
{
    *part = (Trace){.title = whole->title,
                    .scheduler = whole->scheduler,
                    .has_only_tasks = whole->has_only_tasks,
                    .whole = whole,
                    .part = window,
                    .codelets = whole->codelets,
                    .codelet_count = whole->codelet_count,
                    .workers = whole->workers,
                    .worker_count = whole->worker_count};
    if (!fit_window(whole, &part->part, source, error))
        return false;
    Arena *arena = &part->arena;
    part->tasks = arena_reserve(arena, whole->task_count, sizeof(TraceTask));
    part->copies = arena_reserve(arena, whole->copy_count, sizeof(TraceCopy));
    part->edges = arena_reserve(arena, whole->edge_count, sizeof(TraceEdge));
    part->waits = arena_reserve(arena, whole->wait_count, sizeof(TraceWait));
    part->phases = arena_reserve(arena, whole->phase_count, sizeof(TracePhase));
    int64_t *numbers = ARENA_NEW(arena, int64_t, whole->task_count + whole->copy_count);
    if (!part->tasks || !part->copies || !part->edges || !part->waits || !part->phases || !numbers)
        return RAISE_NO_MEMORY(error);
    cut_nodes(part, numbers);
    cut_rest(part, numbers);
    return true;
}
