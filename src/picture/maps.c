#include "picture/drawings.h"

#include <limits.h>
#include <string.h>

#include "picture/shading.h"

enum { SEAM_INK = 0x3A4250, FEWEST_DECADES = 2, MOST_DECADES = 8 };
/* In points. The outline is wide enough to hide the steps of the pixels under it. */
static const double LONGEST_WIDTH = 380, LONGEST_HEIGHT = 270;
static const double OUTLINE = 1, INTERFACE_LINE = 0.6, SEAM_LINE = 0.3, CONTOUR_LINE = 0.4;
static const double THINNEST_SHAPE = 20, STRETCHED_SHAPE = 4;

typedef struct {
    const Snapshot *snapshot;
    Section section;
    Raster raster;
    int *classes; /* of the leaves, in a map of subdomains */
} Map;

/* In one stroke, or the soft borders of the lines would add up where they meet. */
static void stroke_edges(cairo_t *cairo, const Edge *edge, double width)
{
    cairo_set_line_width(cairo, width);
    for (; edge; edge = edge->next) {
        cairo_new_sub_path(cairo);
        for (int i = 0; i < edge->count; i++)
            cairo_line_to(cairo, edge->spots[i].x, edge->spots[i].y);
    }
    cairo_stroke(cairo);
}

static void paint_outline(cairo_t *cairo, const Section *section)
{
    set_colour(cairo, INK);
    stroke_edges(cairo, section->edges[EDGE_INTERFACE], INTERFACE_LINE);
    stroke_edges(cairo, section->edges[EDGE_OUTLINE], OUTLINE);
}

static void paint_field(cairo_t *cairo, const Figure *figure)
{
    const Map *map = figure->content;
    cairo_surface_t *image = raster_colour(&map->raster, &figure->bar);
    cairo_save(cairo);
    cairo_scale(cairo, 1.0 / PIXELS_PER_POINT, 1.0 / PIXELS_PER_POINT);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_surface_destroy(image);
    cairo_paint(cairo);
    cairo_restore(cairo);
    cairo_set_source_rgba(cairo, 1, 1, 1, 0.45);
    if (figure->bar.scale.kind == SCALE_LINEAR) {
        cairo_save(cairo);
        trace_contours(cairo, &map->section, &figure->bar.scale);
        cairo_set_line_width(cairo, CONTOUR_LINE);
        cairo_set_line_cap(cairo, CAIRO_LINE_CAP_BUTT);
        cairo_stroke(cairo);
        cairo_restore(cairo);
    }
    /* Ink alone is lost on dark colours. */
    stroke_edges(cairo, map->section.edges[EDGE_INTERFACE], 2.5 * INTERFACE_LINE);
    paint_outline(cairo, &map->section);
}

static void trace_piece(cairo_t *cairo, const Piece *piece)
{
    const int strides[] = {1, piece->columns, -1, -piece->columns};
    const Spot *spot = piece->spots;
    cairo_new_sub_path(cairo);
    for (int side = 0; side < 4; side++)
        for (int i = 1; i < (side % 2 ? piece->rows : piece->columns); i++) {
            spot += strides[side];
            cairo_line_to(cairo, spot->x, spot->y);
        }
    cairo_close_path(cairo);
}

static void paint_subdomains(cairo_t *cairo, const Figure *figure)
{
    const Map *map = figure->content;
    /* The pieces of a leaf are filled as one shape, so no joints show between them. */
    for (const Piece *piece = map->section.pieces; piece; piece = piece->next) {
        trace_piece(cairo, piece);
        if (piece->next && piece->next->leaf == piece->leaf)
            continue;
        set_colour(cairo, bar_colour(&figure->bar, map->classes[piece->leaf]));
        cairo_fill(cairo);
    }
    set_colour(cairo, SEAM_INK);
    stroke_edges(cairo, map->section.edges[EDGE_SEAM], SEAM_LINE);
    paint_outline(cairo, &map->section);
}

typedef enum { BY_RANK, BY_LEVEL, BY_REGION, CLASSINGS } Classing;

static int class_of(const Snapshot *snapshot, Classing classing, int leaf)
{
    const Leaf *part = &snapshot->forest->leaves[leaf];
    return classing == BY_RANK    ? snapshot->cells[snapshot_cell_of(snapshot, leaf)].rank
           : classing == BY_LEVEL ? part->level
                                  : snapshot->forest->mesh->blocks[part->block].region;
}

