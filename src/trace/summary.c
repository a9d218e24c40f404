#include "trace/summary.h"

#include <locale.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "trace/figures.h"
#include "trace/text.h"

/* With more workers than this, the text lists only the busiest and the idlest. */
enum { MOST_LISTED_WORKERS = 32 };

static json_t *codelet_fields(const Trace *trace, const Figures *figures)
{
    json_t *codelets = json_object();
    for (size_t c = 0; codelets && c < figures->codelet_count; c++) {
        const CodeletFigures *codelet = &figures->codelets[c];
        json_t *name = text_to_json(trace->codelets[codelet->codelet].name);
        json_t *entry =
            json_pack("{sI sf sf sf}", "count", (json_int_t)codelet->count, "seconds",
                      codelet->seconds, "mean", codelet->seconds / (double)codelet->count,
                      "critical_seconds", codelet->critical_seconds);
        if (json_object_set_new(codelets, json_string_value(name), entry) != 0) {
            json_decref(codelets);
            codelets = NULL;
        }
        json_decref(name);
    }
    return codelets;
}

static json_t *worker_fields(const Trace *trace, const Figures *figures)
{
    json_t *workers = json_array();
    for (size_t w = 0; workers && w < trace->worker_count; w++) {
        const WorkerFigures *worker = &figures->workers[w];
        json_t *entry =
            json_pack("{si so sI sf sf}", "rank", trace->workers[w].rank, "name",
                      text_to_json(trace->workers[w].name), "tasks", (json_int_t)worker->tasks,
                      "busy", worker->busy, "idle", worker->idle);
        if (json_array_append_new(workers, entry) != 0) {
            json_decref(workers);
            workers = NULL;
        }
    }
    return workers;
}

static json_t *summary_fields(const TraceIndex *index, const Figures *figures)
{
    const Trace *trace = index->trace;
    json_t *overlap = figures->coarse_seconds > 0
                          ? json_real(figures->overlapped_seconds / figures->coarse_seconds)
                          : json_null();
    return json_pack("{so so sI sI si sf sf sf so so so}", "title", text_to_json(trace->title),
                     "scheduler", text_to_json(trace->scheduler), "ranks", (json_int_t)index->ranks,
                     "tasks", (json_int_t)trace->task_count, "iterations", (int)index->iterations,
                     "makespan", figures->makespan, "critical_path", figures->critical_path,
                     "idle_fraction", figures->idle_fraction, "coarse_overlap", overlap, "codelets",
                     codelet_fields(trace, figures), "workers", worker_fields(trace, figures));
}

static double percent(double part, double whole)
{
    return whole > 0 ? 100 * part / whole : 0;
}

static void print_padded(FILE *stream, const char *text, int width)
{
    text_print(stream, text, SYNTAX_PLAIN);
    fprintf(stream, "%*s", width - text_width(text), "");
}

/* Twelve columns wide. */
static void print_time(FILE *stream, double seconds)
{
    TimeUnit unit = time_unit_for(seconds);
    fprintf(stream, " %8.2f ", seconds / unit.seconds);
    print_padded(stream, unit.name, 2);
}

static void print_totals(FILE *stream, const TraceIndex *index, const Figures *figures)
{
    if (text_width(index->trace->title) > 0) {
        text_print(stream, index->trace->title, SYNTAX_PLAIN);
        fputc('\n', stream);
    }
    print_run_size(stream, index, SYNTAX_PLAIN);
    fputs("\n\nmakespan      ", stream);
    print_time(stream, figures->makespan);
    fputs("  from the first task to the last\ncritical path ", stream);
    print_time(stream, figures->critical_path);
    fprintf(stream, "  %.1f%% of the makespan\n",
            percent(figures->critical_path, figures->makespan));
    fprintf(stream, "idle           %8.1f %%   of the workers' time\n",
            100 * figures->idle_fraction);
    if (figures->coarse_seconds > 0)
        fprintf(stream,
                "coarse overlap %8.1f %%   of the coarse solves' time had a Δ task beside it\n",
                percent(figures->overlapped_seconds, figures->coarse_seconds));
    else
        fputs("coarse overlap     none     no iteration has a coarse solve\n", stream);
}

static void print_codelets(FILE *stream, const Trace *trace, const Figures *figures)
{
    int width = text_width("codelet");
    double total = 0;
    for (size_t c = 0; c < figures->codelet_count; c++) {
        width = max_int(width, text_width(trace->codelets[figures->codelets[c].codelet].name));
        total += figures->codelets[c].seconds;
    }
    fprintf(stream, "\n%-*s %8s %11s %7s %11s %14s\n", width, "codelet", "tasks", "time", "share",
            "mean", "critical path");
    for (size_t c = 0; c < figures->codelet_count; c++) {
        const CodeletFigures *codelet = &figures->codelets[c];
        print_padded(stream, trace->codelets[codelet->codelet].name, width);
        fprintf(stream, " %8zu", codelet->count);
        print_time(stream, codelet->seconds);
        fprintf(stream, " %6.1f%%", percent(codelet->seconds, total));
        print_time(stream, codelet->seconds / (double)codelet->count);
        fprintf(stream, " %13.1f%%\n", percent(codelet->critical_seconds, figures->critical_path));
    }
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

static char *summary_text(const TraceIndex *index, const Figures *figures)
{
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return NULL;
    locale_t host_locale = uselocale(c_locale);
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream) {
        print_totals(stream, index, figures);
        print_codelets(stream, index->trace, figures);
        print_workers(stream, index->trace, figures);
        bool failed = ferror(stream);
        if (fclose(stream) != 0 || failed) {
            free(text);
            text = NULL;
        }
    }
    uselocale(host_locale);
    freelocale(c_locale);
    return text;
}

bool trace_summarize(const Trace *trace, json_t **fields, char **text, Error *error)
{
    TraceIndex index;
    Figures figures;
    bool measured =
        trace_index(trace, "trace", &index, error) && figures_compute(&index, &figures, error);
    *fields = measured ? summary_fields(&index, &figures) : NULL;
    *text = *fields ? summary_text(&index, &figures) : NULL;
    arena_free(&index.arena);
    if (*text)
        return true;
    json_decref(*fields);
    *fields = NULL;
    return measured && RAISE_NO_MEMORY(error);
}
