#include "domain/sketch.h"

#include <string.h>

bool sketch_make_room(Sketch *sketch, size_t vertices, size_t strokes, Arena *arena)
{
    size_t vertex_count = (size_t)sketch->vertex_count, stroke_count = (size_t)sketch->stroke_count;
    Point *points = arena_reserve(arena, vertex_count + vertices, sizeof(Point));
    Stroke *copies = arena_reserve(arena, stroke_count + strokes, sizeof(Stroke));
    if (!points || !copies)
        return false;
    if (vertex_count > 0)
        memcpy(points, sketch->vertices, vertex_count * sizeof(Point));
    if (stroke_count > 0)
        memcpy(copies, sketch->strokes, stroke_count * sizeof(Stroke));
    sketch->vertices = points;
    sketch->strokes = copies;
    return true;
}

void sketch_cut_stroke(Sketch *sketch, int stroke, const double *cuts, int count)
{
    Stroke whole = sketch->strokes[stroke];
    int start = whole.ends[0];
    for (int i = 0; i <= count; i++) {
        Stroke *part = &sketch->strokes[i == 0 ? stroke : sketch->stroke_count++];
        *part = whole;
        part->curve = curve_part(&whole.curve, i == 0 ? 0 : cuts[i - 1], i == count ? 1 : cuts[i]);
        part->ends[0] = start;
        if (i < count) {
            start = part->ends[1] = sketch->vertex_count++;
            sketch->vertices[start] = part->curve.end;
        }
    }
}

typedef struct {
    Sketch *sketch;
    double tolerance;
    double *cuts;
    bool *held[2]; /* whether each shape holds the place to the left of a piece, and to its right */
    int room;      /* for more strokes, each with two vertices */
    Arena *arena;
} Drawer;

static int vertex_at(Drawer *drawer, Point point)
{
    Sketch *sketch = drawer->sketch;
    double reach = 4 * drawer->tolerance;
    for (int v = 0; v < sketch->vertex_count; v++)
        if (fabs(sketch->vertices[v].x - point.x) <= reach &&
            fabs(sketch->vertices[v].y - point.y) <= reach)
            return v;
    sketch->vertices[sketch->vertex_count] = point;
    return sketch->vertex_count++;
}

/* Fills in what lies beside a piece of a shape's side. False if an earlier shape has it too. */
static bool survey(const Drawer *drawer, int owner, int side, Stroke *stroke)
{
    const Domain *domain = drawer->sketch->domain;
    Point middle = curve_point(&stroke->curve, 0.5);
    for (int i = 0; i < domain_shape_count(domain); i++) {
        const Shape *shape = domain_shape(domain, i);
        double depth = i == owner ? 0 : shape_depth(shape, 2, (double[]){middle.x, middle.y});
        drawer->held[0][i] = drawer->held[1][i] = depth > 0;
        if (fabs(depth) > drawer->tolerance)
            continue;
        if (i < owner)
            return false;
        int nearest = i == owner ? side : shape_nearest_side(shape, middle);
        Curve shared = shape_side(shape, nearest);
        Point along = curve_tangent(&shared, curve_nearest(&shared, middle));
        bool is_parallel = dot(along, curve_tangent(&stroke->curve, 0.5)) > 0;
        drawer->held[0][i] = shape_lies_left_of(shape, nearest) == is_parallel;
        drawer->held[1][i] = !drawer->held[0][i];
    }
    for (int hand = 0; hand < 2; hand++)
        stroke->fillings[hand] = domain_filling(domain, drawer->held[hand]);
    stroke->is_reversed = stroke->fillings[0] < 0;
    bool is_inner = stroke->fillings[0] >= 0 && stroke->fillings[1] >= 0;
    stroke->side = is_inner ? NO_SIDE : domain_side_of(domain, owner, side);
    return true;
}

static bool add_stroke(Drawer *drawer, Stroke stroke)
{
    Sketch *sketch = drawer->sketch;
    if (drawer->room == 0) {
        drawer->room = sketch->stroke_count + 16;
        if (!sketch_make_room(sketch, area(drawer->room, 2), (size_t)drawer->room, drawer->arena))
            return false;
    }
    drawer->room--;
    stroke.ends[0] = vertex_at(drawer, stroke.curve.start);
    stroke.ends[1] = vertex_at(drawer, stroke.curve.end);
    stroke.curve.start = sketch->vertices[stroke.ends[0]];
    stroke.curve.end = sketch->vertices[stroke.ends[1]];
    if (stroke.ends[0] != stroke.ends[1])
        sketch->strokes[sketch->stroke_count++] = stroke;
    return true;
}

