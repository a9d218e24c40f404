#include "trace/panel.h"

#include <inttypes.h>
#include <math.h>

#include "base/numbers.h"
#include "trace/formats.h"
#include "trace/lane.h"

enum { CAPTION_HEIGHT = 34, BAND_HEIGHT = 16, AXIS_HEIGHT = 46, SMALL_FONT = 11, LABEL_GAP = 8 };
/* More than these would hide the tasks. */
enum { MOST_TICKS = 10, MOST_MESSAGE_LINES = 250, MOST_POINTERS = 100 };
enum { WHITE = 0xFFFFFF, EMPTY_LANE = 0xF6F6F6, AXIS_INK = 0x444444 };

/* A nanosecond to a column, which is all that the trace files resolve. */
static const double SHORTEST_WINDOW = 1e-6;

static double x_of(const Panel *panel, double time)
{
    return panel->left + fmin(LANE_COLUMNS, fmax(0, window_position(panel->window, time)));
}

static bool is_visible(const Panel *panel, double start, double end)
{
    return end > panel->window.start && start < panel->window.end;
}

static void add_line(const Panel *panel, Colour colour, double x, double y, double to_x,
                     double to_y)
{
    sketch_add(panel->sketch, (Mark){MARK_LINE, colour, x, y, to_x, to_y, .size = 1});
}

static Mark text_at(double x, double y, double size, Anchor anchor, const char *text)
{
    return (Mark){MARK_TEXT, CHART_INK, x, y, .size = size, .anchor = anchor, .text = text};
}

static Mark bar_in(const Panel *panel, const Row *row, Colour colour, int first, int end)
{
    return (Mark){MARK_BAR,
                  colour,
                  panel->left + first,
                  panel->top + row_middle(row),
                  panel->left + end,
                  .size = row->height};
}

/* All the columns of one codelet, which are then marked idle. */
static void draw_codelet(const Panel *panel, const Row *row, Lane *lane, int first_column)
{
    int32_t number = lane->codelets[first_column];
    const TraceCodelet *codelet = &panel->figures->index.trace->codelets[number];
    Colour colour = codelet_colour(codelet);
    for (int column = first_column; column < LANE_COLUMNS; column++) {
        int start = column;
        while (column < LANE_COLUMNS && lane->codelets[column] == number)
            lane->codelets[column++] = LANE_IDLE;
        Mark bar = bar_in(panel, row, colour, start, column);
        bar.text = codelet->name;
        if (column > start)
            sketch_add(panel->sketch, bar);
    }
}

static void draw_tasks(const Panel *panel, const Row *row, double *scratch)
{
    Lane lane;
    lane_fill(&lane, &panel->figures->index, row->worker, panel->window, scratch);
    for (int column = 0; column < LANE_COLUMNS; column++)
        if (lane.codelets[column] != LANE_IDLE)
            draw_codelet(panel, row, &lane, column);
    for (int column = 0; column < LANE_COLUMNS; column++) {
        Mark outline = bar_in(panel, row, WHITE, column, column + 1);
        outline.is_faint = true;
        if (lane.starts_task[column])
            sketch_add(panel->sketch, outline);
    }
}

static void cover_row(const Panel *panel, const Row *row, Cover *cover)
{
    const Trace *trace = panel->figures->index.trace;
    if (row->kind == ROW_SUBMISSION) {
        cover_add(cover, panel->window,
                  trace->whole ? trace->part : (Window){0, panel->figures->index.end}, 1);
        for (size_t w = 0; w < trace->wait_count; w++)
            if (trace->waits[w].rank == row->rank)
                cover_add(cover, panel->window,
                          (Window){trace->waits[w].start, trace->waits[w].end}, -1);
        return;
    }
    for (size_t c = 0; c < trace->copy_count; c++) {
        const TraceCopy *copy = &trace->copies[c];
        if (copy->to == row->rank && (copy->kind == COPY_MESSAGE) == (row->kind == ROW_MESSAGES))
            cover_add(cover, panel->window, (Window){copy->start, copy->end}, 1);
    }
}

