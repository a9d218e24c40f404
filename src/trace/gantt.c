/* The Gantt chart, as SVG. One unit of length is one column of a lane. */
#include <inttypes.h>
#include <math.h>

#include "base/numbers.h"
#include "trace/figures.h"
#include "trace/formats.h"
#include "trace/lane.h"
#include "trace/palette.h"

enum {
    MOST_LANES = 64,
    MARGIN = 16,
    RIGHT_MARGIN = 32, /* has room for half of a tick's label */
    LETTER_WIDTH = 8,  /* a generous mean, since the viewer chooses the font */
    HEADING_HEIGHT = 56,
    CAPTION_HEIGHT = 34,
    AXIS_HEIGHT = 44,
    RANK_GAP = 6,
    LEGEND_ROW = 21,
    SWATCH = 14,
    MOST_TICKS = 10
};

/* A nanosecond to a column, which is all that the trace files resolve. */
static const double SHORTEST_WINDOW = 1e-6;

typedef struct {
    FILE *stream;
    const TraceIndex *index;
    const Trace *trace;
    Figures figures;
    const Colour *colours;
    bool *has_tasks; /* by codelet */
    double *scratch;
    size_t workers[MOST_LANES]; /* those that have a lane */
    int lane_tops[MOST_LANES];
    int lane_count, lane_height, lanes_height;
    int left;                                      /* of the lanes; the drawing's origin is there */
    int legend_width, legend_columns, legend_rows; /* the width is one entry's */
} Chart;

typedef struct {
    Window window;
    int32_t first_iteration, last_iteration; /* 0 for the whole run */
} Panel;

static Window widened(Window window)
{
    double shortest = fmax(SHORTEST_WINDOW, 1e-9 * window.start);
    return (Window){window.start, fmax(window.end, window.start + shortest)};
}

/* False if there is no iteration to show. */
static bool find_middle_iterations(const TraceIndex *index, Panel *panel)
{
    int32_t first = max_int(1, index->iterations / 2);
    int32_t last = min_int(first + 1, index->iterations);
    Window window = {INFINITY, 0};
    for (size_t t = 0; t < index->trace->task_count; t++) {
        const TraceTask *task = &index->trace->tasks[t];
        if (task->iteration >= first && task->iteration <= last)
            window = (Window){fmin(window.start, task->start), fmax(window.end, task->end)};
    }
    if (window.start > window.end)
        return false;
    *panel = (Panel){widened(window), first, last};
    return true;
}

static bool ran_coarse_solve(const TraceIndex *index, size_t worker)
{
    const Trace *trace = index->trace;
    for (size_t s = index->first_span[worker]; s < index->first_span[worker + 1]; s++)
        if (trace->codelets[trace->tasks[index->spans[s].task].codelet].role == ROLE_COARSE_SOLVE)
            return true;
    return false;
}

/* Of too many workers, keeps those that ran the coarse solve, and the first of the others. */
static void choose_workers(Chart *chart)
{
    int others = MOST_LANES;
    for (size_t w = 0; w < chart->trace->worker_count && others > 0; w++)
        others -= ran_coarse_solve(chart->index, w);
    for (size_t w = 0; w < chart->trace->worker_count && chart->lane_count < MOST_LANES; w++)
        if (ran_coarse_solve(chart->index, w) || others-- > 0)
            chart->workers[chart->lane_count++] = w;
}

static const TraceWorker *worker_of(const Chart *chart, int lane)
{
    return &chart->trace->workers[chart->workers[lane]];
}

static bool lane_starts_rank(const Chart *chart, int lane)
{
    return lane == 0 || worker_of(chart, lane)->rank != worker_of(chart, lane - 1)->rank;
}

static void lay_out_lanes(Chart *chart)
{
    choose_workers(chart);
    chart->lane_height = chart->lane_count <= 4 ? 32 : chart->lane_count <= 8 ? 22 : 14;
    int letters = 0, rank = 0;
    for (int lane = 0; lane < chart->lane_count; lane++) {
        if (lane > 0)
            chart->lanes_height += lane_starts_rank(chart, lane) ? RANK_GAP : 2;
        chart->lane_tops[lane] = chart->lanes_height;
        chart->lanes_height += chart->lane_height;
        letters = max_int(letters, text_width(worker_of(chart, lane)->name));
        rank = worker_of(chart, lane)->rank;
    }
    letters += snprintf(NULL, 0, "rank %d  ", rank);
    chart->left = MARGIN + letters * LETTER_WIDTH;
}

