/* The figures of a trace's summary. All times are in seconds. */
#ifndef DDELM_TRACE_FIGURES_H
#define DDELM_TRACE_FIGURES_H

#include "trace/index.h"
#include "trace/text.h"

typedef struct {
    size_t codelet, count;
    double seconds, critical_seconds;
} CodeletFigures;

typedef struct {
    size_t tasks;
    double busy, idle;
} WorkerFigures;

typedef struct {
    double makespan;      /* from the first task's start to the last one's end */
    double critical_path; /* the longest sum of durations along edges */
    double idle_fraction;
    double coarse_seconds;     /* of the iterations' coarse solves */
    double overlapped_seconds; /* of those, while another worker ran a Δ task */
    CodeletFigures *codelets;  /* those that ran, the costliest first */
    size_t codelet_count;
    WorkerFigures *workers; /* as in the trace */
} Figures;

/* The arrays are in index->arena. */
bool figures_compute(TraceIndex *index, Figures *figures, Error *error);

/* Such as "900 tasks, 12 iterations, 4 workers on 2 ranks, scheduler lws". */
void print_run_size(FILE *stream, const TraceIndex *index, Syntax syntax);

typedef struct {
    const char *name;
    double seconds;
} TimeUnit;

/* The largest of s, ms, µs and ns in which `seconds` is at least 1. */
TimeUnit time_unit_for(double seconds);

#endif