/* Solid where it takes most of a column, and faint where it takes less. */
static void draw_activity(const Panel *panel, const Row *row)
{
    enum { SHADES = 2 };
    static const double least[SHADES + 1] = {1e-6, 0.5, INFINITY};
    Cover cover = {0};
    cover_row(panel, row, &cover);
    for (int shade = 0; shade < SHADES; shade++)
        for (int column = 0; column < LANE_COLUMNS; column++) {
            int start = column;
            while (column < LANE_COLUMNS && cover.shares[column] >= least[shade] &&
                   cover.shares[column] < least[shade + 1])
                column++;
            Mark bar = bar_in(panel, row, row->kind == ROW_SUBMISSION ? 0x8A8F98 : CHART_INK, start,
                              column);
            bar.is_faint = shade == 0;
            if (column > start)
                sketch_add(panel->sketch, bar);
        }
}

static Mark row_label(const Row *row, double left, double top)
{
    return text_at(left - LABEL_GAP, top + row_middle(row),
                   row->kind == ROW_WORKER ? CHART_FONT : SMALL_FONT, ANCHOR_END, row->label);
}

static Mark rank_label(const Row *row, double top, const char *text)
{
    Mark label = text_at(CHART_MARGIN, top + row_middle(row), CHART_FONT, ANCHOR_START, text);
    label.is_bold = true;
    return label;
}

double panel_left(const Rows *rows)
{
    double widest = 0, widest_rank = 0;
    for (const Row *row = rows->items; row < rows->items + rows->count; row++) {
        char rank[TRACE_NAME_CAPACITY];
        snprintf(rank, sizeof rank, "rank %d", row->rank);
        Mark own = row_label(row, 0, 0), of_rank = rank_label(row, 0, rank);
        widest = fmax(widest, mark_text_width(&own));
        widest_rank = fmax(widest_rank, mark_text_width(&of_rank));
    }
    return ceil(CHART_MARGIN + widest_rank + widest + 2 * LABEL_GAP);
}

static void draw_rows(const Panel *panel)
{
    const Rows *rows = panel->rows;
    double *scratch =
        ARENA_DOUBLES(&panel->sketch->arena, panel->figures->index.trace->codelet_count);
    panel->sketch->out_of_memory |= !scratch;
    for (const Row *row = rows->items; scratch && row < rows->items + rows->count; row++) {
        sketch_add(panel->sketch, bar_in(panel, row, EMPTY_LANE, 0, LANE_COLUMNS));
        if (row->kind == ROW_WORKER)
            draw_tasks(panel, row, scratch);
        else
            draw_activity(panel, row);
        sketch_add(panel->sketch, row_label(row, panel->left, panel->top));
        if (row == rows->items || row->rank != row[-1].rank)
            sketch_add(
                panel->sketch,
                rank_label(row, panel->top, sketch_format(panel->sketch, "rank %d", row->rank)));
    }
}

/* The row of the task that made a message's data, or else its sender's row of messages. */
static const Row *origin_of(const Panel *panel, size_t node)
{
    const TraceIndex *index = &panel->figures->index;
    const Trace *trace = index->trace;
    for (size_t p = index->first_predecessor[node]; p < index->first_predecessor[node + 1]; p++) {
        size_t earlier = index->predecessors[p];
        if (is_task(trace, earlier) && index->nodes[earlier].rank == index->nodes[node].rank)
            return row_of_worker(panel->rows, (size_t)trace->tasks[earlier].worker);
    }
    return row_of_rank(panel->rows, trace->copies[node - trace->task_count].from, ROW_MESSAGES);
}

static bool shows_message(const Panel *panel, const TraceCopy *copy)
{
    return copy->kind == COPY_MESSAGE && copy->start >= panel->window.start &&
           copy->end <= panel->window.end;
}

