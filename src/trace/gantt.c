#include "trace/gantt.h"

#include <inttypes.h>
#include <math.h>

#include "base/numbers.h"
#include "trace/lane.h"
#include "trace/panel.h"
#include "trace/zoom.h"

enum {
    MOST_RUNS = 2,
    RIGHT_MARGIN = 32, /* has room for half of a tick's label */
    TITLE_FONT = 18,
    LEGEND_ROW = 21,
    SWATCH = 14
};

typedef struct {
    const char *name; /* that starts its headings */
    Figures figures;
    Rows rows;
    Zoom zoom;
} Run;

typedef struct {
    Sketch *sketch;
    Run runs[MOST_RUNS];
    int run_count;
    double left;   /* of the lanes */
    double bottom; /* of what is drawn so far */
} Chart;

/* A line that is too long gets a smaller font. */
static void add_heading(Chart *chart, Mark heading)
{
    double room = chart->sketch->width - chart->left - CHART_MARGIN, height = 1.45 * heading.size;
    heading.x = chart->left;
    heading.y = chart->bottom + height / 2;
    heading.size *= room / fmax(room, mark_text_width(&heading));
    sketch_add(chart->sketch, heading);
    chart->bottom += round(height);
}

static void add_remark(Chart *chart, const char *text)
{
    add_heading(chart, (Mark){MARK_TEXT, CHART_FAINT_INK, .size = CHART_FONT, .text = text});
}

static const char *size_text(Sketch *sketch, const Run *run)
{
    const TraceIndex *index = &run->figures.index;
    char size[MESSAGE_CAPACITY] = "";
    FILE *stream = fmemopen(size, sizeof size - 1, "w");
    sketch->out_of_memory |= !stream;
    if (!stream)
        return "";
    print_run_size(stream, index);
    fclose(stream);
    return sketch_format(sketch, "%s", size);
}

static void draw_headings(Chart *chart, const Run *run)
{
    Sketch *sketch = chart->sketch;
    const Figures *figures = &run->figures;
    const Trace *trace = figures->index.trace;
    chart->bottom += run > chart->runs ? CHART_MARGIN / 2 : 0;
    add_heading(chart, (Mark){MARK_TEXT, CHART_INK, .size = TITLE_FONT, .is_bold = true,
                              .text = sketch_format(sketch, "%s%s", run->name,
                                                    trace->title ? trace->title : "")});
    add_remark(chart, size_text(sketch, run));
    const double *idle = figures->idle;
    const char *overlap =
        sketch_format(sketch, "; %.0f%% coarse overlap",
                      100 * share_of(figures->overlapped_seconds, figures->coarse_seconds));
    add_remark(chart,
               sketch_format(sketch,
                             "%.0f%% idle: %.0f%% dependencies, %.0f%% messages, %.0f%% "
                             "submission, %.0f%% other%s",
                             100 * figures->idle_fraction, 100 * idle[IDLE_DEPENDENCIES],
                             100 * idle[IDLE_MESSAGES], 100 * idle[IDLE_SUBMISSION],
                             100 * idle[IDLE_OTHER], figures->coarse_seconds > 0 ? overlap : ""));
    if ((size_t)run->rows.worker_count < trace->worker_count)
        add_remark(chart,
                   sketch_format(sketch, "only %d workers are shown", run->rows.worker_count));
}

static void add_panel(Chart *chart, const Run *run, const char *caption, Window window,
                      Window boxed)
{
    chart->bottom = panel_draw((Panel){chart->sketch, &run->figures, &run->rows,
                                       sketch_format(chart->sketch, "%s%s", run->name, caption),
                                       window, boxed, chart->left, chart->bottom});
}

static void draw_panels(Chart *chart)
{
    const Run *runs = chart->runs, *end = runs + chart->run_count;
    Window all = {INFINITY, 0};
    for (const Run *run = runs; run < end; run++)
        all = (Window){fmin(all.start, run->figures.index.trace->part.start),
                       fmax(all.end, run->figures.index.end)};
    for (const Run *run = runs; run < end; run++)
        add_panel(chart, run, run->figures.index.trace->whole ? "The window" : "Whole run", all,
                  run->zoom.window);
    for (const Run *run = runs; run < end; run++) {
        Zoom zoom = run->zoom;
        const char *caption =
            zoom.first == zoom.last
                ? sketch_format(chart->sketch, "Iteration %" PRId32 " (boxed above)", zoom.first)
                : sketch_format(chart->sketch,
                                "Iterations %" PRId32 " and %" PRId32 " (boxed above)", zoom.first,
                                zoom.last);
        if (zoom.first > 0)
            add_panel(chart, run, caption, zoom.window, (Window){0});
    }
}

