#include "tests/unit/test_trace_support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/random.h"
#include "trace/gantt.h"

TraceTask task_of(double start, double end, int codelet, int worker, int iteration, int batch)
{
    return (TraceTask){start, end, codelet, worker, iteration, .batch = batch};
}

Trace empty_trace(size_t workers, size_t tasks, size_t edges)
{
    static const TraceCodelet codelets[] = {{"load", ROLE_OTHER},
                                            {"solve", ROLE_COARSE_SOLVE},
                                            {"delta", ROLE_DELTA},
                                            {"unused", ROLE_OTHER}};
    Trace trace = {.title = "Small",
                   .scheduler = "lws",
                   .codelet_count = COUNT_OF(codelets),
                   .worker_count = workers,
                   .task_count = tasks,
                   .edge_count = edges};
    trace.codelets = ARENA_NEW(&trace.arena, TraceCodelet, COUNT_OF(codelets));
    trace.workers = ARENA_NEW(&trace.arena, TraceWorker, workers);
    trace.tasks = ARENA_NEW(&trace.arena, TraceTask, tasks);
    trace.edges = ARENA_NEW(&trace.arena, TraceEdge, edges);
    memcpy(trace.codelets, codelets, sizeof codelets);
    for (size_t w = 0; w < workers; w++) {
        snprintf(trace.workers[w].name, TRACE_NAME_CAPACITY, "CPU %zu", w % 2);
        trace.workers[w].rank = (int)(w / 2);
    }
    return trace;
}

/*  second    1 2 3 4 5 6 7 8 9 10
 *  worker 0  0 0 1 1 1 1 . . 5 5     0 and 5 are loads, 1 and 4 coarse solves (4 is before the
 *  worker 1  4 . . 2 2 . . . . .     iterations), 2 and 3 are Δ tasks
 *  worker 2  . . . . 3 3 3 . . .     (on rank 1) */
Trace small_trace(void)
{
    const TraceTask tasks[] = {task_of(1, 3, LOAD, 0, 1, 0),
                               task_of(3, 7, SOLVE, 0, 1, TRACE_NONE),
                               task_of(4, 6, DELTA, 1, 1, 0),
                               task_of(5, 8, DELTA, 2, 1, 1),
                               task_of(1, 2, SOLVE, 1, TRACE_NONE, TRACE_NONE),
                               task_of(9, 11, LOAD, 0, 2, 0)};
    static const TraceEdge edges[] = {{0, 1}, {4, 1}, {0, 2}, {0, 3}, {3, 5}, {1, 5}};
    Trace trace = empty_trace(3, COUNT_OF(tasks), COUNT_OF(edges));
    memcpy(trace.tasks, tasks, sizeof tasks);
    memcpy(trace.edges, edges, sizeof edges);
    return trace;
}

/*  second        0 1 2 3 4 5 6 7 8 9 10 11 12 13
 *  rank 0 CPU 0  . 0 0 1 1 . . . . . .  .  .  5     1 needs 0, and 3 needs 2; 5 is submitted late
 *         CPU 1  . . . . . . . . . . 4  .  .  .     4 needs 3, through a message
 *  rank 1 CPU 0  . . . . . 2 . . . . .  .  .  .     2 needs 0, through a message
 *         device . . . . . . . 3 . . .  .  .  .
 *  copies        . . . 6 6 . 7 . 8 . .  .  .  .     7 is a transfer
 * Both threads submit at 1 s. Rank 0's waits for task 4, and submits task 5 two seconds later. */
