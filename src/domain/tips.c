/* Sharp corners and cusps. */
#include <stdlib.h>

#include "domain/sketch.h"

static const double SHARP = 20 * M_PI / 180;

/* A stroke as it leaves one of its ends. */
typedef struct {
    int vertex, stroke, end;
    double heading; /* from 0 to 2π */
} Spoke;

static Point spoke_direction(const Sketch *sketch, const Spoke *spoke)
{
    Point along = curve_tangent(&sketch->strokes[spoke->stroke].curve, spoke->end);
    return moved((Point){0}, spoke->end ? -1 : 1, along);
}

/* Tangent spokes are told apart by their curvature. */
static double heading(const Sketch *sketch, const Spoke *spoke)
{
    const Curve *curve = &sketch->strokes[spoke->stroke].curve;
    Point direction = spoke_direction(sketch, spoke);
    double bend = is_arc(curve) ? domain_extent(sketch->domain) / curve->radius : 0;
    double angle = atan2(direction.y, direction.x) + (spoke->end ? -1e-5 : 1e-5) * log1p(bend);
    return fmod(angle + 2 * M_PI, 2 * M_PI);
}

static int compare_spokes(const void *a, const void *b)
{
    return compare_doubles(&((const Spoke *)a)->heading, &((const Spoke *)b)->heading);
}

/* Whether the domain has a sharp corner anticlockwise from one spoke to the next. */
static bool is_sharp(const Sketch *sketch, const Spoke *spoke, const Spoke *next)
{
    return sketch->strokes[spoke->stroke].fillings[spoke->end] >= 0 &&
           fmod(next->heading - spoke->heading + 2 * M_PI, 2 * M_PI) < SHARP;
}

static double tip_length(const Sketch *sketch, int vertex, double size)
{
    for (int s = 0; s < sketch->stroke_count; s++) {
        const Stroke *stroke = &sketch->strokes[s];
        if (stroke->ends[0] == vertex || stroke->ends[1] == vertex)
            size = fmin(size, (is_arc(&stroke->curve) ? 0.6 : 0.4) * curve_length(&stroke->curve));
        else
            size = fmin(size, 0.6 * curve_distance(&stroke->curve, sketch->vertices[vertex]));
    }
    return size;
}

/* Makes the spoke end at that distance from its vertex. */
static void shorten(Sketch *sketch, Spoke *spoke, double length)
{
    const Curve *curve = &sketch->strokes[spoke->stroke].curve;
    double share = is_arc(curve) ? 2 * asin(length / (2 * curve->radius)) / curve->sweep
                                 : length / curve_length(curve);
    sketch_cut_stroke(sketch, spoke->stroke, (double[]){spoke->end ? 1 - share : share}, 1);
    if (spoke->end)
        spoke->stroke = sketch->stroke_count - 1;
}

static void fence_tip(Sketch *sketch, const Spoke *spoke, const Spoke *next)
{
    Stroke *first = &sketch->strokes[spoke->stroke], *second = &sketch->strokes[next->stroke];
    int from = first->ends[!spoke->end], to = second->ends[!next->end];
    int region = first->fillings[spoke->end];
    first->fillings[spoke->end] = second->fillings[!next->end] = IN_TIP;
    sketch->tips[sketch->tip_count++] = (Tip){{spoke->vertex, from, to}, region};
    sketch->strokes[sketch->stroke_count++] =
        (Stroke){.curve = {.start = sketch->vertices[from], .end = sketch->vertices[to]},
                 .ends = {from, to},
                 .fillings = {IN_TIP, region},
                 .side = NO_SIDE};
}

/* `spokes` are those of one vertex, anticlockwise. */
static void cut_tips_at(Sketch *sketch, Spoke *spokes, int count, double size)
{
    double length = 0;
    for (int i = 0; i < count; i++)
        if (is_sharp(sketch, &spokes[(i + count - 1) % count], &spokes[i]) ||
            is_sharp(sketch, &spokes[i], &spokes[(i + 1) % count])) {
            length = length > 0 ? length : tip_length(sketch, spokes->vertex, size);
            shorten(sketch, &spokes[i], length);
        }
    for (int i = 0; i < count; i++)
        if (is_sharp(sketch, &spokes[i], &spokes[(i + 1) % count]))
            fence_tip(sketch, &spokes[i], &spokes[(i + 1) % count]);
}

static int find_spokes(const Sketch *sketch, int vertex, Spoke *spokes)
{
    int count = 0;
    for (int s = 0; s < sketch->stroke_count; s++)
        for (int end = 0; end < 2; end++)
            if (sketch->strokes[s].ends[end] == vertex) {
                spokes[count] = (Spoke){vertex, s, end, 0};
                spokes[count].heading = heading(sketch, &spokes[count]);
                count++;
            }
    qsort(spokes, (size_t)count, sizeof *spokes, compare_spokes);
    return count;
}

bool sketch_cut_tips(Sketch *sketch, double size, Arena *arena)
{
    size_t ends = area(sketch->stroke_count, 2);
    Spoke *spokes = arena_reserve(arena, ends, sizeof(Spoke));
    sketch->tips = arena_reserve(arena, ends, sizeof(Tip));
    if (!spokes || !sketch->tips || !sketch_make_room(sketch, ends, 2 * ends, arena))
        return false;
    for (int vertex = 0, corners = sketch->vertex_count; vertex < corners; vertex++)
        cut_tips_at(sketch, spokes, find_spokes(sketch, vertex, spokes), size);
    return true;
}