static void draw_message_lines(const Panel *panel)
{
    const Trace *trace = panel->figures->index.trace;
    size_t count = 0;
    for (size_t c = 0; c < trace->copy_count; c++)
        count += shows_message(panel, &trace->copies[c]);
    for (size_t c = 0; count <= MOST_MESSAGE_LINES && c < trace->copy_count; c++) {
        const TraceCopy *copy = &trace->copies[c];
        if (!shows_message(panel, copy))
            continue;
        const Row *from = origin_of(panel, trace->task_count + c);
        const Row *to = row_of_rank(panel->rows, copy->to, ROW_MESSAGES);
        if (from && to)
            sketch_add(panel->sketch,
                       (Mark){MARK_LINE, CHART_INK, x_of(panel, copy->start),
                              panel->top + row_middle(from), x_of(panel, copy->end),
                              panel->top + row_middle(to), .size = 1, .is_faint = true,
                              .text = sketch_format(panel->sketch,
                                                    "%" PRId64 " bytes from rank %d to rank %d",
                                                    copy->bytes, copy->from, copy->to)});
    }
}

static void mark_outliers(const Panel *panel)
{
    const Outliers *outliers = &panel->figures->outliers;
    int marked = 0;
    for (size_t i = 0; i < outliers->count && marked < MOST_POINTERS; i++) {
        const TraceTask *task = &outliers->items[i].task;
        const Row *row = row_of_worker(panel->rows, (size_t)task->worker);
        if (!row || !is_visible(panel, task->start, task->end))
            continue;
        marked++;
        double seconds = task->end - task->start;
        TimeUnit unit = time_unit_for(seconds);
        const char *note =
            sketch_format(panel->sketch, "outlier: %.3g %s, usually %.3g", seconds / unit.seconds,
                          unit.name, outliers->items[i].usual / unit.seconds);
        sketch_add(panel->sketch, (Mark){MARK_POINTER, CHART_INK,
                                         (x_of(panel, task->start) + x_of(panel, task->end)) / 2,
                                         panel->top + row->top + POINTER_SIZE + 1,
                                         .size = POINTER_SIZE, .text = note});
    }
}

/* A box with its name or, if that does not fit, with the short one or none. */
static void draw_box_in_band(const Panel *panel, Window times, Colour colour, const char *name,
                             const char *short_name)
{
    double start = x_of(panel, times.start), end = x_of(panel, times.end);
    double middle = panel->top + 0.5 * BAND_HEIGHT;
    sketch_add(panel->sketch,
               (Mark){MARK_BAR, colour, start, middle, end, .size = BAND_HEIGHT - 2, .text = name});
    Mark label = text_at((start + end) / 2, middle, SMALL_FONT, ANCHOR_MIDDLE, name);
    if (mark_text_width(&label) + 2 > end - start)
        label.text = short_name;
    if (mark_text_width(&label) + 2 <= end - start)
        sketch_add(panel->sketch, label);
}

static void name_band(Panel *panel, const char *name)
{
    sketch_add(panel->sketch, text_at(panel->left - LABEL_GAP, panel->top + 0.5 * BAND_HEIGHT,
                                      SMALL_FONT, ANCHOR_END, name));
    panel->top += BAND_HEIGHT;
}

static void draw_rounds(Panel *panel)
{
    const Trace *trace = panel->figures->index.trace;
    for (size_t first = 0, end = 0; first < trace->phase_count; first = end) {
        int round = trace->phases[first].round;
        while (end < trace->phase_count && trace->phases[end].round == round)
            end++;
        Window times = {trace->phases[first].start, trace->phases[end - 1].end};
        if (is_visible(panel, times.start, times.end))
            draw_box_in_band(panel, times, round % 2 == 0 ? 0xE4E4E4 : 0xC8C8C8,
                             sketch_format(panel->sketch, "round %d", round),
                             sketch_format(panel->sketch, "%d", round));
    }
    name_band(panel, "round");
}

