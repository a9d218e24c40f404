/* What the trace tests share: a small trace with known figures, random traces and scratch files. */
#ifndef DDELM_TESTS_TRACE_SUPPORT_H
#define DDELM_TESTS_TRACE_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "trace/trace.h"

enum { LOAD, SOLVE, DELTA, UNUSED };
enum { RANDOM_SECONDS = 48, SCRATCH_PATH_CAPACITY = 64 };

TraceTask task_of(double start, double end, int codelet, int worker, int iteration, int batch);

/* Free each with arena_free(&trace.arena). A rank has two workers. */
Trace empty_trace(size_t workers, size_t tasks, size_t edges);
Trace small_trace(void);
/* With messages, a transfer, waits and phases. */
Trace rich_trace(void);
/* Its times are whole seconds below RANDOM_SECONDS, so that ties, empty tasks and tasks that
 * overlap on a worker are common. Edges run from higher ids to lower. */
Trace random_trace(uint64_t seed, size_t workers, size_t tasks);

void draw_svg(const Trace *trace, const Trace *other, const char *path);

typedef struct {
    char path[SCRATCH_PATH_CAPACITY];
} Scratch;

/* A new empty file in the current folder. */
Scratch scratch_create(const char *extension);
void write_text(const char *path, const char *text, size_t size);
char *read_text(const char *path, Arena *arena);

size_t count_occurrences(const char *text, const char *part);
void assert_contains(const char *text, const char *part);

#endif
