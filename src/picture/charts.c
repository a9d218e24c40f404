#include "picture/drawings.h"

enum { CURVE_INK = 0x1F4E9E, EXACT_INK = 0xF08A24 };
enum { CUT_SAMPLES = 2001, BISECTIONS = 40, MOST_MARKED = 80 };
static const double WIDTH = 330, HEIGHT = 210, CURVE_LINE = 1.3, MARK_RADIUS = 1.8; /* in points */

/* A curve has a gap wherever y is not finite. */
typedef struct {
    size_t count;
    double *x, *y;
    double *exact; /* or NULL */
    bool has_marks;
} Chart;

static void stroke_curve(cairo_t *cairo, const Figure *figure, const double *y, Colour colour)
{
    const Chart *chart = figure->content;
    for (size_t i = 0; i < chart->count; i++) {
        Spot spot = figure_spot(figure, chart->x[i], y[i]);
        if (isfinite(spot.y))
            cairo_line_to(cairo, spot.x, fmax(-HEIGHT, fmin(2 * HEIGHT, spot.y)));
        else
            cairo_new_sub_path(cairo);
    }
    set_colour(cairo, colour);
    cairo_stroke(cairo);
}

static void paint_chart(cairo_t *cairo, const Figure *figure)
{
    const Chart *chart = figure->content;
    double rim = 2 * MARK_RADIUS;
    cairo_rectangle(cairo, -rim, -rim, WIDTH + 2 * rim, HEIGHT + 2 * rim);
    cairo_clip(cairo);
    cairo_set_line_width(cairo, CURVE_LINE);
    stroke_curve(cairo, figure, chart->y, CURVE_INK);
    for (size_t i = 0; chart->has_marks && i < chart->count; i++) {
        Spot spot = figure_spot(figure, chart->x[i], chart->y[i]);
        if (isfinite(spot.y))
            cairo_arc(cairo, spot.x, spot.y, MARK_RADIUS, 0, 2 * M_PI);
        cairo_fill(cairo);
    }
    if (chart->exact) {
        cairo_set_dash(cairo, (double[]){2, 5}, 2, 0);
        stroke_curve(cairo, figure, chart->exact, EXACT_INK);
    }
}

static Chart *start_chart(Drawing *drawing, size_t capacity)
{
    Chart *chart = ARENA_NEW(&drawing->arena, Chart, 1);
    double *numbers = ARENA_DOUBLES(&drawing->arena, 2 * capacity);
    if (!chart || !numbers)
        return NULL;
    *chart = (Chart){.x = numbers, .y = numbers + capacity};
    Figure *figure = &drawing->figure;
    figure->width = WIDTH;
    figure->height = HEIGHT;
    figure->has_grid = true;
    figure->paint = paint_chart;
    figure->content = chart;
    return chart;
}

/* With no finite y, low is above high. */
static void find_range(const Chart *chart, double *low, double *high)
{
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t i = 0; i < chart->count; i++)
        if (isfinite(chart->y[i])) {
            *low = fmin(*low, chart->y[i]);
            *high = fmax(*high, chart->y[i]);
        }
}

bool draw_convergence(Drawing *drawing, Error *error)
{
    const Snapshot *snapshot = drawing->snapshot;
    int iterations = snapshot->iterations;
    Chart *chart = start_chart(drawing, (size_t)iterations + 1);
    if (!chart)
        return RAISE_NO_MEMORY(error);
    chart->count = snapshot->history ? (size_t)iterations + 1 : 0;
    chart->has_marks = iterations <= MOST_MARKED;
    for (size_t i = 0; i < chart->count; i++) {
        chart->x[i] = (double)i;
        chart->y[i] = log10(snapshot->history[i]);
    }
    double low, high;
    find_range(chart, &low, &high);
    double top = ceil(fmax(0, high) - 1e-6), bottom = fmin(top - 1, floor(low));
    Figure *figure = &drawing->figure;
    figure->x = (Scale){SCALE_COUNT, 0, max_int(1, iterations), "iteration"};
    figure->y = (Scale){SCALE_DECADES, bottom, top, "relative residual"};
    figure_remark(figure, "%d iteration%s", iterations, iterations == 1 ? "" : "s");
    if (snapshot->history && snapshot->history[iterations] == 0)
        figure_remark(figure, "the last residual is 0");
    return true;
}

/* Writes the point at this share of the cut, and says whether it is in the domain. */
static bool cut_point(const Drawing *drawing, double share, double *point)
{
    const Plot *plot = &drawing->plot;
    for (int a = 0; a < drawing->snapshot->dimension; a++)
        point[a] = plot->from[a] + share * (plot->to[a] - plot->from[a]);
    bool is_inside;
    forest_locate(drawing->snapshot->forest, point, &is_inside);
    return is_inside;
}

