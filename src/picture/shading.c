#include "picture/shading.h"

#include <math.h>
#include <stdlib.h>

#include "base/order.h"

enum { SHADES = 1024, UNKNOWN_COLOUR = 0xB0B0B0, QUANTILE_STRIDE = 13, MOST_CONTOURS = 24 };
static const double CONTOUR_DISTANCE = 7; /* in points: the least, on average, between two lines */

typedef struct {
    Spot spots[3];
    double values[3];
} Triangle;

typedef void TriangleVisitor(const Triangle *triangle, void *argument);

static void visit_triangles(const Section *section, TriangleVisitor *visit, void *argument)
{
    for (const Piece *piece = section->pieces; piece; piece = piece->next)
        for (int row = 0; row + 1 < piece->rows; row++)
            for (int half = 0; half < 2 * (piece->columns - 1); half++) {
                int first = row * piece->columns + half / 2;
                const int at[] = {first, first + (half % 2 ? piece->columns : 1),
                                  first + piece->columns + 1};
                Triangle triangle;
                for (int k = 0; k < 3; k++) {
                    triangle.spots[k] = piece->spots[at[k]];
                    triangle.values[k] = piece->values[at[k]];
                }
                visit(&triangle, argument);
            }
}

static double twice_area(Spot a, Spot b, Spot c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static double least(double a, double b, double c)
{
    return a < b && a < c ? a : b < c ? b : c;
}

/* The pixels, of `count`, whose centres may lie between three coordinates. */
static void pixel_span(double a, double b, double c, int count, int span[2])
{
    double first = least(a, b, c) * PIXELS_PER_POINT + 0.49;
    double end = 0.51 - least(-a, -b, -c) * PIXELS_PER_POINT;
    span[0] = first > 0 && first < count ? (int)first : first > 0 ? count : 0;
    span[1] = end > 0 && end < count ? (int)end : end > 0 ? count : 0;
}

static void fill_triangle(const Triangle *triangle, void *argument)
{
    Raster *raster = argument;
    Spot a = triangle->spots[0], b = triangle->spots[1], c = triangle->spots[2];
    const double *values = triangle->values;
    double inverse = 1 / twice_area(a, b, c), slack = 1e-3;
    int columns[2], rows[2];
    pixel_span(a.x, b.x, c.x, raster->width, columns);
    pixel_span(a.y, b.y, c.y, raster->height, rows);
    for (int row = rows[0]; row < rows[1]; row++)
        for (int column = columns[0]; column < columns[1]; column++) {
            Spot centre = {(column + 0.5) / PIXELS_PER_POINT, (row + 0.5) / PIXELS_PER_POINT};
            double s = twice_area(a, centre, c) * inverse, t = twice_area(a, b, centre) * inverse;
            if (!(s > -slack && t > -slack && s + t < 1 + slack))
                continue;
            size_t pixel = area(row, raster->width) + (size_t)column;
            raster->values[pixel] =
                values[0] + s * (values[1] - values[0]) + t * (values[2] - values[0]);
            raster->is_covered[pixel] = true;
        }
}

bool raster_fill(Raster *raster, const Section *section)
{
    raster->width = (int)ceil(section->figure->width * PIXELS_PER_POINT);
    raster->height = (int)ceil(section->figure->height * PIXELS_PER_POINT);
    size_t count = area(raster->width, raster->height);
    raster->values = ARENA_DOUBLES(section->arena, count);
    raster->is_covered = ARENA_NEW(section->arena, bool, count);
    if (!raster->values || !raster->is_covered)
        return false;
    visit_triangles(section, fill_triangle, raster);
    return true;
}

double raster_quantile(const Raster *raster, double share, Arena *arena)
{
    size_t pixels = area(raster->width, raster->height), count = 0;
    double *sizes = ARENA_DOUBLES(arena, pixels / QUANTILE_STRIDE + 1);
    for (size_t i = 0; sizes && i < pixels; i += QUANTILE_STRIDE)
        if (raster->is_covered[i] && isfinite(raster->values[i]))
            sizes[count++] = fabs(raster->values[i]);
    if (count == 0)
        return NAN;
    qsort(sizes, count, sizeof *sizes, compare_doubles);
    return sizes[(size_t)(share * (double)(count - 1))];
}

/* A pixel's value, or else a neighbour's: that closes the cracks between unequal curved leaves, and
 * what it adds to the domain lies under the outline. */
static const double *value_near(const Raster *raster, int column, int row)
{
    static const int steps[][2] = {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        int x = column + steps[i][0], y = row + steps[i][1];
        if (x >= 0 && x < raster->width && y >= 0 && y < raster->height &&
            raster->is_covered[y * raster->width + x])
            return &raster->values[y * raster->width + x];
    }
    return NULL;
}

static Colour shade_of(const Colour *shades, const Scale *scale, double value)
{
    if (!isfinite(value))
        return UNKNOWN_COLOUR;
    double at = scale_fraction(scale, scale->kind == SCALE_DECADES ? log10(fabs(value)) : value);
    return shades[at > 0 && at < 1 ? (int)(at * SHADES) : at > 0 ? SHADES - 1 : 0];
}

cairo_surface_t *raster_colour(const Raster *raster, const ColourBar *bar)
{
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, raster->width, raster->height);
    if (cairo_surface_status(image) != CAIRO_STATUS_SUCCESS)
        return image;
    Colour shades[SHADES];
    for (int i = 0; i < SHADES; i++)
        shades[i] = colour_of(bar->colours, (i + 0.5) / SHADES);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    for (int row = 0; row < raster->height; row++) {
        uint32_t *pixels = (uint32_t *)(bytes + area(row, cairo_image_surface_get_stride(image)));
        for (int column = 0; column < raster->width; column++) {
            const double *value = value_near(raster, column, row);
            pixels[column] = value ? shade_of(shades, &bar->scale, *value) : PAPER;
        }
    }
    cairo_surface_mark_dirty(image);
    return image;
}