static void lay_out_legend(Chart *chart)
{
    int letters = 0;
    for (size_t c = 0; c < chart->figures.codelet_count; c++) {
        size_t codelet = chart->figures.codelets[c].codelet;
        chart->has_tasks[codelet] = true;
        letters = max_int(letters, text_width(chart->trace->codelets[codelet].name));
    }
    chart->legend_width = 2 * SWATCH + letters * LETTER_WIDTH;
    chart->legend_columns = LANE_COLUMNS / chart->legend_width;
    chart->legend_rows = ceil_div((int)chart->figures.codelet_count, chart->legend_columns);
}

/* All the columns of one codelet as one path. They are then marked idle. */
static void draw_codelet(const Chart *chart, Lane *lane, int first_column, int middle)
{
    int32_t codelet = lane->codelets[first_column];
    fprintf(chart->stream, "<path stroke=\"#%06x\" d=\"", chart->colours[codelet]);
    for (int column = first_column; column < LANE_COLUMNS; column++) {
        int start = column;
        while (column < LANE_COLUMNS && lane->codelets[column] == codelet)
            lane->codelets[column++] = LANE_IDLE;
        if (column > start)
            fprintf(chart->stream, "M%d %dh%d", start, middle, column - start);
    }
    fputs("\"><title>", chart->stream);
    text_print(chart->stream, chart->trace->codelets[codelet].name, SYNTAX_XML);
    fputs("</title></path>\n", chart->stream);
}

static void draw_lane(const Chart *chart, int number, Window window)
{
    Lane lane;
    lane_fill(&lane, chart->index, chart->workers[number], window, chart->scratch);
    int middle = chart->lane_tops[number] + chart->lane_height / 2;
    fprintf(chart->stream, "<path stroke=\"#f6f6f6\" d=\"M0 %dh%d\"/>\n", middle, LANE_COLUMNS);
    for (int column = 0; column < LANE_COLUMNS; column++)
        if (lane.codelets[column] != LANE_IDLE)
            draw_codelet(chart, &lane, column, middle);
    fprintf(chart->stream, "<path stroke=\"#fff\" stroke-opacity=\"0.45\" d=\"M0 %d", middle);
    for (int column = 0; column < LANE_COLUMNS; column++)
        if (lane.starts_task[column])
            fprintf(chart->stream, "M%d %dh1", column, middle);
    fputs("\"/>\n", chart->stream);
}

static void label_lane(const Chart *chart, int lane)
{
    int baseline = chart->lane_tops[lane] + chart->lane_height / 2 + 5;
    if (lane_starts_rank(chart, lane))
        fprintf(chart->stream, "<text x=\"%d\" y=\"%d\" font-weight=\"bold\">rank %d</text>\n",
                MARGIN - chart->left, baseline, worker_of(chart, lane)->rank);
    fprintf(chart->stream, "<text x=\"-8\" y=\"%d\" text-anchor=\"end\">", baseline);
    text_print(chart->stream, worker_of(chart, lane)->name, SYNTAX_XML);
    fputs("</text>\n", chart->stream);
}

/* The smallest of 1, 2 or 5 times a power of ten that is at least `least`. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    double ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void draw_axis(const Chart *chart, Window window)
{
    FILE *stream = chart->stream;
    int y = chart->lanes_height + 4;
    TimeUnit unit = time_unit_for(window.end);
    double step = round_step((window.end - window.start) / MOST_TICKS);
    int decimals = max_int(0, (int)ceil(-log10(step / unit.seconds) - 1e-9));
    fprintf(stream, "<path stroke=\"#444\" d=\"M0 %d.5h%d\"/>\n", y, LANE_COLUMNS);
    int64_t last = (int64_t)floor(window.end / step + 1e-9);
    for (int64_t tick = (int64_t)ceil(window.start / step - 1e-9); tick <= last; tick++) {
        double time = (double)tick * step, x = window_position(window, time);
        fprintf(stream,
                "<path stroke=\"#444\" d=\"M%.1f %dv6\"/>"
                "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%.*f</text>\n",
                x, y, x, y + 20, decimals, time / unit.seconds);
    }
    fprintf(stream, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">time (%s)</text>\n",
            LANE_COLUMNS / 2, y + 38, unit.name);
}

static void draw_caption(const Chart *chart, const Panel *panel)
{
    fputs("<text y=\"-12\" font-weight=\"bold\">", chart->stream);
    if (panel->first_iteration == 0)
        fputs("Whole run", chart->stream);
    else if (panel->first_iteration == panel->last_iteration)
        fprintf(chart->stream, "Iteration %" PRId32 " (boxed above)", panel->first_iteration);
    else
        fprintf(chart->stream, "Iterations %" PRId32 " and %" PRId32 " (boxed above)",
                panel->first_iteration, panel->last_iteration);
    fputs("</text>\n", chart->stream);
}

static void draw_box(const Chart *chart, Window window, Window boxed)
{
    double start = window_position(window, boxed.start), end = window_position(window, boxed.end);
    fprintf(chart->stream,
            "<rect x=\"%.1f\" y=\"-4\" width=\"%.1f\" height=\"%d\" fill=\"none\" stroke=\"#000\" "
            "stroke-width=\"1.5\"/>\n",
            start, fmax(end - start, 1), chart->lanes_height + 8);
}

/* `zoom`, if there is one, is boxed in this panel. */
static void draw_panel(const Chart *chart, const Panel *panel, const Panel *zoom, int top)
{
    fprintf(chart->stream, "<g transform=\"translate(0 %d)\">\n", top + CAPTION_HEIGHT);
    draw_caption(chart, panel);
    fprintf(chart->stream, "<g fill=\"none\" stroke-width=\"%d\" shape-rendering=\"crispEdges\">\n",
            chart->lane_height);
    for (int lane = 0; lane < chart->lane_count; lane++)
        draw_lane(chart, lane, panel->window);
    fputs("</g>\n", chart->stream);
    for (int lane = 0; lane < chart->lane_count; lane++)
        label_lane(chart, lane);
    draw_axis(chart, panel->window);
    if (zoom)
        draw_box(chart, panel->window, zoom->window);
    fputs("</g>\n", chart->stream);
}

