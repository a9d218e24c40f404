/* Better shapes for a tiling. Gmsh could recombine triangles, but it knows nothing of the arcs, and
 * on coarse meshes it leaves corners of 180 degrees. */
#include <stdlib.h>

#include "domain/tiling.h"

/* How far from a right angle a corner of two joined triangles may be. */
static const double MOST_SKEW = 47 * M_PI / 180;
/* Above this mean strain, a vertex is worth a search. */
static const double POOR = 2, FOLDED = 1e12;
enum { SWEEPS = 4, SEARCH_STEPS = 24 };

static void corner_edges(const Tiling *tiling, const Tile *tile, int corner, Point *out,
                         Point *back)
{
    Point at = tiling->vertices[tile->corners[corner]];
    *out = minus(tiling->vertices[tile->corners[(corner + 1) % tile->count]], at);
    *back = minus(tiling->vertices[tile->corners[(corner + tile->count - 1) % tile->count]], at);
}

static double corner_bend(const Tile *tile, int corner)
{
    return (tile->sweeps[corner] + tile->sweeps[(corner + tile->count - 1) % tile->count]) / 2;
}

double tile_angle(const Tiling *tiling, const Tile *tile, int corner)
{
    Point out, back;
    corner_edges(tiling, tile, corner, &out, &back);
    double straight = turn(out, back);
    return (straight < -M_PI / 2 ? straight + 2 * M_PI : straight) + corner_bend(tile, corner);
}

/* The mean squared condition number of the corners: 1 for a square or an equilateral triangle. */
static double strain(const Tiling *tiling, const Tile *tile)
{
    double sum = 0;
    for (int c = 0; c < tile->count; c++) {
        Point out, back;
        corner_edges(tiling, tile, c, &out, &back);
        double bend = corner_bend(tile, c), sine = cross(out, back), cosine = dot(out, back);
        if (sine <= 0)
            return INFINITY;
        if (bend != 0) {
            double straight = sine;
            sine = straight * cos(bend) + cosine * sin(bend);
            cosine = cosine * cos(bend) - straight * sin(bend);
        }
        double squares = dot(out, out) + dot(back, back);
        double own =
            tile->count == 4 ? squares / (2 * sine) : (squares - cosine) / (sqrt(3) * sine);
        sum += sine > 0 ? fmin(own * own, FOLDED) : FOLDED * (1 - sine / squares);
    }
    return sum / tile->count;
}

/* The tiles around each vertex. */
typedef struct {
    Tiling *tiling;
    int *first, *tiles;
} Stars;

static bool find_stars(Stars *stars, Tiling *tiling, Arena *arena)
{
    *stars = (Stars){tiling, ARENA_NEW(arena, int, tiling->vertex_count + 2),
                     ARENA_NEW(arena, int, area(tiling->tile_count, 4))};
    if (!stars->first || !stars->tiles)
        return false;
    for (int t = 0; t < tiling->tile_count; t++)
        for (int c = 0; c < tiling->tiles[t].count; c++)
            stars->first[tiling->tiles[t].corners[c] + 2]++;
    for (int v = 0; v < tiling->vertex_count; v++)
        stars->first[v + 2] += stars->first[v + 1];
    for (int t = 0; t < tiling->tile_count; t++)
        for (int c = 0; c < tiling->tiles[t].count; c++)
            stars->tiles[stars->first[tiling->tiles[t].corners[c] + 1]++] = t;
    return true;
}

/* Moves the vertex if that lowers the mean strain around it below `*least`. */
static bool try_move(const Stars *stars, int vertex, Point to, double *least)
{
    Point *at = &stars->tiling->vertices[vertex], before = *at;
    double sum = 0;
    *at = to;
    for (int i = stars->first[vertex]; i < stars->first[vertex + 1]; i++)
        sum += strain(stars->tiling, &stars->tiling->tiles[stars->tiles[i]]);
    sum /= stars->first[vertex + 1] - stars->first[vertex];
    if (sum < *least) {
        *least = sum;
        return true;
    }
    *at = before;
    return false;
}

static void relax_vertex(const Stars *stars, int vertex)
{
    const Tiling *tiling = stars->tiling;
    const Point *at = &tiling->vertices[vertex];
    int count = stars->first[vertex + 1] - stars->first[vertex];
    Point pull = {0};
    double step = INFINITY, least = INFINITY;
    for (int i = stars->first[vertex]; i < stars->first[vertex + 1]; i++) {
        const Tile *tile = &tiling->tiles[stars->tiles[i]];
        for (int c = 0; c < tile->count; c++)
            if (tile->corners[c] == vertex) {
                Point next = tiling->vertices[tile->corners[(c + 1) % tile->count]];
                pull = moved(pull, 1.0 / count, minus(next, *at));
                step = fmin(step, distance(next, *at) / 4);
            }
    }
    if (count == 0)
        return;
    try_move(stars, vertex, *at, &least);
    try_move(stars, vertex, moved(*at, 1, pull), &least);
    static const Point compass[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (int i = 0, misses = 0; i < SEARCH_STEPS && least > POOR; i++) {
        misses = try_move(stars, vertex, moved(*at, step, compass[i % 4]), &least) ? 0 : misses + 1;
        if (misses > 0 && misses % 4 == 0)
            step /= 3;
    }
}

static bool relax(Tiling *tiling, Arena *arena)
{
    Stars stars;
    if (!find_stars(&stars, tiling, arena))
        return false;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int v = tiling->sketch->vertex_count; v < tiling->vertex_count; v++)
            relax_vertex(&stars, v);
    return true;
}

