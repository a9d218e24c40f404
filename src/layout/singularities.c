#include "layout/singularities.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "layout/cells.h"
#include "problem/sites.h"
#include "problem/wedges.h"

/* A vertex with more blocks gets none. */
enum { MOST_WEDGES = 32 };

/* At one corner of one block. */
struct CornerModes {
    int count;
    double heading[2]; /* of the edge at which its wedge starts */
    Mode modes[MOST_MODES];
    double phases[MOST_MODES];
};

typedef struct {
    int block, corner;
} BlockCorner;

/* Anticlockwise, a corner's wedge starts (0) and ends (1) at the edges along these axes. */
static int edge_axis(int corner, int end)
{
    return (corner == 1 || corner == 2) ^ end;
}

static int edge_facet(int corner, int end)
{
    int across = 1 - edge_axis(corner, end);
    return 2 * across + (corner >> across & 1);
}

static void edge_heading(const Mesh *mesh, BlockCorner at, int end, double heading[2])
{
    Mapped mapped =
        block_map(mesh, at.block, (double[MAX_DIMENSION]){at.corner & 1, at.corner >> 1});
    int axis = edge_axis(at.corner, end);
    double length = hypot(mapped.jacobian[0][axis], mapped.jacobian[1][axis]);
    for (int x = 0; x < 2; x++)
        heading[x] = mapped.jacobian[x][axis] / (at.corner >> axis & 1 ? -length : length);
}

/* Its block is NO_BLOCK on the boundary. */
static BlockCorner next_wedge(const Mesh *mesh, BlockCorner at, int end)
{
    const Block *block = &mesh->blocks[at.block];
    BlockCorner next = {block->neighbour[edge_facet(at.corner, end)], 0};
    while (next.block != NO_BLOCK && next.corner < 3 &&
           mesh->blocks[next.block].corner[next.corner] != block->corner[at.corner])
        next.corner++;
    return next;
}

typedef struct {
    const Mesh *mesh;
    const Operators *operators;
    const CornerModes **by_corner;
    Arena *arena, scratch;
} Finder;

static FanEnd end_at(const Finder *finder, BlockCorner at, int end)
{
    const Block *block = &finder->mesh->blocks[at.block];
    int side = block->side[edge_facet(at.corner, end)];
    if (side == NO_SIDE)
        return END_CLOSED;
    const Operator *rows = &finder->operators->regions[block_zone(block)].boundary[side][0];
    return !rows->has_derivatives ? END_VALUE : rows->sees_constants ? END_TRANSFER : END_FLUX;
}

/* At the vertex, or just within the block if it may jump there. NaN if it has none. */
static double stiffness_at(Finder *finder, BlockCorner at)
{
    const Region *region = &finder->operators->regions[block_zone(&finder->mesh->blocks[at.block])];
    double inset = region->stiffness_branches ? 1e-9 : 0, point[MAX_DIMENSION] = {0};
    Mapped mapped = block_map(
        finder->mesh, at.block,
        (double[MAX_DIMENSION]){fabs((at.corner & 1) - inset), fabs((at.corner >> 1) - inset)});
    for (int x = 0; x < 2; x++)
        point[x] = inset > 0 ? block_corner(finder->mesh, at.block, 0)[x] + mapped.offset[x]
                             : block_corner(finder->mesh, at.block, at.corner)[x];
    const double *value = sites_evaluate(&(Sites){1, {point, point + 1}}, region->stiffness, 1,
                                         &finder->scratch, &(Error){0});
    return value && *value > 0 && isfinite(*value) ? *value : NAN;
}