static void draw_legend(const Chart *chart, int top)
{
    int entry = 0, rows = max_int(1, chart->legend_rows);
    for (size_t c = 0; c < chart->trace->codelet_count; c++) {
        if (!chart->has_tasks[c])
            continue;
        int x = entry / rows * chart->legend_width;
        int y = top + entry % rows * LEGEND_ROW;
        fprintf(chart->stream,
                "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06x\"/>"
                "<text x=\"%d\" y=\"%d\"%s>",
                x, y, SWATCH, SWATCH, chart->colours[c], x + SWATCH + 6, y + SWATCH - 2,
                chart->trace->codelets[c].role == ROLE_OTHER ? "" : " font-weight=\"bold\"");
        text_print(chart->stream, chart->trace->codelets[c].name, SYNTAX_XML);
        fputs("</text>\n", chart->stream);
        entry++;
    }
}

static void draw_heading(const Chart *chart)
{
    FILE *stream = chart->stream;
    const Figures *figures = &chart->figures;
    fputs("<text y=\"30\" font-size=\"18\" font-weight=\"bold\">", stream);
    text_print(stream, chart->trace->title, SYNTAX_XML);
    fputs("</text>\n<text y=\"50\" fill=\"#555\">", stream);
    print_run_size(stream, chart->index, SYNTAX_XML);
    fprintf(stream, "; %.0f%% idle", 100 * figures->idle_fraction);
    if (figures->coarse_seconds > 0)
        fprintf(stream, ", %.0f%% coarse overlap",
                100 * figures->overlapped_seconds / figures->coarse_seconds);
    if ((size_t)chart->lane_count < chart->trace->worker_count)
        fprintf(stream, "; only %d workers are shown", chart->lane_count);
    fputs("</text>\n", stream);
}

static void draw_chart(const Chart *chart)
{
    Panel whole = {.window = widened((Window){0, chart->index->end})}, zoom;
    bool has_zoom = find_middle_iterations(chart->index, &zoom);
    int panel_height = CAPTION_HEIGHT + chart->lanes_height + AXIS_HEIGHT;
    int legend_top = HEADING_HEIGHT + (has_zoom ? 2 : 1) * panel_height + MARGIN;
    int width = chart->left + LANE_COLUMNS + RIGHT_MARGIN;
    int height = legend_top + chart->legend_rows * LEGEND_ROW + MARGIN;
    fprintf(chart->stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"14\">\n"
            "<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n"
            "<g transform=\"translate(%d 0)\" fill=\"#111\">\n",
            width, height, width, height, width, height, chart->left);
    draw_heading(chart);
    draw_panel(chart, &whole, has_zoom ? &zoom : NULL, HEADING_HEIGHT);
    if (has_zoom)
        draw_panel(chart, &zoom, NULL, HEADING_HEIGHT + panel_height);
    draw_legend(chart, legend_top);
    fputs("</g>\n</svg>\n", chart->stream);
}

bool gantt_write(FILE *stream, TraceIndex *index, Error *error)
{
    const Trace *trace = index->trace;
    Chart chart = {.stream = stream,
                   .index = index,
                   .trace = trace,
                   .colours = palette_create(trace, &index->arena),
                   .has_tasks = ARENA_NEW(&index->arena, bool, trace->codelet_count),
                   .scratch = ARENA_DOUBLES(&index->arena, trace->codelet_count)};
    if (!chart.colours || !chart.has_tasks || !chart.scratch)
        return RAISE_NO_MEMORY(error);
    if (!figures_compute(index, &chart.figures, error))
        return false;
    lay_out_lanes(&chart);
    lay_out_legend(&chart);
    draw_chart(&chart);
    return true;
}