/* As shape_cuts, for all the borders. */
static int border_cuts(const Drawer *drawer, const Curve *curve, int count)
{
    const Domain *domain = drawer->sketch->domain;
    for (int i = 0; i < domain->border_count; i++) {
        Curve border = border_curve(&domain->borders[i]);
        Point points[MAX_MEETINGS] = {border.start};
        int meetings = domain->borders[i].is_on_side
                           ? curve_distance(curve, border.start) <= drawer->tolerance
                           : curve_meetings(curve, &border, drawer->tolerance, points);
        while (meetings-- > 0)
            drawer->cuts[count++] = curve_nearest(curve, points[meetings]);
    }
    return count;
}

static bool is_on_earlier_border(const Drawer *drawer, int index, Point point)
{
    const Border *borders = drawer->sketch->domain->borders;
    for (int i = 0; i < index; i++) {
        Curve earlier = border_curve(&borders[i]);
        if (!borders[i].is_on_side && curve_distance(&earlier, point) <= drawer->tolerance)
            return true;
    }
    return false;
}

static bool draw_border(Drawer *drawer, int index)
{
    const Domain *domain = drawer->sketch->domain;
    Curve whole = border_curve(&domain->borders[index]);
    double *cuts = drawer->cuts;
    int count = border_cuts(drawer, &whole, 0), shapes = domain_shape_count(domain);
    for (int i = 0; i < shapes; i++)
        count = shape_cuts(domain_shape(domain, i), &whole, drawer->tolerance, cuts, count);
    int pieces = cuts_to_pieces(&whole, drawer->tolerance, cuts, count);
    for (int i = 0; i < pieces; i++) {
        Stroke stroke = {.curve = curve_part(&whole, cuts[i], cuts[i + 1])};
        if (survey(drawer, shapes, 0, &stroke) && stroke.side == NO_SIDE &&
            !is_on_earlier_border(drawer, index, curve_point(&stroke.curve, 0.5)) &&
            !add_stroke(drawer, stroke))
            return false;
    }
    return true;
}

static bool draw_side(Drawer *drawer, int owner, int side, double widest_sweep)
{
    const Domain *domain = drawer->sketch->domain;
    Curve whole = shape_side(domain_shape(domain, owner), side);
    double *cuts = drawer->cuts;
    int count = border_cuts(drawer, &whole, 0);
    for (int i = 0; i < domain_shape_count(domain); i++)
        if (i != owner)
            count = shape_cuts(domain_shape(domain, i), &whole, drawer->tolerance, cuts, count);
    int pieces = cuts_to_pieces(&whole, drawer->tolerance, cuts, count);
    for (int i = 0; i < pieces; i++) {
        Stroke stroke = {.curve = curve_part(&whole, cuts[i], cuts[i + 1])};
        if (!survey(drawer, owner, side, &stroke) || stroke.fillings[0] == stroke.fillings[1] ||
            max_int(stroke.fillings[0], stroke.fillings[1]) < 0)
            continue;
        /* The middle one of three parts is no neighbour of the arc's chord, so the gap is seen. */
        Curve piece = stroke.curve;
        int parts = is_arc(&piece) ? max_int(3, (int)ceil(piece.sweep / widest_sweep - 1e-6)) : 1;
        for (int part = 0; part < parts; part++) {
            stroke.curve = curve_part(&piece, (double)part / parts, (part + 1.0) / parts);
            if (!add_stroke(drawer, stroke))
                return false;
        }
    }
    return true;
}

bool sketch_create(Sketch *sketch, const Domain *domain, double widest_sweep, Arena *arena)
{
    *sketch = (Sketch){.domain = domain};
    int shapes = domain_shape_count(domain), sides = domain->border_count;
    for (int i = 0; i < shapes; i++)
        sides += shape_side_count(domain_shape(domain, i), 2);
    Drawer drawer = {sketch,
                     domain_tolerance(domain),
                     ARENA_DOUBLES(arena, area(sides, MAX_MEETINGS) + 2),
                     {ARENA_NEW(arena, bool, shapes), ARENA_NEW(arena, bool, shapes)},
                     .arena = arena};
    if (!drawer.cuts || !drawer.held[0] || !drawer.held[1])
        return false;
    for (int i = 0; i < shapes; i++)
        for (int side = 0; side < shape_side_count(domain_shape(domain, i), 2); side++)
            if (!draw_side(&drawer, i, side, widest_sweep))
                return false;
    for (int i = 0; i < domain->border_count; i++)
        if (!domain->borders[i].is_on_side && !draw_border(&drawer, i))
            return false;
    return true;
}
