/* How long the elements' edges on a sketch's strokes are. */
#include "domain/sketch.h"

/* An edge may be so many times as long as a gap is wide, or as a short stroke beside it. */
static const double ACROSS_GAP = 2, BESIDE_SHORT = 2;
/* How fast edges may grow with their distance from short ones. */
static const double GRADING = 0.7;
/* Of the domain's extent. Gmsh shakes points by 1e-9 of it. */
static const double SMALLEST_FEATURE = 1e-8;
enum { SAMPLES_PER_EDGE = 4, MAX_SAMPLES = 1 << 18 };

typedef struct {
    double parameter, size;
} Sample;

/* A circle around a stroke. */
typedef struct {
    Point middle;
    double length;
} Span;

typedef struct {
    const Sketch *sketch;
    double boldness;
    Span *spans;
    Sample *samples;
    int *first; /* of each stroke's samples, and the end of the last */
} Spacing;

static bool is_in_tip(const Stroke *stroke)
{
    return stroke->fillings[0] == IN_TIP || stroke->fillings[1] == IN_TIP;
}

static bool are_neighbours(const Stroke *a, const Stroke *b)
{
    return a->ends[0] == b->ends[0] || a->ends[0] == b->ends[1] || a->ends[1] == b->ends[0] ||
           a->ends[1] == b->ends[1];
}

/* The size that the geometry allows at a point of a stroke. */
static double feature_size(const Spacing *spacing, int own, double parameter)
{
    const Stroke *strokes = spacing->sketch->strokes, *stroke = &strokes[own];
    Point point = curve_point(&stroke->curve, parameter);
    Point along = curve_tangent(&stroke->curve, parameter);
    double boldness = spacing->boldness,
           size = boldness * BESIDE_SHORT * spacing->spans[own].length;
    for (int s = 0; s < spacing->sketch->stroke_count; s++) {
        const Span *span = &spacing->spans[s];
        double reach = size / (GRADING * boldness) + span->length / 2;
        if (s == own || fabs(span->middle.x - point.x) > reach ||
            fabs(span->middle.y - point.y) > reach)
            continue;
        const Curve *other = &strokes[s].curve;
        Point across = minus(curve_point(other, curve_nearest(other, point)), point);
        double gap = sqrt(dot(across, across)), leftward = cross(along, across);
        /* What lies beyond a slit or a hole is no concern of these elements. */
        if (fabs(leftward) > gap / 2 && stroke->fillings[leftward < 0] < 0)
            continue;
        size = fmin(size, boldness * BESIDE_SHORT * span->length + GRADING * gap);
        if (!are_neighbours(stroke, &strokes[s]))
            size = fmin(size, boldness * ACROSS_GAP * gap);
    }
    return size;
}

static bool too_fine(const Sketch *sketch, Point point, double width, Error *error)
{
    return RAISE_AT(error, sketch->domain->place,
                    "the domain has a gap or a side of about %.1g at %s, which is too fine to mesh "
                    "beside its extent of %.3g; widen it, or let the shapes meet",
                    width, position_text(2, (double[]){point.x, point.y}).text,
                    domain_extent(sketch->domain));
}

static bool take_samples(Spacing *spacing, Error *error)
{
    const Sketch *sketch = spacing->sketch;
    double least = INFINITY;
    Point finest = {0};
    int count = 0;
    for (int s = 0; s < sketch->stroke_count; s++) {
        const Stroke *stroke = &sketch->strokes[s];
        double length = spacing->spans[s].length, parameter = 0;
        for (bool is_last = false; !is_last;) {
            is_last = parameter == 1;
            double size = is_in_tip(stroke) ? 4 * length : feature_size(spacing, s, parameter);
            if (size < least) {
                least = size;
                finest = curve_point(&stroke->curve, parameter);
            }
            if (count == MAX_SAMPLES || size < SMALLEST_FEATURE * domain_extent(sketch->domain))
                return too_fine(sketch, finest, least / (ACROSS_GAP * spacing->boldness), error);
            spacing->samples[count++] = (Sample){parameter, size};
            parameter = fmin(1, parameter + size / length / SAMPLES_PER_EDGE);
        }
        spacing->first[s + 1] = count;
    }
    return true;
}