/* By the first of rank, level and region in which they differ. */
static bool class_subdomains(Drawing *drawing, Map *map)
{
    static const char *const names[] = {"rank", "level of refinement", "region"};
    Figure *figure = &drawing->figure;
    int count = map->snapshot->forest->leaf_count;
    map->classes = ARENA_NEW(&drawing->arena, int, count);
    if (!map->classes)
        return false;
    for (Classing classing = BY_RANK; classing < CLASSINGS && !figure->has_bar; classing++) {
        /* The levels of joined leaves say nothing of their subdomains. */
        if (classing == BY_LEVEL && map->snapshot->leaf_cells)
            continue;
        int low = INT_MAX, high = 0;
        for (int leaf = 0; leaf < count; leaf++) {
            map->classes[leaf] = class_of(map->snapshot, classing, leaf);
            low = min_int(low, map->classes[leaf]);
            high = max_int(high, map->classes[leaf]);
        }
        figure->has_bar = low < high;
        figure->bar = (ColourBar){.scale = {SCALE_COUNT, low - 0.5, high + 0.5, ""},
                                  .colours = classing == BY_LEVEL ? COLOURS_PALE : COLOURS_CLASSES};
        figure->bar.names = classing == BY_REGION ? map->snapshot->region_names : NULL;
        snprintf(figure->bar.scale.name, SCALE_NAME_BYTES, "%s", names[classing]);
    }
    if (!figure->has_bar)
        figure->bar.colours = COLOURS_PALE;
    count = snapshot_cell_count(map->snapshot);
    figure_remark(figure, "%d subdomain%s%s", count, count == 1 ? "" : "s",
                  map->snapshot->dimension == 3 ? " in all" : "");
    figure->paint = paint_subdomains;
    return true;
}

/* All pieces at once: each call of the snapshot has a cost of its own. */
static bool evaluate_pieces(Drawing *drawing, const Section *section)
{
    const Snapshot *snapshot = drawing->snapshot;
    PlotKind kind = drawing->plot.kind;
    size_t count = 0, dimension = (size_t)snapshot->dimension, at = 0;
    for (const Piece *piece = section->pieces; piece; piece = piece->next)
        count += area(piece->columns, piece->rows);
    double *points = ARENA_DOUBLES(&drawing->arena, count * dimension);
    double *values = ARENA_DOUBLES(&drawing->arena, count);
    double *others = ARENA_DOUBLES(&drawing->arena, count * dimension);
    int *cells = ARENA_NEW(&drawing->arena, int, count);
    if (!points || !values || !others || !cells)
        return false;
    for (Piece *piece = section->pieces; piece; piece = piece->next) {
        size_t size = area(piece->columns, piece->rows);
        memcpy(&points[at * dimension], piece->points, size * dimension * sizeof *points);
        piece->values = &values[at];
        while (size-- > 0)
            cells[at++] = piece->leaf;
    }
    if (!snapshot_evaluate(snapshot, count, points, cells, values,
                           kind == PLOT_GRADIENT ? others : NULL) ||
        (kind == PLOT_ERROR && !snapshot_exact(snapshot, count, points, others)))
        return false;
    for (size_t i = 0; kind == PLOT_ERROR && i < count; i++)
        values[i] -= others[i];
    for (size_t i = 0; kind == PLOT_GRADIENT && i < count; i++) {
        values[i] = 0;
        for (size_t a = 0; a < dimension; a++)
            values[i] = hypot(values[i], others[i * dimension + a]);
    }
    return true;
}

static ColourBar error_bar(Drawing *drawing, const Raster *raster, double largest)
{
    double top = largest > 0 ? ceil(log10(largest)) : -16;
    double bottom = floor(log10(raster_quantile(raster, 0.1, &drawing->arena)));
    bottom = fmin(top - FEWEST_DECADES, fmax(top - MOST_DECADES, bottom));
    return (ColourBar){
        {SCALE_DECADES, bottom, top, "|u \u2212 exact|"}, COLOURS_LAGOON, .has_less = true};
}

/* At a singular corner the gradient has no bound, and its peak would leave all else dark. */
static ColourBar gradient_bar(Drawing *drawing, const Raster *raster, double low, double high)
{
    double usual = raster_quantile(raster, 0.998, &drawing->arena);
    bool has_peak = high > 1.5 * usual && usual > 1.01 * low && usual > 1e-3 * high;
    high = has_peak ? usual : high;
    Scale scale = scale_of_values("|∇u|", low < high / 10 ? 0 : low, high,
                                  100 * solution_noise(drawing->snapshot));
    scale.low = fmax(0, scale.low);
    return (ColourBar){scale, COLOURS_LAGOON, .has_more = has_peak};
}