typedef struct {
    cairo_t *cairo; /* NULL while the lines are only measured */
    double first, step;
    int count;
    double length, area;
} Contours;

static void cross_triangle(const Triangle *triangle, void *argument)
{
    Contours *contours = argument;
    const Spot *spots = triangle->spots;
    const double *values = triangle->values;
    contours->area += fabs(twice_area(spots[0], spots[1], spots[2])) / 2;
    double low = least(values[0], values[1], values[2]);
    double high = -least(-values[0], -values[1], -values[2]);
    for (int i = 0; i < contours->count && isfinite(values[0] + values[1] + values[2]); i++) {
        double level = contours->first + i * contours->step;
        if (level <= low)
            continue;
        if (level > high)
            break;
        Spot ends[3] = {0};
        for (int k = 0, found = 0; k < 3; k++) {
            int next = (k + 1) % 3;
            if ((values[k] < level) == (values[next] < level))
                continue;
            double share = (level - values[k]) / (values[next] - values[k]);
            ends[found++] = (Spot){spots[k].x + share * (spots[next].x - spots[k].x),
                                   spots[k].y + share * (spots[next].y - spots[k].y)};
        }
        contours->length += hypot(ends[1].x - ends[0].x, ends[1].y - ends[0].y);
        if (contours->cairo) {
            cairo_move_to(contours->cairo, ends[0].x, ends[0].y);
            cairo_line_to(contours->cairo, ends[1].x, ends[1].y);
        }
    }
}

void trace_contours(cairo_t *cairo, const Section *section, const Scale *scale)
{
    double range = scale->high - scale->low, step = round_step(range / MOST_CONTOURS);
    while (step < range / 3) {
        /* The lines keep off the scale's ends, and a hair off round values: a field may be flat
         * there, and a line would follow its rounding errors. */
        double first = (ceil(scale->low / step + 0.02) + 1e-3) * step;
        Contours contours = {NULL, first, step, (int)ceil((scale->high - first) / step - 0.02),
                             0,    0};
        visit_triangles(section, cross_triangle, &contours);
        if (contours.length * CONTOUR_DISTANCE <= contours.area) {
            contours.cairo = cairo;
            visit_triangles(section, cross_triangle, &contours);
            return;
        }
        step = round_step(1.5 * step);
    }
}