static int compare_labels(const void *left, const void *right)
{
    return strcmp(((const Mark *)left)->text, ((const Mark *)right)->text);
}

/* The codelets that ran, by name, each once and in its colour. */
static int list_legend(const Chart *chart, Mark *labels)
{
    size_t count = 0, kept = 0;
    for (const Run *run = chart->runs; run < chart->runs + chart->run_count; run++)
        for (size_t c = 0; c < run->figures.codelet_count; c++) {
            const TraceCodelet *codelet =
                &run->figures.index.trace->codelets[run->figures.codelets[c].codelet];
            labels[count++] = (Mark){MARK_TEXT, codelet_colour(codelet), .size = CHART_FONT,
                                     .is_bold = codelet->role != ROLE_OTHER, .text = codelet->name};
        }
    qsort(labels, count, sizeof *labels, compare_labels);
    for (size_t i = 0; i < count; i++)
        if (kept == 0 || compare_labels(&labels[i], &labels[kept - 1]) != 0)
            labels[kept++] = labels[i];
    return (int)kept;
}

static void draw_legend(Chart *chart)
{
    Sketch *sketch = chart->sketch;
    const Figures *a = &chart->runs[0].figures, *b = &chart->runs[1].figures;
    Mark *labels = ARENA_NEW(&sketch->arena, Mark, a->codelet_count + b->codelet_count + 1);
    sketch->out_of_memory |= !labels;
    if (!labels)
        return;
    int codelets = list_legend(chart, labels), count = codelets;
    if (a->outliers.count + b->outliers.count > 0)
        labels[count++] = (Mark){MARK_TEXT, .size = CHART_FONT, .text = "an outlier"};
    double width = SWATCH;
    for (int i = 0; i < count; i++)
        width = fmax(width, ceil(2 * SWATCH + mark_text_width(&labels[i])));
    int rows = ceil_div(count, max_int(1, (int)(LANE_COLUMNS / width)));
    for (int i = 0; i < count; i++) {
        int column = i / rows;
        double x = chart->left + column * width, y = chart->bottom + (i % rows + 1) * LEGEND_ROW;
        if (i < codelets)
            sketch_add(sketch,
                       (Mark){MARK_BAR, labels[i].colour, x, y, x + SWATCH, .size = SWATCH});
        else
            sketch_add(sketch, (Mark){MARK_POINTER, CHART_INK, x + 0.5 * SWATCH,
                                      y + 0.5 * POINTER_SIZE, .size = POINTER_SIZE});
        labels[i].colour = CHART_INK;
        labels[i].x = x + SWATCH + 6;
        labels[i].y = y;
        sketch_add(sketch, labels[i]);
    }
    chart->bottom += rows * LEGEND_ROW + SWATCH;
}

static bool add_run(Chart *chart, const Trace *trace, const char *name, Error *error)
{
    Run *run = &chart->runs[chart->run_count++];
    run->name = name;
    if (!figures_compute(trace, &run->figures, error))
        return false;
    rows_lay_out(&run->rows, &run->figures.index);
    chart->left = fmax(chart->left, panel_left(&run->rows));
    return zoom_choose(trace, &run->zoom, &run->figures.index.arena) || RAISE_NO_MEMORY(error);
}

bool gantt_sketch(const Trace *trace, const Trace *other, Sketch *sketch, Error *error)
{
    *sketch = (Sketch){0};
    Chart chart = {sketch, .bottom = CHART_MARGIN};
    bool is_measured = add_run(&chart, trace, other ? "A: " : "", error) &&
                       (!other || add_run(&chart, other, "B: ", error));
    if (is_measured) {
        sketch->width = chart.left + LANE_COLUMNS + RIGHT_MARGIN;
        for (int r = 0; r < chart.run_count; r++)
            draw_headings(&chart, &chart.runs[r]);
        draw_panels(&chart);
        draw_legend(&chart);
        sketch->height = chart.bottom + CHART_MARGIN;
    }
    for (int r = 0; r < chart.run_count; r++)
        figures_free(&chart.runs[r].figures);
    return is_measured && (!sketch->out_of_memory || RAISE_NO_MEMORY(error));
}
