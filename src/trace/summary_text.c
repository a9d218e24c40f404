/* A summary as tables for people. */
#include <inttypes.h>
#include <math.h>

#include "base/numbers.h"
#include "trace/columns.h"
#include "trace/formats.h"
#include "trace/summary_parts.h"

/* With more workers than this, the text lists only the busiest and the idlest. */
enum { MOST_LISTED_WORKERS = 32, MOST_LISTED_OUTLIERS = 5, LABEL_WIDTH = 14 };

static double percent(double part, double whole)
{
    return 100 * share_of(part, whole);
}

static void print_prediction(FILE *stream, const Summary *summary)
{
    double makespan = summary->figures.makespan;
    print_padded(stream, "predicted", LABEL_WIDTH);
    print_time(stream, summary->predicted);
    fprintf(stream, "  with %d CPU worker%s a rank: %.2f times as fast\n", summary->workers,
            summary->workers == 1 ? "" : "s", share_of(makespan, summary->predicted));
    print_padded(stream, "  at best", LABEL_WIDTH);
    print_time(stream, summary->limit);
    fprintf(stream, "  with any number: %.2f times as fast\n", share_of(makespan, summary->limit));
}

static void print_idle(FILE *stream, const Figures *figures)
{
    static const char *const meanings[IDLE_CAUSES] = {
        [IDLE_DEPENDENCIES] = "for other tasks, of any rank, to end",
        [IDLE_MESSAGES] = "for data from another rank",
        [IDLE_SUBMISSION] = "for the thread that plans and submits",
        [IDLE_OTHER] = "beside a ready task: for the scheduler, a transfer or a core"};
    print_padded(stream, "idle", LABEL_WIDTH);
    print_share(stream, figures->idle_fraction);
    fputs("  of the workers' time, in which they waited\n", stream);
    for (IdleCause cause = 0; cause < IDLE_CAUSES; cause++) {
        fprintf(stream, "  %-*s", LABEL_WIDTH - 2, idle_cause_name(cause));
        print_share(stream, figures->idle[cause]);
        fprintf(stream, "  %s\n", meanings[cause]);
    }
}

static void print_copies(FILE *stream, const char *label, const CopyFigures *copies,
                         double critical_path)
{
    if (copies->count == 0)
        return;
    print_padded(stream, label, LABEL_WIDTH);
    print_bytes(stream, copies->bytes);
    fprintf(stream, "  in %zu; %.1f%% of the critical path\n", copies->count,
            percent(copies->critical_seconds, critical_path));
}

static void print_totals(FILE *stream, const Summary *summary)
{
    const Figures *figures = &summary->figures;
    print_padded(stream, "makespan", LABEL_WIDTH);
    print_time(stream, figures->makespan);
    fputs(figures->index.trace->whole ? "  the window's length\n"
                                      : "  from the first task to the last\n",
          stream);
    if (summary->workers > 0)
        print_prediction(stream, summary);
    print_padded(stream, "critical path", LABEL_WIDTH);
    print_time(stream, figures->critical_path);
    fprintf(stream, "  %.1f%% of the makespan\n",
            percent(figures->critical_path, figures->makespan));
    print_idle(stream, figures);
    print_copies(stream, "messages", &figures->messages, figures->critical_path);
    print_copies(stream, "transfers", &figures->transfers, figures->critical_path);
    if (figures->coarse_seconds > 0)
        fprintf(stream,
                "coarse overlap %8.1f %%   of the coarse solves' time had a Δ task beside it\n",
                percent(figures->overlapped_seconds, figures->coarse_seconds));
    else
        fputs("coarse overlap     none     no iteration has a coarse solve\n", stream);
}

static void print_stages(FILE *stream, const Figures *figures)
{
    fprintf(stream, "\n%-*s %11s %10s", LABEL_WIDTH, "phase", "time", "idle");
    if (figures->rounds > 1)
        fprintf(stream, "   in %" PRId64 " rounds", figures->rounds);
    fputc('\n', stream);
    for (TraceStage stage = 0; stage < TRACE_STAGES; stage++) {
        StageFigures sum = figures_of_stage(figures, stage);
        if (sum.seconds == 0)
            continue;
        print_padded(stream, stage_name(stage), LABEL_WIDTH);
        print_time(stream, sum.seconds);
        fprintf(stream, " %9.1f%%\n", 100 * fmax(0, 1 - sum.busy));
    }
}

static void print_rate(FILE *stream, Work work)
{
    if (work.flops > 0)
        fprintf(stream, " %8.2f", gigaflops_of(work));
    else
        fprintf(stream, " %8s", "-");
}

static bool has_device(const Trace *trace)
{
    for (size_t w = 0; w < trace->worker_count; w++)
        if (worker_kind(&trace->workers[w]) != WORKER_CPU)
            return true;
    return false;
}

