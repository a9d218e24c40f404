/* The figures of a trace's summary. All times are in seconds. */
#ifndef DDELM_TRACE_FIGURES_H
#define DDELM_TRACE_FIGURES_H

#include "trace/idle.h"
#include "trace/outliers.h"
#include "trace/text.h"

typedef struct {
    size_t count;
    double seconds, flops;
} Work;

typedef struct {
    size_t codelet, count;
    double seconds, critical_seconds;
    Work by_kind[WORKER_KINDS];
} CodeletFigures;

typedef struct {
    size_t count;
    double bytes; /* a whole number */
    double seconds, critical_seconds;
} CopyFigures;

typedef struct {
    size_t tasks;
    double busy, idle;
} WorkerFigures;

typedef struct {
    TraceIndex index;     /* its arena holds the arrays */
    double makespan;      /* from the first task's start to the last one's end */
    double critical_path; /* the longest sum of durations along edges */
    double idle_fraction;
    double idle[IDLE_CAUSES];  /* its parts */
    double coarse_seconds;     /* of the iterations' coarse solves */
    double overlapped_seconds; /* of those, while another worker ran a Δ task */
    CodeletFigures *codelets;  /* those that ran, the costliest first */
    size_t codelet_count;
    WorkerFigures *workers; /* as in the trace */
    double *phase_busy;     /* of all workers, in each of the trace's phases */
    int64_t rounds;         /* that those phases span */
    CopyFigures messages, transfers;
    Outliers outliers;
} Figures;

/* Free them, also after a failure. */
bool figures_compute(const Trace *trace, Figures *figures, Error *error);
void figures_free(Figures *figures);

/* The figures of the codelet with that name, or NULL if it did not run. */
const CodeletFigures *figures_of_codelet(const Figures *figures, const char *name);

/* The time of a stage in all rounds, and the share of it in which the workers were busy. */
typedef struct {
    double seconds, busy;
} StageFigures;
StageFigures figures_of_stage(const Figures *figures, TraceStage stage);

static inline double share_of(double part, double whole)
{
    return whole > 0 ? part / whole : 0;
}

static inline double gigaflops_of(Work work)
{
    return 1e-9 * share_of(work.flops, work.seconds);
}

/* Such as "900 tasks, 12 iterations, 4 workers on 2 ranks, scheduler lws". */
void print_run_size(FILE *stream, const TraceIndex *index);

typedef struct {
    const char *name;
    double seconds;
} TimeUnit;

/* The largest of s, ms, µs and ns in which `seconds` is at least 1. */
TimeUnit time_unit_for(double seconds);

#endif
