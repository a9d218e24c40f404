#include "mesh/kinks.h"

#include <math.h>

/* In radians. The singularity at a smaller turn is too weak to matter. */
static const double STRAIGHT = 1e-4;
/* A circle of 13 facets turns by less. */
static const double MILD = 0.5;

/* The sides and interfaces that leave a vertex. */
typedef struct {
    int count;
    int64_t name;      /* of the first */
    double tangent[2]; /* the sum of their unit tangents */
} Star;

/* Of the line along a facet, or 0 if there is none or the neighbour gives it. */
static int64_t line_name(const Mesh *mesh, const Block *block, int facet)
{
    int64_t own = (int64_t)(block->region + 1) << 32;
    if (block->neighbour[facet] == NO_BLOCK)
        return -(own + block->side[facet]);
    int other = mesh->blocks[block->neighbour[facet]].region;
    return other < block->region ? own + other : 0;
}

static void add_lines(const Mesh *mesh, int b, int corner, Star *stars, Kink *kinks)
{
    const Block *block = &mesh->blocks[b];
    int vertex = block->corner[corner];
    for (int across = 0; across < 2; across++) {
        int64_t name = line_name(mesh, block, 2 * across + (corner >> across & 1));
        if (name == 0)
            continue;
        Mapped mapped = block_map(mesh, b, (double[MAX_DIMENSION]){corner & 1, corner >> 1 & 1});
        int along = 1 - across;
        double length = hypot(mapped.jacobian[0][along], mapped.jacobian[1][along]);
        Star *star = &stars[vertex];
        for (int axis = 0; axis < 2; axis++)
            star->tangent[axis] +=
                mapped.jacobian[axis][along] / (corner >> along & 1 ? -length : length);
        if (star->count++ == 0)
            star->name = name;
        double turn = hypot(star->tangent[0], star->tangent[1]);
        kinks[vertex] = star->count != 2 || star->name != name || turn > MILD ? KINK_SHARP
                        : turn > STRAIGHT                                     ? KINK_MILD
                                                                              : KINK_NONE;
    }
}

const Kink *mesh_kinks(const Mesh *mesh, Arena *arena)
{
    Arena scratch = {0};
    Kink *kinks = ARENA_NEW(arena, Kink, mesh->vertex_count);
    Star *stars = ARENA_NEW(&scratch, Star, mesh->vertex_count);
    for (int b = 0; kinks && stars && mesh->dimension == 2 && b < mesh->block_count; b++)
        for (int corner = 0; corner < 4; corner++)
            add_lines(mesh, b, corner, stars, kinks);
    for (int v = 0; kinks && mesh->border_kinks && v < mesh->vertex_count; v++)
        kinks[v] = mesh->border_kinks[v] ? KINK_SHARP : kinks[v];
    arena_free(&scratch);
    return stars ? kinks : NULL;
}

int leaf_kink_at(const Mesh *mesh, const Kink *kinks, const Leaf *leaf, int corner)
{
    if (!leaf_touches_corner(leaf, mesh->dimension, corner))
        return -1;
    int vertex = mesh->blocks[leaf->block].corner[corner];
    return kinks[vertex] ? vertex : -1;
}

bool leaf_has_kink(const Mesh *mesh, const Kink *kinks, const Leaf *leaf)
{
    for (int corner = 0; corner < 1 << mesh->dimension; corner++)
        if (leaf_kink_at(mesh, kinks, leaf, corner) >= 0)
            return true;
    return false;
}