/* These lines follow a codelet that ran on a device. */
static void print_kinds(FILE *stream, const CodeletFigures *codelet, int width, double total)
{
    static const char *const names[WORKER_KINDS] = {"  on CPU", "  on OpenCL"};
    for (WorkerKind kind = 0; kind < WORKER_KINDS; kind++) {
        Work work = codelet->by_kind[kind];
        if (work.count == 0)
            continue;
        fprintf(stream, "%-*s %8zu", width, names[kind], work.count);
        print_time(stream, work.seconds);
        fprintf(stream, " %6.1f%%", percent(work.seconds, total));
        print_time(stream, work.seconds / (double)work.count);
        fprintf(stream, "%15s", "");
        print_rate(stream, work);
        fputc('\n', stream);
    }
}

static void print_codelets(FILE *stream, const Trace *trace, const Figures *figures)
{
    int width = codelet_width(figures, text_width(has_device(trace) ? "  on OpenCL" : "codelet"));
    double total = 0;
    for (size_t c = 0; c < figures->codelet_count; c++)
        total += figures->codelets[c].seconds;
    fprintf(stream, "\n%-*s %8s %11s %7s %11s %14s %8s\n", width, "codelet", "tasks", "time",
            "share", "mean", "critical path", "Gflop/s");
    for (size_t c = 0; c < figures->codelet_count; c++) {
        const CodeletFigures *codelet = &figures->codelets[c];
        bool ran_on_device = codelet->by_kind[WORKER_OPENCL].count > 0;
        print_padded(stream, trace->codelets[codelet->codelet].name, width);
        fprintf(stream, " %8zu", codelet->count);
        print_time(stream, codelet->seconds);
        fprintf(stream, " %6.1f%%", percent(codelet->seconds, total));
        print_time(stream, codelet->seconds / (double)codelet->count);
        fprintf(stream, " %13.1f%%", percent(codelet->critical_seconds, figures->critical_path));
        if (!ran_on_device)
            print_rate(stream, codelet->by_kind[WORKER_CPU]);
        fputc('\n', stream);
        if (ran_on_device)
            print_kinds(stream, codelet, width, total);
    }
}

static void print_outliers(FILE *stream, const Trace *trace, const Figures *figures)
{
    const Outliers *outliers = &figures->outliers;
    int width = codelet_width(figures, text_width("outlier"));
    fprintf(stream, "\n%-*s %11s %11s %11s  worker\n", width, "outlier", "at", "time", "usual");
    for (size_t i = 0; i < outliers->count && i < MOST_LISTED_OUTLIERS; i++) {
        const TraceTask *task = &outliers->items[i].task;
        print_padded(stream, trace->codelets[task->codelet].name, width);
        print_time(stream, task->start);
        print_time(stream, task->end - task->start);
        print_time(stream, outliers->items[i].usual);
        fprintf(stream, "  rank %d ", trace->workers[task->worker].rank);
        text_print(stream, trace->workers[task->worker].name, SYNTAX_PLAIN);
        fputc('\n', stream);
    }
    TimeUnit unit = time_unit_for(outliers->excess);
    if (outliers->count > MOST_LISTED_OUTLIERS)
        fprintf(stream, "These are the worst of %zu, which took %.2f %s more than usual.\n",
                outliers->count, outliers->excess / unit.seconds, unit.name);
}

static void print_worker(FILE *stream, const TraceWorker *worker, const WorkerFigures *figures,
                         int width)
{
    fprintf(stream, "%4d  ", worker->rank);
    print_padded(stream, worker->name, width);
    fprintf(stream, " %8zu", figures->tasks);
    print_time(stream, figures->busy);
    print_time(stream, figures->idle);
    fprintf(stream, " %10.1f%%\n", percent(figures->idle, figures->busy + figures->idle));
}

static void print_workers(FILE *stream, const Trace *trace, const Figures *figures)
{
    int width = text_width("worker");
    size_t busiest = 0, idlest = 0;
    for (size_t w = 0; w < trace->worker_count; w++) {
        width = max_int(width, text_width(trace->workers[w].name));
        if (figures->workers[w].busy > figures->workers[busiest].busy)
            busiest = w;
        if (figures->workers[w].busy <= figures->workers[idlest].busy)
            idlest = w;
    }
    bool lists_all = trace->worker_count <= MOST_LISTED_WORKERS;
    fprintf(stream, "\nrank  %-*s %8s %11s %11s %11s\n", width, "worker", "tasks", "busy", "idle",
            "idle share");
    for (size_t w = 0; w < trace->worker_count; w++)
        if (lists_all || w == busiest || w == idlest)
            print_worker(stream, &trace->workers[w], &figures->workers[w], width);
    if (!lists_all)
        fprintf(stream, "These are the busiest and the idlest of %zu workers; --json lists all.\n",
                trace->worker_count);
}

void summary_print(FILE *stream, const Summary *summary)
{
    const Figures *figures = &summary->figures;
    const Trace *trace = figures->index.trace;
    print_run(stream, &figures->index, "");
    fputc('\n', stream);
    print_totals(stream, summary);
    if (trace->phase_count > 0)
        print_stages(stream, figures);
    print_codelets(stream, trace, figures);
    if (figures->outliers.count > 0)
        print_outliers(stream, trace, figures);
    print_workers(stream, trace, figures);
}