Trace rich_trace(void)
{
    const TraceTask tasks[] = {
        {1, 3, LOAD, 0, TRACE_NONE, 0, 1, 4e9, 1}, {3, 5, LOAD, 0, TRACE_NONE, 0, 1, 8e9, 0},
        {5, 6, DELTA, 2, 1, 0, 1, 2e9, 0},         {7, 8, DELTA, 3, 1, 0, 1, 7e9, 2},
        {10, 11, SOLVE, 1, 1, 0, 1, 1e9, 3},       {13, 14, LOAD, 0, TRACE_NONE, 0, 13, 3e9, 0}};
    static const TraceCopy copies[] = {{3, 5, 1, 800, COPY_MESSAGE, 0, 1, TRACE_NONE},
                                       {6, 7, 1, 64, COPY_TO_DEVICE, 1, 1, 3},
                                       {8, 9, 1, 16, COPY_MESSAGE, 1, 0, TRACE_NONE}};
    static const TraceEdge edges[] = {{0, 1}, {0, 2}, {0, 6}, {6, 2}, {2, 3},
                                      {2, 7}, {7, 3}, {3, 4}, {3, 8}, {8, 4}};
    static const TraceWait waits[] = {
        {1, 11, WAIT_RESULT, 0, 4}, {13, 14, WAIT_ALL, 0, 0}, {1, 14, WAIT_ALL, 1, 0}};
    static const TracePhase phases[] = {{0, 1, TRACE_PLAN, 0},
                                        {1, 5, TRACE_FACTOR, 0},
                                        {5, 11, TRACE_ITERATE, 0},
                                        {11, 14, TRACE_FACTOR, 1}};
    Trace trace = empty_trace(4, COUNT_OF(tasks), COUNT_OF(edges));
    snprintf(trace.workers[3].name, TRACE_NAME_CAPACITY, "OpenCL 0");
    memcpy(trace.tasks, tasks, sizeof tasks);
    memcpy(trace.edges, edges, sizeof edges);
    trace.copies = ARENA_COPY(&trace.arena, copies, trace.copy_count = COUNT_OF(copies));
    trace.waits = ARENA_COPY(&trace.arena, waits, trace.wait_count = COUNT_OF(waits));
    trace.phases = ARENA_COPY(&trace.arena, phases, trace.phase_count = COUNT_OF(phases));
    return trace;
}

static int32_t below(Random *random, size_t limit)
{
    return (int32_t)(random_bits(random) % limit);
}

Trace random_trace(uint64_t seed, size_t workers, size_t tasks)
{
    Random random = random_start(seed, 0);
    Trace trace = empty_trace(workers, tasks, 2 * (tasks - 1));
    for (size_t t = 0; t < tasks; t++) {
        TraceTask *task = &trace.tasks[t];
        task->start = below(&random, RANDOM_SECONDS - 8);
        task->end = task->start + below(&random, 8);
        task->codelet = below(&random, UNUSED);
        task->worker = below(&random, workers);
        task->iteration = below(&random, 4) == 0 ? TRACE_NONE : 1 + below(&random, 5);
        task->batch = below(&random, 4) - 1;
    }
    for (size_t e = 0; e < trace.edge_count; e++)
        trace.edges[e] = (TraceEdge){(int64_t)(e / 2 + 1), below(&random, e / 2 + 1)};
    return trace;
}

void draw_svg(const Trace *trace, const Trace *other, const char *path)
{
    Sketch sketch;
    Error error = {0};
    if (!gantt_sketch(trace, other, &sketch, &error) || !sketch_write_svg(&sketch, path, &error))
        fail_msg("%s", error.message);
    sketch_free(&sketch);
}

Scratch scratch_create(const char *extension)
{
    Scratch scratch;
    snprintf(scratch.path, sizeof scratch.path, "test_trace_XXXXXX%s", extension);
    int descriptor = mkstemps(scratch.path, (int)strlen(extension));
    assert_true(descriptor >= 0);
    close(descriptor);
    return scratch;
}

void write_text(const char *path, const char *text, size_t size)
{
    /* Some file systems flush a file that is truncated and rewritten, which is slow. */
    unlink(path);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(text, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

char *read_text(const char *path, Arena *arena)
{
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    size_t size = (size_t)status.st_size;
    char *text = ARENA_NEW(arena, char, size + 1);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fread(text, 1, size, file), size);
    fclose(file);
    return text;
}

size_t count_occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part))
        count++;
    return count;
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("'%s' is not in: %.4000s", part, text);
}
