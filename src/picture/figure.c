#include "picture/figure.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "base/numbers.h"
#include "input/user_text.h"

enum { GRID_INK = 0xE3E3E3, WARNING_INK = 0xC0181E, BAR_STOPS = 64 };
static const double TITLE_SIZE = 11, CAPTION_SIZE = 10, NARROWEST_TITLE = 280, MARGIN = 6;
static const double AXIS_GAP = 5, TICK_LENGTH = 3, TEXT_GAP = 3, AXIS_LINE = 0.6;
static const double BAR_GAP = 14, BAR_WIDTH = 11, BAR_ARROW = 9, SHORTEST_BAR = 130;

void figure_remark(Figure *figure, const char *format, ...)
{
    char clause[REMARK_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(clause, sizeof clause, format, arguments);
    va_end(arguments);
    char *end = strchr(figure->remark, '\0'), *limit = figure->remark + REMARK_BYTES - sizeof MINUS;
    if (end > figure->remark && end < limit)
        end = stpcpy(end, "; ");
    for (const char *c = clause; *c && end < limit; c++)
        end = stpcpy(end, *c == '-' ? MINUS : (char[]){*c, '\0'});
}

Colour bar_colour(const ColourBar *bar, double value)
{
    double fraction = fmin(1, fmax(0, scale_fraction(&bar->scale, value)));
    return colour_of(bar->colours, bar->colours == COLOURS_CLASSES ? value : fraction);
}

static void stroke_line(cairo_t *cairo, Spot from, Spot to)
{
    cairo_move_to(cairo, from.x, from.y);
    cairo_line_to(cairo, to.x, to.y);
    cairo_stroke(cairo);
}

typedef enum { BELOW, LEFT, RIGHT } Outward;

typedef struct {
    Spot start; /* the low end */
    double length;
    Outward outward;
} Axis;

static Spot axis_spot(Axis axis, double along, double out)
{
    if (axis.outward == BELOW)
        return (Spot){axis.start.x + along, axis.start.y + out};
    return (Spot){axis.start.x + (axis.outward == LEFT ? -out : out), axis.start.y - along};
}

/* Returns how far out the labels reach. */
static double draw_ticks(cairo_t *cairo, Axis axis, const Scale *scale, const Ticks *ticks)
{
    static const double aligns[] = {
        [BELOW] = ALIGN_CENTRE, [LEFT] = ALIGN_END, [RIGHT] = ALIGN_START};
    bool is_below = axis.outward == BELOW;
    double free_from = -INFINITY, depth = 0, out = TICK_LENGTH + TEXT_GAP;
    for (int i = 0; i < ticks->count; i++) {
        double along = axis.length * scale_fraction(scale, ticks->values[i]);
        stroke_line(cairo, axis_spot(axis, along, 0), axis_spot(axis, along, TICK_LENGTH));
        double width = lettering_width(cairo, ticks->labels[i], LABEL_SIZE);
        double half = (is_below ? width + TEXT_GAP : LABEL_SIZE) / 2;
        if (along - half < free_from)
            continue;
        free_from = along + half;
        depth = fmax(depth, is_below ? LABEL_SIZE : width);
        lettering_draw(cairo, ticks->labels[i], LABEL_SIZE,
                       axis_spot(axis, along, is_below ? out + LABEL_SIZE / 2 : out),
                       aligns[axis.outward]);
    }
    return out + depth;
}

static void name_ticks(Ticks *ticks, const char *const *names)
{
    for (int i = 0; i < ticks->count; i++) {
        long number = lround(ticks->values[i]);
        snprintf(ticks->labels[i], LABEL_BYTES, "%.*s", LABEL_BYTES - 1,
                 number > 0 ? excerpt(names[number - 1]).text : "none");
        text_neutralise(ticks->labels[i]);
    }
}

static void draw_axis(cairo_t *cairo, Axis axis, const Scale *scale, const char *const *names)
{
    Ticks ticks = scale_ticks(scale, axis.length, axis.outward == BELOW);
    if (names)
        name_ticks(&ticks, names);
    set_colour(cairo, INK);
    stroke_line(cairo, axis.start, axis_spot(axis, axis.length, 0));
    double out = draw_ticks(cairo, axis, scale, &ticks) + TEXT_GAP + CAPTION_SIZE / 2;
    bool is_turned = axis.outward != BELOW && strlen(ticks.caption) > 1;
    Spot spot = axis_spot(axis, axis.length / 2, axis.outward == BELOW ? out : out + TEXT_GAP);
    cairo_save(cairo);
    cairo_translate(cairo, spot.x, spot.y);
    cairo_rotate(cairo, is_turned ? -M_PI / 2 : 0);
    lettering_draw(cairo, ticks.caption, CAPTION_SIZE, (Spot){0, 0}, ALIGN_CENTRE);
    cairo_restore(cairo);
}

static void draw_grid(cairo_t *cairo, const Figure *figure)
{
    Ticks columns = scale_ticks(&figure->x, figure->width, true);
    Ticks rows = scale_ticks(&figure->y, figure->height, false);
    set_colour(cairo, GRID_INK);
    for (int i = 0; i < columns.count; i++)
        stroke_line(cairo, figure_spot(figure, columns.values[i], figure->y.low),
                    figure_spot(figure, columns.values[i], figure->y.high));
    for (int i = 0; i < rows.count; i++)
        stroke_line(cairo, figure_spot(figure, figure->x.low, rows.values[i]),
                    figure_spot(figure, figure->x.high, rows.values[i]));
}

/* The bar's outline from `from` on, with a point at each end that values lie past. */
static void trace_bar(cairo_t *cairo, Axis axis, const ColourBar *bar, double from)
{
    const double corners[][2] = {{from, 0},
                                 {axis.length, 0},
                                 {axis.length + (bar->has_more ? BAR_ARROW : 0), -BAR_WIDTH / 2},
                                 {axis.length, -BAR_WIDTH},
                                 {from, -BAR_WIDTH},
                                 {from - (bar->has_less ? BAR_ARROW : 0), -BAR_WIDTH / 2}};
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        Spot spot = axis_spot(axis, corners[i][0], corners[i][1]);
        cairo_line_to(cairo, spot.x, spot.y);
    }
    cairo_close_path(cairo);
}

