/* A plane through a 3D forest. Each leaf is divided into bricks that are as good as flat-sided, and
 * the plane meets each brick in a convex polygon. */
#include "picture/section.h"

#include <math.h>
#include <stdlib.h>

enum { BRICK_EDGES = 12, FEWEST_BRICKS = 4, MOST_BRICKS = 40 };
static const double BRICK_SIZE = 6; /* in points, in a leaf that is no parallelepiped */

typedef struct {
    Section *section;
    int normal;
    double position;
    double area; /* of the polygons so far, on the page */
} Slicer;

/* Where the plane meets an edge of a brick. */
typedef struct {
    double point[3], angle;
    Spot spot;
    unsigned facets; /* of the brick, as bits: the two that the edge lies in */
} Crossing;

static double distance(Spot a, Spot b)
{
    return hypot(b.x - a.x, b.y - a.y);
}

static int by_angle(const void *a, const void *b)
{
    double first = ((const Crossing *)a)->angle, second = ((const Crossing *)b)->angle;
    return (first > second) - (first < second);
}

/* In order around the polygon. Returns how many there are. */
static int find_crossings(const Slicer *slicer, const double *const *corners, Crossing *crossings)
{
    int count = 0, normal = slicer->normal;
    Spot sum = {0, 0};
    for (unsigned edge = 0; edge < 3 * MAX_CORNERS; edge++) {
        unsigned c = edge / 3, axis = edge % 3;
        const double *from = corners[c], *to = corners[c | 1U << axis];
        if ((from[normal] < slicer->position) == (to[normal] < slicer->position))
            continue;
        double share = (slicer->position - from[normal]) / (to[normal] - from[normal]);
        Crossing *crossing = &crossings[count++];
        crossing->facets = 0;
        for (unsigned a = 0; a < 3; a++) {
            crossing->point[a] = from[a] + share * (to[a] - from[a]);
            crossing->facets |= a == axis ? 0 : 1U << (2 * a + (c >> a & 1U));
        }
        crossing->spot = section_spot(slicer->section, crossing->point);
        sum = (Spot){sum.x + crossing->spot.x, sum.y + crossing->spot.y};
    }
    for (int i = 0; i < count; i++)
        crossings[i].angle =
            atan2(crossings[i].spot.y - sum.y / count, crossings[i].spot.x - sum.x / count);
    qsort(crossings, (size_t)count, sizeof *crossings, by_angle);
    return count;
}

static bool add_quadrilateral(Slicer *slicer, int leaf, const Crossing *a, const Crossing *b,
                              const Crossing *c, const Crossing *d)
{
    Section *section = slicer->section;
    int across =
        section_steps(section, fmax(distance(a->spot, b->spot), distance(d->spot, c->spot)));
    int up = section_steps(section, fmax(distance(a->spot, d->spot), distance(b->spot, c->spot)));
    Piece *piece = section_add_piece(section, leaf, across + 1, up + 1);
    if (!piece)
        return false;
    for (int i = 0; i < piece->columns * piece->rows; i++) {
        int column = i % piece->columns, row = i / piece->columns;
        double s = PIECE_INSET + (1 - 2 * PIECE_INSET) * column / across;
        double t = PIECE_INSET + (1 - 2 * PIECE_INSET) * row / up;
        double *point = &piece->points[area(3, i)];
        for (int k = 0; k < 3; k++)
            point[k] = (1 - t) * ((1 - s) * a->point[k] + s * b->point[k]) +
                       t * ((1 - s) * d->point[k] + s * c->point[k]);
        piece->spots[i] = section_spot(section, point);
    }
    slicer->area += fabs((c->spot.x - a->spot.x) * (d->spot.y - b->spot.y) -
                         (c->spot.y - a->spot.y) * (d->spot.x - b->spot.x)) /
                    2;
    return true;
}