/* Returns how many wedges there are, or 0 if too many. */
static int list_fan(const Mesh *mesh, BlockCorner any, BlockCorner corners[MOST_WEDGES])
{
    BlockCorner first = any;
    for (int step = 0; step < MOST_WEDGES; step++) {
        BlockCorner before = next_wedge(mesh, first, 0);
        if (before.block == NO_BLOCK || before.block == any.block)
            break;
        first = before;
    }
    for (int count = 0; count < MOST_WEDGES; count++) {
        corners[count] = count == 0 ? first : next_wedge(mesh, corners[count - 1], 1);
        if (corners[count].block == NO_BLOCK || (count > 0 && corners[count].block == first.block))
            return count;
    }
    return 0;
}

static bool add_fan(Finder *finder, BlockCorner any)
{
    BlockCorner corners[MOST_WEDGES];
    Wedge wedges[MOST_WEDGES];
    int count = list_fan(finder->mesh, any, corners);
    if (count == 0)
        return true;
    CornerModes *own = ARENA_NEW(finder->arena, CornerModes, count);
    if (!own)
        return false;
    bool is_known = true;
    for (int i = 0; i < count; i++) {
        double *from = own[i].heading, to[2];
        edge_heading(finder->mesh, corners[i], 0, from);
        edge_heading(finder->mesh, corners[i], 1, to);
        wedges[i] =
            (Wedge){atan2(from[0] * to[1] - from[1] * to[0], from[0] * to[0] + from[1] * to[1]),
                    stiffness_at(finder, corners[i])};
        is_known &= wedges[i].angle > 1e-3 && wedges[i].stiffness > 0;
        finder->by_corner[area(corners[i].block, 4) + (size_t)corners[i].corner] = &own[i];
    }
    Fan fan = {wedges, count, end_at(finder, corners[0], 0), end_at(finder, corners[count - 1], 1)};
    Mode modes[MOST_MODES];
    int mode_count = is_known ? fan_modes(&fan, modes) : 0;
    for (int i = 0; i < count; i++)
        for (int m = 0; m < mode_count; m++) {
            own[i].modes[own[i].count++] = modes[m];
            own[i].phases[m] = mode_phase(&fan, &modes[m], i);
        }
    return true;
}

const Decomposition *decomposition_enrich(const Decomposition *decomposition,
                                          const Operators *operators, Arena *arena)
{
    const Mesh *mesh = decomposition->forest->mesh;
    if (decomposition->joined || mesh->dimension != 2 ||
        !equation_has_divergence_form(operators->problem->equation))
        return decomposition;
    Arena work = {0};
    Decomposition *enriched = ARENA_NEW(arena, Decomposition, 1);
    const Kink *kinks = mesh_kinks(mesh, &work);
    Finder finder = {mesh, operators,
                     ARENA_NEW(arena, const CornerModes *, area(mesh->block_count, 4)),
                     .arena = arena};
    bool sound = enriched && kinks && finder.by_corner;
    for (int i = 0; sound && i < 4 * mesh->block_count; i++)
        if (kinks[mesh->blocks[i / 4].corner[i % 4]] && !finder.by_corner[i]) {
            arena_reset(&finder.scratch);
            sound = add_fan(&finder, (BlockCorner){i / 4, i % 4});
        }
    arena_free(&work);
    arena_free(&finder.scratch);
    if (!sound)
        return NULL;
    *enriched = *decomposition;
    enriched->corner_modes = finder.by_corner;
    return enriched;
}

static const CornerModes *modes_at(const Decomposition *decomposition, int cell, int corner)
{
    const Leaf *leaf = &decomposition->forest->leaves[cell];
    return leaf_touches_corner(leaf, 2, corner)
               ? decomposition->corner_modes[area(leaf->block, 4) + (size_t)corner]
               : NULL;
}

/* A point that is meant to be the vertex misses it by the rounding of its coordinates. */
static double snap_of(const Decomposition *decomposition, double width)
{
    const Mesh *mesh = decomposition->forest->mesh;
    double far = fmax(fmax(-mesh->lower[0], mesh->upper[0]), fmax(-mesh->lower[1], mesh->upper[1]));
    return fmin(8 * DBL_EPSILON * far, 1e-4 * width);
}