static void draw_phases(Panel *panel)
{
    static const Colour tints[TRACE_STAGES] = {0xEDEDED, 0xCDE8C8, 0xDDD0EE,
                                               0xCFE3F7, 0xEEDDBF, 0xF6D5DF};
    const Trace *trace = panel->figures->index.trace;
    for (const TracePhase *phase = trace->phases; phase < trace->phases + trace->phase_count;
         phase++)
        if (is_visible(panel, phase->start, phase->end))
            draw_box_in_band(panel, (Window){phase->start, phase->end}, tints[phase->stage],
                             stage_name(phase->stage),
                             sketch_format(panel->sketch, "%.1s", stage_name(phase->stage)));
    name_band(panel, "phase");
}

/* The smallest of 1, 2 or 5 times a power of ten that is at least `least`. */
static double round_step(double least)
{
    double power = pow(10, floor(log10(least)));
    double ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void draw_axis(const Panel *panel)
{
    Window window = panel->window;
    double y = panel->top + panel->rows->height + 6.5, free_from = 0;
    TimeUnit unit = time_unit_for(window.end);
    double step = round_step((window.end - window.start) / MOST_TICKS);
    int decimals = max_int(0, (int)ceil(-log10(step / unit.seconds) - 1e-9));
    add_line(panel, AXIS_INK, panel->left, y, panel->left + LANE_COLUMNS, y);
    int64_t last = (int64_t)floor(window.end / step + 1e-9);
    for (int64_t tick = (int64_t)ceil(window.start / step - 1e-9); tick <= last; tick++) {
        double time = (double)tick * step, x = x_of(panel, time);
        add_line(panel, AXIS_INK, x, y, x, y + 5);
        Mark label = text_at(x, y + 14, CHART_FONT, ANCHOR_MIDDLE,
                             sketch_format(panel->sketch, "%.*f", decimals, time / unit.seconds));
        double half = mark_text_width(&label) / 2;
        if (x - half < free_from || x + half > panel->sketch->width)
            continue;
        free_from = x + half + LABEL_GAP;
        sketch_add(panel->sketch, label);
    }
    sketch_add(panel->sketch,
               text_at(panel->left + 0.5 * LANE_COLUMNS, y + 31, CHART_FONT, ANCHOR_MIDDLE,
                       sketch_format(panel->sketch, "time (%s)", unit.name)));
}

static void draw_box(const Panel *panel)
{
    double left = x_of(panel, panel->boxed.start) - 1, right = x_of(panel, panel->boxed.end) + 1;
    double top = panel->top - 2, bottom = panel->top + panel->rows->height + 2;
    add_line(panel, 0, left, top, right, top);
    add_line(panel, 0, right, top, right, bottom);
    add_line(panel, 0, right, bottom, left, bottom);
    add_line(panel, 0, left, bottom, left, top);
}

double panel_draw(Panel panel)
{
    double shortest = fmax(SHORTEST_WINDOW, 1e-9 * panel.window.start);
    panel.window.end = fmax(panel.window.end, panel.window.start + shortest);
    Mark caption = text_at(panel.left, panel.top + CAPTION_HEIGHT - CHART_FONT, CHART_FONT,
                           ANCHOR_START, panel.caption);
    caption.is_bold = true;
    sketch_add(panel.sketch, caption);
    panel.top += CAPTION_HEIGHT;
    if (panel.figures->rounds > 1)
        draw_rounds(&panel);
    if (panel.figures->rounds > 0)
        draw_phases(&panel);
    panel.top += 3;
    draw_rows(&panel);
    draw_message_lines(&panel);
    mark_outliers(&panel);
    draw_axis(&panel);
    if (panel.boxed.end > 0)
        draw_box(&panel);
    return panel.top + panel.rows->height + AXIS_HEIGHT;
}
