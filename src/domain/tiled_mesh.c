/* A tiling's blocks. */
#include "domain/assembly.h"
#include "domain/gmsh.h"
#include "domain/tiling.h"
#include "mesh/elements.h"
#include "mesh/quality.h"

/* A block has half of such an arc, which this degree follows to rounding. */
static const double WIDEST_SWEEP = M_PI / 4;
enum { ARC_DEGREE = 11, ATTEMPTS = 3 };
/* A tile's corner beyond these is worth another attempt, unless the domain itself has it. */
static const double NARROWEST = 12 * M_PI / 180, WIDEST = 155 * M_PI / 180;

/* Elements number a quadrilateral's corners row by row, and tiles around it. */
static int tile_corner(const Tile *tile, int corner)
{
    return tile->count == 4 ? corner ^ corner >> 1 : corner;
}

static ElementForm tile_form(const Tile *tile)
{
    return tile->count == 3 ? FORM_SIMPLEX : FORM_CUBE;
}

typedef struct {
    const Point *vertices;
    const Tile *tile;
} PlacedTile;

static void arc_bulge(const void *shape, int from, int to, double t, double *bulge)
{
    const PlacedTile *placed = shape;
    const Tile *tile = placed->tile;
    int start = tile_corner(tile, from), end = tile_corner(tile, to);
    double sweep = (start + 1) % tile->count == end ? tile->sweeps[start] : -tile->sweeps[end];
    if (sweep == 0)
        return;
    Point chord =
        minus(placed->vertices[tile->corners[end]], placed->vertices[tile->corners[start]]);
    double along = sin((t - 0.5) * sweep) / (2 * sin(sweep / 2)) - (t - 0.5);
    double right = sin(t * sweep / 2) * sin((1 - t) * sweep / 2) / sin(sweep / 2);
    bulge[0] = along * chord.x + right * chord.y;
    bulge[1] = along * chord.y - right * chord.x;
}

static void tile_bulge(const void *shapes, int element, const double *reference, double *bulge)
{
    const Tiling *tiling = shapes;
    PlacedTile placed = {tiling->vertices, &tiling->tiles[element]};
    blend_edges(2, tile_form(placed.tile), arc_bulge, &placed, reference, bulge);
}

static Mesh *cut_tiles(const Tiling *tiling, Arena *arena, Arena *scratch, Error *error)
{
    Element *elements = ARENA_NEW(scratch, Element, tiling->tile_count);
    if (!elements)
        return no_mesh_memory(error);
    for (int t = 0; t < tiling->tile_count; t++) {
        const Tile *tile = &tiling->tiles[t];
        elements[t] = (Element){.form = tile_form(tile), .region = tile->region, .degree = 1};
        for (int c = 0; c < tile->count; c++) {
            elements[t].corner[c] = tile->corners[tile_corner(tile, c)];
            if (tile->sweeps[c] != 0)
                elements[t].degree = ARC_DEGREE;
        }
    }
    ElementList list = {2,    tiling->tile_count, elements,   (const double *)tiling->vertices,
                        true, &tiling->strokes,   tile_bulge, tiling};
    int *origins;
    Mesh *mesh = blocks_from_elements(&list, &origins, arena, scratch);
    if (!mesh)
        return no_mesh_memory(error);
    for (int b = 0; b < mesh->block_count; b++)
        for (int *side = mesh->blocks[b].side, f = 0; f < 4; f++)
            if (side[f] != NO_SIDE)
                side[f] = tiling->sketch->strokes[side[f]].side;
    return mesh;
}

/* How far the worst corner is beyond its bounds, as a share of the room that is left there. At 1,
 * a tile folds. The sketch's tips come last, and cannot be helped. */
static double excess(const Tiling *tiling)
{
    double worst = 0;
    for (int t = 0; t < tiling->tile_count - tiling->sketch->tip_count; t++)
        for (int c = 0; c < tiling->tiles[t].count; c++) {
            double angle = tile_angle(tiling, &tiling->tiles[t], c);
            worst = fmax(worst, fmax(1 - angle / NARROWEST, (angle - WIDEST) / (M_PI - WIDEST)));
        }
    return worst;
}

typedef struct {
    const Domain *domain;
    double size, most_blocks, deadline;
    Arena scratch;
} Request;

static bool tile_domain(Tiling *tiling, Request *request, double boldness, Error *error)
{
    Arena *scratch = &request->scratch;
    Sketch *sketch = ARENA_NEW(scratch, Sketch, 1);
    if (!sketch || !sketch_create(sketch, request->domain, WIDEST_SWEEP, scratch) ||
        !sketch_cut_tips(sketch, request->size, scratch))
        return RAISE_NO_MEMORY(error);
    if (!sketch_divide(sketch, request->size, boldness, scratch, error))
        return false;
    if (2.0 * sketch->stroke_count > request->most_blocks) {
        too_many_blocks(request->domain, error);
        return false;
    }
    if (!tiling_create(tiling, sketch, request->size, request->deadline, scratch, error))
        return false;
    if (!tiling_improve(tiling, scratch))
        return RAISE_NO_MEMORY(error);
    return 4.0 * tiling->tile_count <= request->most_blocks ||
           too_many_blocks(request->domain, error);
}

/* Each attempt is finer where the geometry is. A finer one must be clearly better. */
static bool best_tiling(Tiling *best, Request *request, Error *error)
{
    if (!tile_domain(best, request, 1, error))
        return false;
    double least = excess(best);
    for (int attempt = 1; attempt < ATTEMPTS && least > 0; attempt++) {
        Tiling finer;
        if (!tile_domain(&finer, request, pow(0.6, attempt), &(Error){0}))
            break;
        double own = excess(&finer);
        if (own == 0 || own < fmin(least, 1.2) - 0.2) {
            *best = finer;
            least = own;
        }
    }
    return true;
}

static bool check_folds(const Domain *domain, const Mesh *mesh, Error *error)
{
    Quality quality;
    if (!mesh_quality(mesh, &quality))
        return RAISE_NO_MEMORY(error);
    return quality.worst > FOLDED_BLOCK ||
           RAISE_AT(error, domain->place,
                    "the domain could not be meshed without a fold at %s; try a smaller 'size', or "
                    "give it as a 'mesh' file",
                    position_text(2, quality.worst_at).text);
}

Mesh *tiled_mesh(const Domain *domain, double width, double most_blocks, Arena *arena, Error *error)
{
    /* Two triangles of this size make four blocks with the area of squares of that width. */
    Request request = {domain, 2.15 * width, .most_blocks = fmin(most_blocks, MAX_DOMAIN_BLOCKS),
                       .deadline = gmsh_deadline(domain->max_seconds)};
    Tiling tiling;
    Mesh *mesh = NULL;
    if (domain->measure / width / width > request.most_blocks)
        too_many_blocks(domain, error);
    else if (best_tiling(&tiling, &request, error))
        mesh = cut_tiles(&tiling, arena, &request.scratch, error);
    arena_free(&request.scratch);
    if (!mesh || !check_folds(domain, mesh, error))
        return NULL;
    return completed_mesh(mesh, domain->place, arena, error);
}