/* `outer` has a bit for each facet of the brick that is part of the leaf's. */
static bool slice_brick(Slicer *slicer, int leaf, const double *const *corners, unsigned outer)
{
    Crossing crossings[BRICK_EDGES];
    int count = find_crossings(slicer, corners, crossings);
    for (int i = 1; i + 1 < count; i += 2)
        if (!add_quadrilateral(slicer, leaf, &crossings[0], &crossings[i], &crossings[i + 1],
                               &crossings[min_int(i + 2, count - 1)]))
            return false;
    for (int i = 0; i < count; i++) {
        const Crossing *from = &crossings[i], *to = &crossings[(i + 1) % count];
        unsigned shared = from->facets & to->facets & outer;
        if (!shared)
            continue;
        Edge *edge = section_add_edge(slicer->section, leaf, __builtin_ctz(shared), 2);
        if (!edge)
            return false;
        edge->spots[0] = from->spot;
        edge->spots[1] = to->spot;
    }
    return true;
}

/* From a leaf's grid of 3 by 3 by 3 points, the bricks that it needs along each axis: 0 if the
 * plane misses it. */
static int count_bricks(const Slicer *slicer, const double *grid)
{
    double low = INFINITY, high = -INFINITY, size = 0, bend = 0, sag = 0;
    Spot origin = section_spot(slicer->section, grid);
    for (size_t i = 0; i < 27; i++) {
        const double *point = &grid[3 * i];
        const size_t index[] = {i % 3, i / 3 % 3, i / 9};
        double affine[3];
        for (size_t k = 0; k < 3; k++) {
            affine[k] = grid[k];
            for (size_t a = 0, stride = 3; a < 3; a++, stride *= 3)
                affine[k] += (double)index[a] * (grid[stride + k] - grid[k]);
        }
        Spot spot = section_spot(slicer->section, point);
        size = fmax(size, distance(origin, spot));
        bend = fmax(bend, distance(spot, section_spot(slicer->section, affine)));
        sag = fmax(sag, fabs(point[slicer->normal] - affine[slicer->normal]));
        low = fmin(low, point[slicer->normal]);
        high = fmax(high, point[slicer->normal]);
    }
    if (slicer->position < low - sag || slicer->position > high + sag)
        return 0;
    if (size < 1 || (bend < 0.01 && sag <= 1e-6 * (high - low)))
        return 1;
    return (int)fmin(MOST_BRICKS, fmax(FEWEST_BRICKS, size / BRICK_SIZE));
}

static bool slice_leaf(Slicer *slicer, int leaf, Arena *scratch)
{
    const Forest *forest = slicer->section->forest;
    const double *grid = leaf_grid(forest, leaf, (int[]){3, 3, 3}, 0, scratch);
    int bricks = grid ? count_bricks(slicer, grid) : 0, side = bricks + 1;
    if (bricks > 0)
        grid = leaf_grid(forest, leaf, (int[]){side, side, side}, 0, scratch);
    if (!grid)
        return false;
    for (int i = 0; i < bricks * bricks * bricks; i++) {
        const int at[] = {i % bricks, i / bricks % bricks, i / bricks / bricks};
        const double *corners[MAX_CORNERS];
        int below = 0;
        for (int c = 0; c < MAX_CORNERS; c++) {
            int node = at[0] + c % 2 + side * (at[1] + c / 2 % 2 + side * (at[2] + c / 4));
            corners[c] = &grid[area(3, node)];
            below += corners[c][slicer->normal] < slicer->position;
        }
        unsigned outer = 0;
        for (int a = 0; a < 3; a++)
            outer |= (unsigned)((at[a] == 0) + 2 * (at[a] == bricks - 1)) << 2 * a;
        if (below % MAX_CORNERS != 0 && !slice_brick(slicer, leaf, corners, outer))
            return false;
    }
    return true;
}

/* A plane often lies in facets. So it is moved a hair up and a hair down, and the side that has
 * more of the domain is shown. */
bool section_of_solid(Section *section, int normal, double position)
{
    const Mesh *mesh = section->forest->mesh;
    double hair = 1e-8 * (mesh->upper[normal] - mesh->lower[normal]) + 1e-15 * fabs(position);
    Section lower = *section;
    Slicer above = {section, normal, position + hair, 0};
    Slicer below = {&lower, normal, position - hair, 0};
    Arena scratch = {0};
    bool is_done = true;
    for (int leaf = 0; is_done && leaf < section->forest->leaf_count; leaf++) {
        is_done = slice_leaf(&above, leaf, &scratch) && slice_leaf(&below, leaf, &scratch);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    if (below.area > 1.001 * above.area)
        *section = lower;
    return is_done;
}