static void fill_bar(cairo_t *cairo, Axis axis, const ColourBar *bar)
{
    if (bar->scale.kind == SCALE_COUNT) {
        int classes = (int)lround(bar->scale.high - bar->scale.low);
        for (int i = 0; i < classes; i++) {
            trace_bar(cairo, axis, bar, axis.length * i / classes);
            set_colour(cairo, bar_colour(bar, bar->scale.low + i + 0.5));
            cairo_fill(cairo);
        }
        return;
    }
    Spot end = axis_spot(axis, axis.length, 0);
    cairo_pattern_t *ramp = cairo_pattern_create_linear(axis.start.x, axis.start.y, end.x, end.y);
    for (int i = 0; i <= BAR_STOPS; i++) {
        double at = (double)i / BAR_STOPS;
        Channels stop = colour_channels(colour_of(bar->colours, at));
        cairo_pattern_add_color_stop_rgb(ramp, at, stop.red, stop.green, stop.blue);
    }
    cairo_set_source(cairo, ramp);
    cairo_pattern_destroy(ramp);
    trace_bar(cairo, axis, bar, 0);
    cairo_fill(cairo);
}

/* Beside the plot area, or under one that is too flat for that. */
static void draw_bar(cairo_t *cairo, const Figure *figure)
{
    const ColourBar *bar = &figure->bar;
    double before = bar->has_less ? BAR_ARROW : 0, after = bar->has_more ? BAR_ARROW : 0;
    Axis axis = {{figure->width + BAR_GAP + BAR_WIDTH, figure->height - before},
                 figure->height - before - after,
                 RIGHT};
    if (figure->height < SHORTEST_BAR) {
        double axis_depth = AXIS_GAP + TICK_LENGTH + 2 * TEXT_GAP + LABEL_SIZE + CAPTION_SIZE;
        axis = (Axis){{figure->width / 6, figure->height + axis_depth + BAR_GAP + BAR_WIDTH},
                      figure->width * 2 / 3,
                      BELOW};
    }
    fill_bar(cairo, axis, bar);
    set_colour(cairo, INK);
    trace_bar(cairo, axis, bar, 0);
    cairo_stroke(cairo);
    draw_axis(cairo, axis, &bar->scale, bar->names);
}

static void draw_headings(cairo_t *cairo, const Figure *figure)
{
    const char *lines[] = {figure->remark, figure->warning};
    const Colour inks[] = {FAINT_INK, WARNING_INK};
    Spot spot = {figure->width / 2, -TITLE_SIZE - TEXT_GAP};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        if (*lines[i]) {
            set_colour(cairo, inks[i]);
            lettering_draw(cairo, lines[i], LABEL_SIZE, spot, ALIGN_CENTRE);
            spot.y -= TITLE_SIZE + TEXT_GAP;
        }
    set_colour(cairo, INK);
    lettering_draw_title(cairo, figure->title, TITLE_SIZE, spot,
                         fmax(figure->width, NARROWEST_TITLE));
}

/* All but the plot area's content. */
static void draw_frame(cairo_t *cairo, const Figure *figure)
{
    lettering_begin(cairo);
    cairo_set_line_width(cairo, AXIS_LINE);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_SQUARE);

    if (figure->has_grid)
        draw_grid(cairo, figure);
    draw_axis(cairo, (Axis){{0, figure->height + AXIS_GAP}, figure->width, BELOW}, &figure->x,
              NULL);
    draw_axis(cairo, (Axis){{-AXIS_GAP, figure->height}, figure->height, LEFT}, &figure->y, NULL);
    if (figure->has_bar)
        draw_bar(cairo, figure);
    draw_headings(cairo, figure);
}

/* In whole points, so that the pixels of a map are those of a PNG file. */
static cairo_rectangle_t page_of(const Figure *figure)
{
    cairo_surface_t *draft = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, NULL);
    cairo_t *cairo = cairo_create(draft);
    draw_frame(cairo, figure);
    cairo_destroy(cairo);
    cairo_rectangle_t ink;
    cairo_recording_surface_ink_extents(draft, &ink.x, &ink.y, &ink.width, &ink.height);
    cairo_surface_destroy(draft);
    return (cairo_rectangle_t){floor(ink.x - MARGIN), floor(ink.y - MARGIN),
                               ceil(ink.width + 2 * MARGIN), ceil(ink.height + 2 * MARGIN)};
}

static void paint_figure(cairo_t *cairo, const void *content)
{
    const Figure *figure = content;
    draw_frame(cairo, figure);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    figure->paint(cairo, figure);
}

bool figure_write(const Figure *figure, Format format, FILE *stream, Error *error)
{
    return page_write(&(Page){page_of(figure), PIXELS_PER_POINT, paint_figure, figure}, format,
                      stream, error);
}