static bool shade_field(Drawing *drawing, Map *map)
{
    if (!evaluate_pieces(drawing, &map->section) || !raster_fill(&map->raster, &map->section))
        return false;
    double low = INFINITY, high = -INFINITY;
    bool has_unknown = false;
    for (const Piece *piece = map->section.pieces; piece; piece = piece->next)
        for (int i = 0; i < piece->columns * piece->rows; i++) {
            double value = piece->values[i];
            has_unknown |= !isfinite(value);
            low = value < low && isfinite(value) ? value : low;
            high = value > high && isfinite(value) ? value : high;
        }
    Figure *figure = &drawing->figure;
    if (drawing->plot.kind == PLOT_ERROR)
        figure->bar = error_bar(drawing, &map->raster, fmax(-low, high));
    else if (drawing->plot.kind == PLOT_GRADIENT)
        figure->bar = gradient_bar(drawing, &map->raster, low, high);
    else
        figure->bar = (ColourBar){scale_of_values("u", low, high, solution_noise(map->snapshot)),
                                  .colours = COLOURS_EMBER};
    if (has_unknown)
        figure_remark(figure, "grey where it is not finite");
    figure->has_bar = true;
    figure->paint = paint_field;
    return true;
}

static void frame_domain(Figure *figure, const Mesh *mesh, int across, int up)
{
    figure->x =
        (Scale){SCALE_LINEAR, mesh->lower[across], mesh->upper[across], {AXIS_NAMES[across]}};
    figure->y = (Scale){SCALE_LINEAR, mesh->lower[up], mesh->upper[up], {AXIS_NAMES[up]}};
    double shape = (figure->x.high - figure->x.low) / (figure->y.high - figure->y.low);
    if (fmax(shape, 1 / shape) > THINNEST_SHAPE * (1 + 1e-9)) {
        figure_remark(figure, "not to scale");
        shape = shape > 1 ? STRETCHED_SHAPE : 1 / STRETCHED_SHAPE;
    }
    figure->width = fmin(LONGEST_WIDTH, LONGEST_HEIGHT * shape);
    figure->height = figure->width / shape;
}

/* A point of the page between samples, or up to three where each sample is costly. */
static double sample_spacing(const Drawing *drawing)
{
    double neurons = drawing->snapshot->cells[0].network->neurons;
    return drawing->plot.kind == PLOT_SUBDOMAINS ? 2 : fmin(3, fmax(1, sqrt(neurons / 256)));
}

bool draw_map(Drawing *drawing, Error *error)
{
    const Plot *plot = &drawing->plot;
    const Forest *forest = drawing->snapshot->forest;
    Figure *figure = &drawing->figure;
    Map *map = ARENA_NEW(&drawing->arena, Map, 1);
    if (!map)
        return RAISE_NO_MEMORY(error);
    map->snapshot = drawing->snapshot;
    map->section = (Section){.forest = forest,
                             .leaf_cells = drawing->snapshot->leaf_cells,
                             .figure = figure,
                             .across = plot->normal == 0 ? 1 : 0,
                             .up = plot->normal == 2 ? 1 : 2,
                             .spacing = sample_spacing(drawing),
                             .arena = &drawing->arena};
    figure->content = map;
    bool is_solid = drawing->snapshot->dimension == 3;
    if (is_solid)
        figure_remark(figure, "%c = %.10g", AXIS_NAMES[plot->normal], plot->position);
    frame_domain(figure, forest->mesh, map->section.across, map->section.up);
    if (!(is_solid ? section_of_solid(&map->section, plot->normal, plot->position)
                   : section_of_plane(&map->section)))
        return RAISE_NO_MEMORY(error);
    if (!map->section.pieces)
        return RAISE_AT(error, PLOT_PLACE,
                        "the slice %c = %.10g misses the domain; choose another, as in '@x=1'",
                        AXIS_NAMES[plot->normal], plot->position);
    return (plot->kind == PLOT_SUBDOMAINS ? class_subdomains(drawing, map)
                                          : shade_field(drawing, map)) ||
           RAISE_NO_MEMORY(error);
}