int cell_singular_features(const Decomposition *decomposition, int cell,
                           SingularFeature features[MOST_SINGULAR_FEATURES])
{
    int count = 0;
    /* The corners take turns, so that each keeps its lowest. */
    for (int m = 0, found = 1; decomposition->corner_modes && found > 0; m++) {
        found = 0;
        for (int corner = 0; corner < 4 && count < MOST_SINGULAR_FEATURES; corner++) {
            const CornerModes *own = modes_at(decomposition, cell, corner);
            if (!own || m >= own->count)
                continue;
            found++;
            double width = decomposition->frames[cell].width;
            SingularFeature feature = {.turn = {own->heading[0] / width, -own->heading[1] / width},
                                       own->modes[m].exponent,
                                       own->phases[m],
                                       snap_of(decomposition, width),
                                       own->modes[m].has_log};
            if (features) {
                cell_offset(decomposition, cell, (double[MAX_DIMENSION]){corner & 1, corner >> 1},
                            feature.origin);
                features[count] = feature;
            }
            count++;
        }
    }
    return count;
}

bool face_is_singular(const Decomposition *decomposition, int cell, int face)
{
    if (!decomposition->corner_modes)
        return false;
    Chart chart = cell_chart(decomposition, cell, face);
    for (int end = 0; end < 2; end++) {
        double unit[2] = {chart.start[0], chart.start[1]};
        unit[chart.axis[0]] += end * chart.span[0];
        const CornerModes *own = unit[chart.axis[0]] == 0.5
                                     ? NULL
                                     : modes_at(decomposition, cell, (int)(unit[0] + 2 * unit[1]));
        if (own && own->count > 0)
            return true;
    }
    return false;
}

uint64_t cell_singular_hash(const Decomposition *decomposition, int cell)
{
    uint64_t hash = 0;
    for (int corner = 0; decomposition->corner_modes && corner < 4; corner++) {
        const CornerModes *own = modes_at(decomposition, cell, corner);
        /* Equal corners differ by rounding, and so may those that two ranks find. */
        for (int m = 0; own && m < own->count; m++)
            hash = hash_mix(hash_mix(hash, (uint64_t)llround(0x1p40 * own->modes[m].exponent)),
                            (uint64_t)llround(0x1p40 * own->phases[m]) << 2 | (uint64_t)corner);
    }
    return hash;
}

static double distance_from(const SingularFeature *feature, const Frame *frame, const double *point)
{
    return hypot(point[0] - frame->centre[0] - feature->origin[0],
                 point[1] - frame->centre[1] - feature->origin[1]);
}

double cell_singular_distance(const Decomposition *decomposition, int cell, const double *point)
{
    SingularFeature features[MOST_SINGULAR_FEATURES];
    const Frame *frame = &decomposition->frames[cell];
    double nearest = INFINITY;
    for (int i = cell_singular_features(decomposition, cell, features) - 1; i >= 0; i--)
        if (features[i].exponent <= 1)
            nearest = fmin(nearest, distance_from(&features[i], frame, point) / frame->width);
    return nearest;
}

double cell_singular_steepness(const Decomposition *decomposition, int cell, const double *point,
                               int points)
{
    SingularFeature features[MOST_SINGULAR_FEATURES];
    const Frame *frame = &decomposition->frames[cell];
    int count = cell_singular_features(decomposition, cell, features);
    double steepness = 1;
    for (const SingularFeature *feature = features; feature < features + count; feature++) {
        double distance = distance_from(feature, frame, point);
        double nearness = frame->width / (points * points) / distance;
        if (feature->exponent <= 1)
            steepness = fmax(steepness, distance <= feature->snap ? INFINITY
                                        : feature->has_log        ? 1 + log(nearness)
                                                           : pow(nearness, 1 - feature->exponent));
    }
    return steepness;
}
