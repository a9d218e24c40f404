#include "mesh/ridges.h"

#include <math.h>

static double dot(const double a[MAX_DIMENSION], const double b[MAX_DIMENSION])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A plane block counts as a prism of unit height. */
static void tangent_along(int dimension, const Mapped *mapped, int axis,
                          double tangent[MAX_DIMENSION])
{
    for (int i = 0; i < MAX_DIMENSION; i++)
        tangent[i] = i < dimension && axis < dimension ? mapped->jacobian[i][axis] : i == axis;
}

void facet_normal(int dimension, const Mapped *mapped, int facet, double normal[MAX_DIMENSION])
{
    double a[MAX_DIMENSION], b[MAX_DIMENSION];
    tangent_along(dimension, mapped, (facet / 2 + 1) % MAX_DIMENSION, a);
    tangent_along(dimension, mapped, (facet / 2 + 2) % MAX_DIMENSION, b);
    for (int i = 0; i < MAX_DIMENSION; i++)
        normal[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
    double length = sqrt(dot(normal, normal));
    for (int i = 0; i < MAX_DIMENSION; i++)
        normal[i] /= facet % 2 ? length : -length;
}

/* In the plane this is 2, which no block has. */
static int ridge_axis(Flank flank)
{
    return 3 - flank.facet / 2 - flank.across / 2;
}

static int end_vertex(const Mesh *mesh, Flank flank, int end)
{
    int corner = flank.facet % 2 << flank.facet / 2 | flank.across % 2 << flank.across / 2;
    if (mesh->dimension == 3)
        corner |= end << ridge_axis(flank);
    return mesh->blocks[flank.block].corner[corner];
}

void ridge_reference(const Mesh *mesh, const Ridge *ridge, Flank flank, double along,
                     double reference[MAX_DIMENSION])
{
    reference[flank.facet / 2] = flank.facet % 2;
    reference[flank.across / 2] = flank.across % 2;
    reference[ridge_axis(flank)] = end_vertex(mesh, flank, 0) == ridge->ends[0] ? along : 1 - along;
}

static double angle_in_block(const Mesh *mesh, const Ridge *ridge, Flank flank)
{
    double reference[MAX_DIMENSION], first[MAX_DIMENSION], second[MAX_DIMENSION];
    ridge_reference(mesh, ridge, flank, 0.5, reference);
    Mapped mapped = block_map(mesh, flank.block, reference);
    facet_normal(mesh->dimension, &mapped, flank.facet, first);
    facet_normal(mesh->dimension, &mapped, flank.across, second);
    return acos(fmin(fmax(-dot(first, second), -1), 1));
}

static bool facet_has_ridge(const Mesh *mesh, int block, int facet, const Ridge *ridge)
{
    int vertices[MAX_CORNERS / 2], count = facet_vertices(mesh, block, facet, vertices), found = 0;
    for (int i = 0; i < count; i++)
        found += (vertices[i] == ridge->ends[0]) + (vertices[i] == ridge->ends[1]);
    return found == 2;
}

/* The next block around the ridge, with the facet through which it is entered. */
static Flank step_around(const Mesh *mesh, const Ridge *ridge, Flank from)
{
    Flank next = {mesh->blocks[from.block].neighbour[from.across], -1, -1};
    for (int facet = 0; facet < 2 * mesh->dimension; facet++)
        if (facet_has_ridge(mesh, next.block, facet, ridge)) {
            bool leads_back = mesh->blocks[next.block].neighbour[facet] == from.block;
            *(leads_back && next.facet < 0 ? &next.facet : &next.across) = facet;
        }
    return next;
}

/* Each ridge can be walked around from either flank: true for only one of the two. */
static bool walk_around(const Mesh *mesh, Flank first, Ridge *ridge)
{
    *ridge = (Ridge){{end_vertex(mesh, first, 0), end_vertex(mesh, first, 1)}, {first}, 0};
    Flank at = first;
    for (int steps = 0; at.facet >= 0 && at.across >= 0 && steps < mesh->block_count; steps++) {
        ridge->angle += angle_in_block(mesh, ridge, at);
        if (mesh->blocks[at.block].neighbour[at.across] == NO_BLOCK) {
            ridge->flanks[1] = (Flank){at.block, at.across, at.facet};
            return at.block != first.block ? at.block > first.block : at.across > first.facet;
        }
        at = step_around(mesh, ridge, at);
    }
    return false;
}

bool mesh_ridges(Ridges *ridges, const Mesh *mesh, Arena *arena)
{
    int facets = 2 * mesh->dimension, outer = 0;
    for (int block = 0; block < mesh->block_count; block++)
        for (int facet = 0; facet < facets; facet++)
            outer += mesh->blocks[block].neighbour[facet] == NO_BLOCK;
    /* One more, for the walks that are thrown away. */
    *ridges = (Ridges){ARENA_NEW(arena, Ridge, area(outer, facets - 2) + 1), 0};
    for (int block = 0; ridges->items && block < mesh->block_count; block++)
        for (int facet = 0; facet < facets; facet++)
            for (int across = 0; across < facets; across++)
                if (mesh->blocks[block].neighbour[facet] == NO_BLOCK && across / 2 != facet / 2)
                    ridges->count += walk_around(mesh, (Flank){block, facet, across},
                                                 &ridges->items[ridges->count]);
    return ridges->items != NULL;
}

static double distance_to_vertex(const Mesh *mesh, const double *point, int vertex)
{
    const double *at = mesh->vertices + area(vertex, mesh->dimension);
    double distance = 0;
    for (int axis = 0; axis < mesh->dimension; axis++)
        distance = hypot(distance, point[axis] - at[axis]);
    return distance;
}

double ridge_chord(const Mesh *mesh, const Ridge *ridge)
{
    return distance_to_vertex(mesh, mesh->vertices + area(ridge->ends[0], mesh->dimension),
                              ridge->ends[1]);
}

bool ridge_holds(const Mesh *mesh, const Ridge *ridge, const double *point, double tolerance,
                 double *along)
{
    enum { NEWTON_STEPS = 8 };
    *along = 0.5;
    bool is_near =
        distance_to_vertex(mesh, point, ridge->ends[0]) <= 2 * ridge_chord(mesh, ridge) + tolerance;
    if (!is_near || mesh->dimension == 2)
        return is_near;
    Flank flank = ridge->flanks[0];
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double reference[MAX_DIMENSION], miss[MAX_DIMENSION], tangent[MAX_DIMENSION];
        ridge_reference(mesh, ridge, flank, *along, reference);
        Mapped mapped = block_map(mesh, flank.block, reference);
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            miss[axis] =
                point[axis] - block_corner(mesh, flank.block, 0)[axis] - mapped.offset[axis];
        if (sqrt(dot(miss, miss)) <= tolerance)
            return true;
        tangent_along(mesh->dimension, &mapped, ridge_axis(flank), tangent);
        *along = fmin(fmax(*along + dot(miss, tangent) / dot(tangent, tangent), 0), 1);
    }
    return false;
}