static void copy_edge(Tile *to, int edge, const Tile *from, int own)
{
    to->corners[edge] = from->corners[own];
    to->sweeps[edge] = from->sweeps[own];
    to->is_drawn[edge] = from->is_drawn[own];
}

/* The two triangles beside an edge, as one. */
static Tile joined(const Tiling *tiling, int edge, int twin)
{
    Tile whole = {4, .region = tiling->tiles[edge / 3].region};
    for (int c = 0; c < 4; c++) {
        int shared = c < 2 ? edge : twin;
        copy_edge(&whole, c, &tiling->tiles[shared / 3], (shared + 1 + c % 2) % 3);
    }
    return whole;
}

static bool can_join(const Tiling *tiling, int edge, int twin)
{
    const Tile *tile = &tiling->tiles[edge / 3];
    return twin > edge && tile->count == 3 && tiling->tiles[twin / 3].count == 3 &&
           !tile->is_drawn[edge % 3];
}

static double skew_of(const Tiling *tiling, const Tile *quadrilateral)
{
    double skew = 0;
    for (int c = 0; c < 4; c++)
        skew = fmax(skew, fabs(tile_angle(tiling, quadrilateral, c) - M_PI / 2));
    return skew;
}

/* Four triangles around a vertex would make twelve blocks, where their rim makes four. `edge`
 * leaves the vertex. */
static void join_star(Tiling *tiling, const int *twins, int edge)
{
    Tile whole = {4, .region = tiling->tiles[edge / 3].region};
    int parts[4], spoke = edge;
    for (int c = 0; c < 4; c++) {
        const Tile *part = &tiling->tiles[parts[c] = spoke / 3];
        if (part->count != 3)
            return;
        copy_edge(&whole, c, part, (spoke + 1) % 3);
        spoke = twins[spoke - spoke % 3 + (spoke + 2) % 3];
    }
    if (spoke != edge || skew_of(tiling, &whole) > MOST_SKEW)
        return;
    for (int c = 0; c < 4; c++)
        tiling->tiles[parts[c]].count = 0;
    tiling->tiles[edge / 3] = whole;
}

typedef struct {
    double skew;
    int edge;
} Pairing;

static int compare_pairings(const void *a, const void *b)
{
    const Pairing *first = a, *second = b;
    return ORDER_THEN(first->skew, second->skew, first->edge, second->edge);
}

static bool join_triangles(Tiling *tiling, Arena *arena)
{
    const int *twins = tiling_twins(tiling, arena);
    Pairing *pairings = ARENA_NEW(arena, Pairing, area(tiling->tile_count, 3));
    if (!twins || !pairings)
        return false;
    for (int edge = 0; edge < 3 * tiling->tile_count; edge++)
        if (tiling->tiles[edge / 3].corners[edge % 3] >= tiling->sketch->vertex_count)
            join_star(tiling, twins, edge);
    size_t count = 0;
    for (int edge = 0; edge < 3 * tiling->tile_count; edge++) {
        if (!can_join(tiling, edge, twins[edge]))
            continue;
        Tile whole = joined(tiling, edge, twins[edge]);
        double skew = skew_of(tiling, &whole);
        /* Nearly equal ones are taken in Gmsh's order, which leaves fewer triangles alone. */
        if (skew <= MOST_SKEW)
            pairings[count++] = (Pairing){round(skew * 6), edge};
    }
    qsort(pairings, count, sizeof *pairings, compare_pairings);
    for (size_t i = 0; i < count; i++) {
        int edge = pairings[i].edge, twin = twins[edge];
        if (can_join(tiling, edge, twin)) {
            tiling->tiles[edge / 3] = joined(tiling, edge, twin);
            tiling->tiles[twin / 3].count = 0;
        }
    }
    int kept = 0;
    for (int t = 0; t < tiling->tile_count; t++)
        if (tiling->tiles[t].count > 0)
            tiling->tiles[kept++] = tiling->tiles[t];
    tiling->tile_count = kept;
    return true;
}

bool tiling_improve(Tiling *tiling, Arena *arena)
{
    return relax(tiling, arena) && join_triangles(tiling, arena) && relax(tiling, arena);
}