static double last_inside(const Drawing *drawing, double inside, double outside)
{
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (inside + outside) / 2, point[MAX_DIMENSION];
        *(cut_point(drawing, middle, point) ? &inside : &outside) = middle;
    }
    return inside;
}

/* Sets x to shares of the cut: even steps, and each place where it crosses the boundary. */
static void sample_cut(const Drawing *drawing, Chart *chart)
{
    const Plot *plot = &drawing->plot;
    bool was_inside = false;
    for (int i = 0; i < CUT_SAMPLES; i++) {
        double point[MAX_DIMENSION];
        double share = plot->enters + (plot->leaves - plot->enters) * i / (CUT_SAMPLES - 1);
        bool is_inside = cut_point(drawing, share, point);
        if (i > 0 && is_inside != was_inside) {
            double before = chart->x[chart->count - 1];
            chart->x[chart->count++] = is_inside ? last_inside(drawing, share, before)
                                                 : last_inside(drawing, before, share);
        }
        chart->x[chart->count++] = share;
        was_inside = is_inside;
    }
}

static bool evaluate_cut(Drawing *drawing, Chart *chart)
{
    const Snapshot *snapshot = drawing->snapshot;
    size_t count = chart->count, dimension = (size_t)snapshot->dimension;
    double *points = ARENA_DOUBLES(&drawing->arena, count * dimension);
    double *exact = ARENA_NEW(&drawing->arena, double, count);
    bool *is_inside = ARENA_NEW(&drawing->arena, bool, count);
    if (!points || !exact || !is_inside)
        return false;
    for (size_t i = 0; i < count; i++)
        is_inside[i] = cut_point(drawing, chart->x[i], &points[i * dimension]);
    if (!snapshot_evaluate(snapshot, count, points, NULL, chart->y, NULL) ||
        (snapshot->has_exact && !snapshot_exact(snapshot, count, points, exact)))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!is_inside[i])
            chart->y[i] = exact[i] = NAN;
    chart->exact = snapshot->has_exact ? exact : NULL;
    return true;
}

/* A cut along an axis is drawn against that coordinate, and any other against the distance. */
static void label_cut(Drawing *drawing, Chart *chart)
{
    const Plot *plot = &drawing->plot;
    Figure *figure = &drawing->figure;
    int dimension = drawing->snapshot->dimension, moving = 0, axis = 0;
    double start = 0, end = 0;
    for (int a = 0; a < dimension; a++)
        if (plot->from[a] != plot->to[a]) {
            end = hypot(end, plot->to[a] - plot->from[a]);
            axis = a;
            moving++;
        }
    if (moving == 1) {
        start = plot->from[axis];
        end = plot->to[axis];
        for (int a = 0; a < dimension; a++)
            if (a != axis)
                figure_remark(figure, "%c = %.10g", AXIS_NAMES[a], plot->from[a]);
    } else if (dimension == 2) {
        figure_remark(figure, "from (%g, %g) to (%g, %g)", plot->from[0], plot->from[1],
                      plot->to[0], plot->to[1]);
    } else {
        figure_remark(figure, "from (%g, %g, %g) to (%g, %g, %g)", plot->from[0], plot->from[1],
                      plot->from[2], plot->to[0], plot->to[1], plot->to[2]);
    }
    if (chart->exact)
        figure_remark(figure, "dashed: exact");
    for (size_t i = 0; i < chart->count; i++)
        chart->x[i] = start + chart->x[i] * (end - start);
    double first = chart->x[0], last = chart->x[chart->count - 1];
    figure->x = scale_of_values(moving == 1 ? (char[]){AXIS_NAMES[axis], '\0'} : "distance",
                                fmin(first, last), fmax(first, last), 1e-14);
}

bool draw_cut(Drawing *drawing, Error *error)
{
    Chart *chart = start_chart(drawing, area(2, CUT_SAMPLES));
    if (!chart)
        return RAISE_NO_MEMORY(error);
    sample_cut(drawing, chart);
    if (!evaluate_cut(drawing, chart))
        return RAISE_NO_MEMORY(error);
    double low, high;
    find_range(chart, &low, &high);
    if (low > high)
        return RAISE_AT(error, PLOT_PLACE, "the cut misses the domain; give a line through it");
    label_cut(drawing, chart);
    drawing->figure.y = scale_of_values("u", low, high, solution_noise(drawing->snapshot));
    return true;
}