/* Limits the growth along one stroke, from the sizes at its ends and to them. */
static void grade_stroke(const Spacing *spacing, int s, double *at_vertices)
{
    const int *ends = spacing->sketch->strokes[s].ends;
    Sample *samples = spacing->samples + spacing->first[s];
    int count = spacing->first[s + 1] - spacing->first[s];
    for (int end = 0; end < 2; end++) {
        Sample before = {end, at_vertices[ends[end]]};
        for (int i = 0; i < count; i++) {
            Sample *sample = &samples[end ? count - 1 - i : i];
            double step = fabs(sample->parameter - before.parameter) * spacing->spans[s].length;
            sample->size = fmin(sample->size, before.size + GRADING * step);
            before = *sample;
        }
        at_vertices[ends[!end]] = fmin(at_vertices[ends[!end]], before.size);
    }
}

/* The edges between a sample and the next, whose size changes linearly. */
static double edges_after(const Spacing *spacing, int s, const Sample *sample)
{
    double length = (sample[1].parameter - sample->parameter) * spacing->spans[s].length;
    double growth = sample[1].size / sample->size - 1;
    return length / sample->size * (fabs(growth) > 1e-9 ? log1p(growth) / growth : 1);
}

static double edges_on(const Spacing *spacing, int s)
{
    double edges = 0;
    for (int i = spacing->first[s]; i + 1 < spacing->first[s + 1]; i++)
        edges += edges_after(spacing, s, &spacing->samples[i]);
    return edges;
}

static int parts_of(const Spacing *spacing, int s)
{
    if (is_in_tip(&spacing->sketch->strokes[s]))
        return 1;
    return (int)fmin(fmax(1, ceil(edges_on(spacing, s) - 0.15)), 1 << 24);
}

static void place_cuts(const Spacing *spacing, int s, int parts, double *cuts)
{
    const Sample *sample = spacing->samples + spacing->first[s];
    double each = edges_on(spacing, s) / parts, passed = 0;
    for (int cut = 1; cut < parts; cut++) {
        while (passed + edges_after(spacing, s, sample) < cut * each)
            passed += edges_after(spacing, s, sample++);
        double share = (cut * each - passed) / edges_after(spacing, s, sample);
        double growth = sample[1].size / sample->size - 1;
        if (fabs(growth) > 1e-9)
            share = expm1(share * log1p(growth)) / growth;
        cuts[cut - 1] = sample->parameter + share * (sample[1].parameter - sample->parameter);
    }
}

bool sketch_divide(Sketch *sketch, double size, double boldness, Arena *arena, Error *error)
{
    int strokes = sketch->stroke_count;
    Spacing spacing = {sketch, boldness, ARENA_NEW(arena, Span, strokes),
                       arena_reserve(arena, MAX_SAMPLES, sizeof(Sample)),
                       ARENA_NEW(arena, int, strokes + 1)};
    double *at_vertices = ARENA_DOUBLES(arena, (size_t)sketch->vertex_count);
    if (!spacing.spans || !spacing.samples || !spacing.first || !at_vertices)
        return RAISE_NO_MEMORY(error);
    for (int s = 0; s < strokes; s++) {
        const Curve *curve = &sketch->strokes[s].curve;
        spacing.spans[s] = (Span){curve_point(curve, 0.5), curve_length(curve)};
    }
    if (!take_samples(&spacing, error))
        return false;
    for (int v = 0; v < sketch->vertex_count; v++)
        at_vertices[v] = size;
    for (int sweep = 0; sweep < 4; sweep++)
        for (int s = 0; s < strokes; s++)
            grade_stroke(&spacing, sweep % 2 ? strokes - 1 - s : s, at_vertices);
    for (int i = 0; i < spacing.first[strokes]; i++)
        spacing.samples[i].size = fmin(spacing.samples[i].size, size);

    size_t added = 0;
    for (int s = 0; s < strokes; s++)
        added += (size_t)parts_of(&spacing, s) - 1;
    if (added > MAX_DOMAIN_BLOCKS / 4)
        return too_many_blocks(sketch->domain, error);
    double *cuts = ARENA_DOUBLES(arena, added + 1);
    if (!cuts || !sketch_make_room(sketch, added, added, arena))
        return RAISE_NO_MEMORY(error);
    for (int s = 0; s < strokes; s++) {
        int parts = parts_of(&spacing, s);
        place_cuts(&spacing, s, parts, cuts);
        sketch_cut_stroke(sketch, s, cuts, parts - 1);
    }
    return true;
}
