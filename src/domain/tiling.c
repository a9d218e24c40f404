/* Gmsh's triangles, checked against the sketch and given their regions. */
#include "domain/tiling.h"

#include <limits.h>
#include <stdlib.h>

#include "domain/gmsh.h"

enum { UNKNOWN_REGION = INT_MIN };

static Key edge_key(const Tile *tile, int edge)
{
    return key_of((int[]){tile->corners[edge], tile->corners[(edge + 1) % tile->count]}, 2);
}

int *tiling_twins(const Tiling *tiling, Arena *arena)
{
    size_t count = area(tiling->tile_count, 3);
    KeyTable edges;
    int *twins = ARENA_NEW(arena, int, count), *first = ARENA_NEW(arena, int, count);
    if (!twins || !first || !key_table_create(&edges, count, arena))
        return NULL;
    for (int i = 0; i < (int)count; i++) {
        int known = edges.count,
            edge = key_table_add(&edges, edge_key(&tiling->tiles[i / 3], i % 3));
        if (edge == known) {
            first[edge] = i;
            twins[i] = -1;
        } else {
            twins[i] = first[edge];
            twins[first[edge]] = i;
        }
    }
    return twins;
}

static Tile make_triangle(const Tiling *tiling, const int *corners)
{
    const Point *at = tiling->vertices;
    bool is_clockwise =
        cross(minus(at[corners[1]], at[corners[0]]), minus(at[corners[2]], at[corners[0]])) < 0;
    Tile tile = {3,
                 {corners[0], corners[1 + is_clockwise], corners[2 - is_clockwise]},
                 .region = UNKNOWN_REGION};
    for (int edge = 0; edge < 3; edge++) {
        int number = key_table_find(&tiling->strokes, edge_key(&tile, edge));
        if (number == NO_KEY)
            continue;
        const Stroke *stroke = &tiling->sketch->strokes[number];
        bool is_right = stroke->ends[0] != tile.corners[edge];
        tile.is_drawn[edge] = true;
        tile.sweeps[edge] = is_right ? -stroke->curve.sweep : stroke->curve.sweep;
        tile.region = stroke->fillings[is_right];
    }
    return tile;
}

static bool strayed(const Tiling *tiling, Error *error)
{
    return RAISE(error, DDELM_FAILURE,
                 "%s: Gmsh's mesh does not follow the domain's sides; try another 'size', or give "
                 "the domain as a 'mesh' file",
                 tiling->sketch->domain->place.source);
}

/* Gmsh lists the script's points first. They keep their own coordinates, without its rounding. */
static bool take_vertices(Tiling *tiling, const MshFile *file)
{
    const Sketch *sketch = tiling->sketch;
    Point origin = {sketch->domain->lower[0], sketch->domain->lower[1]};
    tiling->vertex_count = file->node_count;
    for (int v = 0; v < file->node_count; v++) {
        Point node = {file->nodes[v][0], file->nodes[v][1]};
        if (v >= sketch->vertex_count)
            tiling->vertices[v] = moved(origin, domain_extent(sketch->domain), node);
        else if (distance(node, script_point(sketch->domain, sketch->vertices[v])) < 1e-12)
            tiling->vertices[v] = sketch->vertices[v];
        else
            return false;
    }
    return file->node_count >= sketch->vertex_count;
}

/* False unless the strokes fence the regions off, each with a triangle on its sides. */
static bool spread_regions(Tiling *tiling, const int *twins, int *queue)
{
    int queued = 0, missing = 0;
    for (int s = 0; s < tiling->sketch->stroke_count; s++)
        missing += tiling->sketch->strokes[s].side == NO_SIDE ? 2 : 1;
    for (int t = 0; t < tiling->tile_count; t++)
        if (tiling->tiles[t].region != UNKNOWN_REGION)
            queue[queued++] = t;
    for (int i = 0; i < queued; i++)
        for (int edge = 0; edge < 3; edge++) {
            const Tile *tile = &tiling->tiles[queue[i]];
            int twin = twins[3 * queue[i] + edge];
            missing -= tile->is_drawn[edge];
            if (tile->is_drawn[edge])
                continue;
            if (twin < 0)
                return false;
            Tile *other = &tiling->tiles[twin / 3];
            if (other->region == UNKNOWN_REGION) {
                other->region = tile->region;
                queue[queued++] = twin / 3;
            }
            if (other->region != tile->region)
                return false;
        }
    return queued == tiling->tile_count && missing == 0;
}

static void replace_tips(Tiling *tiling)
{
    int kept = 0;
    for (int t = 0; t < tiling->tile_count; t++)
        if (tiling->tiles[t].region >= 0)
            tiling->tiles[kept++] = tiling->tiles[t];
    for (int i = 0; i < tiling->sketch->tip_count; i++) {
        const Tip *tip = &tiling->sketch->tips[i];
        tiling->tiles[kept] = make_triangle(tiling, tip->corners);
        tiling->tiles[kept++].region = tip->region;
    }
    tiling->tile_count = kept;
}

bool tiling_create(Tiling *tiling, const Sketch *sketch, double size, double deadline, Arena *arena,
                   Error *error)
{
    char *script = sketch_script(sketch, size, arena);
    if (!script)
        return RAISE_NO_MEMORY(error);
    MshFile file;
    bool meshed = gmsh_mesh_script(script, sketch->domain->place, deadline, &file, arena, error);
    free(script);
    if (!meshed)
        return false;
    *tiling = (Tiling){.sketch = sketch,
                       .vertices = ARENA_NEW(arena, Point, file.node_count),
                       .tiles = ARENA_NEW(arena, Tile, file.element_count + sketch->tip_count)};
    int *queue = ARENA_NEW(arena, int, file.element_count);
    if (!tiling->vertices || !tiling->tiles || !queue ||
        !key_table_create(&tiling->strokes, (size_t)sketch->stroke_count, arena))
        return RAISE_NO_MEMORY(error);
    for (int s = 0; s < sketch->stroke_count; s++)
        key_table_add(&tiling->strokes, key_of(sketch->strokes[s].ends, 2));
    if (tiling->strokes.count < sketch->stroke_count || !take_vertices(tiling, &file))
        return strayed(tiling, error);
    for (int e = 0; e < file.element_count; e++)
        if (file.elements[e].type.dimension == 2)
            tiling->tiles[tiling->tile_count++] = make_triangle(tiling, file.elements[e].nodes);
    const int *twins = tiling_twins(tiling, arena);
    if (!twins)
        return RAISE_NO_MEMORY(error);
    if (!spread_regions(tiling, twins, queue))
        return strayed(tiling, error);
    replace_tips(tiling);
    return true;
}
