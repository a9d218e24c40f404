#include "field/dirichlet_parts.h"

#include <math.h>
#include <stdlib.h>

/* A part's number has a ternary digit for each axis. Part 0 is the whole leaf. */
enum { ALL_ALONG, AT_START, AT_END, PLACES, PARTS = PLACES * PLACES * PLACES };

/* The edges of held facets, and their vertices as edges of no length; sorted. */
typedef struct {
    int64_t *keys;
    size_t count;
} Edges;

static int64_t edge_key(int a, int b)
{
    return (int64_t)min_int(a, b) << 32 | max_int(a, b);
}

static int compare_keys(const void *left, const void *right)
{
    const int64_t *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

DirichletFacet leaf_dirichlet_facet(const Space *space, const Data *data, int leaf, int facet)
{
    const Forest *forest = decomposition_forest(space->decomposition);
    const Leaf *own = &forest->leaves[leaf];
    if (!leaf_touches(own, facet / 2, facet % 2))
        return (DirichletFacet){0};
    return held_facet(space->operators, data, forest->mesh, own->block, facet);
}

/* Without keys, it only counts. A facet's diagonals do no harm. */
static void list_edges(Edges *edges, const Operators *operators, const Data *data, const Mesh *mesh)
{
    edges->count = 0;
    for (int block = 0; block < mesh->block_count; block++)
        for (int facet = 0; facet < 2 * mesh->dimension; facet++) {
            if (!held_facet(operators, data, mesh, block, facet).datum)
                continue;
            int vertices[MAX_CORNERS / 2], count = facet_vertices(mesh, block, facet, vertices);
            for (int i = 0; i < count; i++)
                for (int j = i; j < count; j++, edges->count++)
                    if (edges->keys)
                        edges->keys[edges->count] = edge_key(vertices[i], vertices[j]);
        }
}

static bool is_dirichlet(const Space *space, const Data *data, const Edges *edges, int leaf,
                         int part)
{
    const Forest *forest = decomposition_forest(space->decomposition);
    const Leaf *own = &forest->leaves[leaf];
    int first = 0, last = 0, fixed_axes = 0, facet = 0;
    for (int axis = 0; axis < forest->mesh->dimension; axis++, part /= PLACES) {
        int place = part % PLACES, end = place == AT_END;
        first |= end << axis;
        last |= (place != AT_START) << axis;
        if (place == ALL_ALONG)
            continue;
        if (!leaf_touches(own, axis, end))
            return false;
        fixed_axes++;
        facet = 2 * axis + end;
    }
    if (fixed_axes == 1)
        return leaf_dirichlet_facet(space, data, leaf, facet).datum != NULL;
    const int *corners = forest->mesh->blocks[own->block].corner;
    int64_t key = edge_key(corners[first], corners[last]);
    return bsearch(&key, edges->keys, edges->count, sizeof key, compare_keys) != NULL;
}

const DirichletParts *find_dirichlet_parts(const Space *space, const Data *data, Arena *arena)
{
    const Forest *forest = decomposition_forest(space->decomposition);
    Edges edges = {0};
    list_edges(&edges, space->operators, data, forest->mesh);
    edges.keys = ARENA_NEW(arena, int64_t, edges.count + 1);
    DirichletParts *parts = ARENA_NEW(arena, DirichletParts, forest->leaf_count);
    if (!edges.keys || !parts)
        return NULL;
    list_edges(&edges, space->operators, data, forest->mesh);
    qsort(edges.keys, edges.count, sizeof *edges.keys, compare_keys);
    int part_count = forest->mesh->dimension == 2 ? PARTS / PLACES : PARTS;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        for (int part = 1; part < part_count; part++)
            parts[leaf] |= is_dirichlet(space, data, &edges, leaf, part) ? 1U << part : 0;
    return parts;
}

double dirichlet_distance(DirichletParts parts, const double unit[MAX_DIMENSION])
{
    double least = INFINITY;
    for (int part = 1; part < PARTS; part++) {
        if (!(parts >> part & 1))
            continue;
        double distance = 0;
        for (int axis = 0, rest = part; axis < MAX_DIMENSION; axis++, rest /= PLACES)
            if (rest % PLACES != ALL_ALONG)
                distance = fmax(distance, fabs(unit[axis] - (rest % PLACES == AT_END)));
        least = fmin(least, distance);
    }
    return least;
}
