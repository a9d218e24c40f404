/* A summary as JSON. */
#include <math.h>

#include "trace/formats.h"
#include "trace/summary_parts.h"

enum { MOST_LISTED_OUTLIERS = 100 };

/* These take over both values. Once one is NULL, for lack of memory, so is the result. */
static json_t *with_item(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *with_member(json_t *object, const char *name, json_t *value)
{
    json_t *key = text_to_json(name);
    if (json_object_set_new(object, json_string_value(key), value) != 0) {
        json_decref(object);
        object = NULL;
    }
    json_decref(key);
    return object;
}

static json_t *ratio_field(double part, double whole)
{
    return whole > 0 ? json_real(part / whole) : json_null();
}

static json_t *work_fields(const Trace *trace, Work work)
{
    return json_pack("{sI sf so}", "count", (json_int_t)work.count, "seconds", work.seconds,
                     "gflops", trace->has_only_tasks ? json_null() : json_real(gigaflops_of(work)));
}

static json_t *codelet_fields(const Trace *trace, const Figures *figures)
{
    json_t *codelets = json_object();
    for (size_t c = 0; c < figures->codelet_count; c++) {
        const CodeletFigures *codelet = &figures->codelets[c];
        codelets = with_member(codelets, trace->codelets[codelet->codelet].name,
                               json_pack("{sI sf sf sf so so}", "count", (json_int_t)codelet->count,
                                         "seconds", codelet->seconds, "mean",
                                         codelet->seconds / (double)codelet->count,
                                         "critical_seconds", codelet->critical_seconds, "cpu",
                                         work_fields(trace, codelet->by_kind[WORKER_CPU]), "opencl",
                                         work_fields(trace, codelet->by_kind[WORKER_OPENCL])));
    }
    return codelets;
}

static json_t *worker_fields(const Trace *trace, const Figures *figures)
{
    json_t *workers = json_array();
    for (size_t w = 0; w < trace->worker_count; w++) {
        const WorkerFigures *worker = &figures->workers[w];
        workers = with_item(workers, json_pack("{si so sI sf sf}", "rank", trace->workers[w].rank,
                                               "name", text_to_json(trace->workers[w].name),
                                               "tasks", (json_int_t)worker->tasks, "busy",
                                               worker->busy, "idle", worker->idle));
    }
    return workers;
}

static json_t *idle_fields(const Figures *figures)
{
    json_t *idle = json_object();
    for (IdleCause cause = 0; cause < IDLE_CAUSES; cause++)
        idle = with_member(idle, idle_cause_name(cause), json_real(figures->idle[cause]));
    return idle;
}

static json_t *copy_fields(const Trace *trace, const CopyFigures *copies)
{
    if (trace->has_only_tasks)
        return json_pack("{sn sn sn sn}", "count", "bytes", "seconds", "critical_seconds");
    const double most_bytes = 0x1p62;
    return json_pack("{sI sI sf sf}", "count", (json_int_t)copies->count, "bytes",
                     (json_int_t)fmin(copies->bytes, most_bytes), "seconds", copies->seconds,
                     "critical_seconds", copies->critical_seconds);
}

static json_t *phase_fields(const Trace *trace, const Figures *figures)
{
    json_t *phases = json_array();
    for (size_t p = 0; p < trace->phase_count; p++) {
        const TracePhase *phase = &trace->phases[p];
        double seconds = phase->end - phase->start;
        double busy = share_of(figures->phase_busy[p], seconds * (double)trace->worker_count);
        phases =
            with_item(phases, json_pack("{ss si sf sf sf}", "name", stage_name(phase->stage),
                                        "round", (int)phase->round, "start", phase->start, "end",
                                        phase->end, "idle_fraction", fmax(0, 1 - busy)));
    }
    return phases;
}

static json_t *outlier_fields(const Trace *trace, const Outliers *outliers)
{
    json_t *tasks = json_array();
    for (size_t i = 0; i < outliers->count && i < MOST_LISTED_OUTLIERS; i++) {
        const Outlier *outlier = &outliers->items[i];
        const TraceTask *task = &outlier->task;
        tasks =
            with_item(tasks, json_pack("{sI so si sf sf sf}", "id", (json_int_t)outlier->id,
                                       "codelet", text_to_json(trace->codelets[task->codelet].name),
                                       "worker", (int)task->worker, "start", task->start, "seconds",
                                       task->end - task->start, "usual", outlier->usual));
    }
    return json_pack("{sI sf so}", "count", (json_int_t)outliers->count, "excess", outliers->excess,
                     "tasks", tasks);
}

json_t *summary_fields(const Summary *summary)
{
    const Figures *figures = &summary->figures;
    const TraceIndex *index = &figures->index;
    const Trace *trace = index->trace;
    json_t *fields = json_pack(
        "{so so sI sI si s[ff] sf sf}", "title", text_to_json(trace->title), "scheduler",
        text_to_json(trace->scheduler), "ranks", (json_int_t)index->ranks, "tasks",
        (json_int_t)trace->task_count, "iterations", (int)index->iterations, "window", index->start,
        index->end, "makespan", figures->makespan, "critical_path", figures->critical_path);
    if (summary->workers > 0) {
        fields = with_member(fields, "predicted_makespan", json_real(summary->predicted));
        fields = with_member(fields, "predicted_limit", json_real(summary->limit));
    }
    fields = with_member(fields, "idle_fraction", json_real(figures->idle_fraction));
    fields = with_member(fields, "idle", idle_fields(figures));
    fields = with_member(fields, "coarse_overlap",
                         ratio_field(figures->overlapped_seconds, figures->coarse_seconds));
    fields = with_member(fields, "messages", copy_fields(trace, &figures->messages));
    fields = with_member(fields, "transfers", copy_fields(trace, &figures->transfers));
    fields = with_member(fields, "phases", phase_fields(trace, figures));
    fields = with_member(fields, "outliers", outlier_fields(trace, &figures->outliers));
    fields = with_member(fields, "codelets", codelet_fields(trace, figures));
    return with_member(fields, "workers", worker_fields(trace, figures));
}

static json_t *codelet_ratios(const Figures *a, const Figures *b)
{
    json_t *ratios = json_object();
    for (size_t c = 0; c < a->codelet_count; c++) {
        const char *name = a->index.trace->codelets[a->codelets[c].codelet].name;
        const CodeletFigures *other = figures_of_codelet(b, name);
        if (other)
            ratios = with_member(ratios, name, ratio_field(other->seconds, a->codelets[c].seconds));
    }
    return ratios;
}

json_t *comparison_fields(const Summary *a, const Summary *b)
{
    return json_pack("{s[oo] s{so so so}}", "traces", summary_fields(a), summary_fields(b), "ratio",
                     "makespan", ratio_field(b->figures.makespan, a->figures.makespan),
                     "critical_path",
                     ratio_field(b->figures.critical_path, a->figures.critical_path), "codelets",
                     codelet_ratios(&a->figures, &b->figures));
}
