#include "mesh/cracks.h"

#include <math.h>

#include "mesh/block_index.h"
#include "mesh/soundness.h"

/* In widths of the facet. Two meshes of one curved surface leave gaps between their chords, of up
 * to an eighth of the angle between neighbouring chords. */
static const double TOUCHING = 1e-4, NEAR[] = {0.01, 0.1};
enum { MAX_STEPS = 16 };

/* A point as an offset from a vertex, which keeps its digits far from the origin. */
typedef struct {
    const Mesh *mesh;
    const double *origin;
    double offset[MAX_DIMENSION], tolerance;
} Probe;

/* One step of Newton's method within the unit cube. Returns how far it went. */
static double step_towards(int dimension, const Mapped *mapped, const double *miss,
                           double *reference)
{
    double determinant = jacobian_determinant(dimension, mapped->jacobian), moved = 0;
    for (int a = 0; determinant > 0 && a < dimension; a++) {
        Mapped replaced = *mapped;
        for (int x = 0; x < dimension; x++)
            replaced.jacobian[x][a] = miss[x];
        double step = jacobian_determinant(dimension, ((const Mapped *)&replaced)->jacobian);
        double next = fmin(1, fmax(0, reference[a] + step / determinant));
        moved = fmax(moved, fabs(next - reference[a]));
        reference[a] = next;
    }
    return moved;
}

/* mesh_locate would seek the nearest point of the mesh, and is lenient beside curved facets. */
static bool block_holds(const Probe *probe, int block)
{
    const Mesh *mesh = probe->mesh;
    int dimension = min_int(mesh->dimension, MAX_DIMENSION);
    double reference[MAX_DIMENSION] = {0.5, 0.5, 0.5};
    for (int step = 0; step < MAX_STEPS; step++) {
        Mapped mapped = block_map(mesh, block, reference);
        double miss[MAX_DIMENSION] = {0}, distance = 0;
        for (int x = 0; x < dimension; x++) {
            miss[x] = probe->origin[x] - block_corner(mesh, block, 0)[x] + probe->offset[x] -
                      mapped.offset[x];
            distance = fmax(distance, fabs(miss[x]));
        }
        if (distance <= probe->tolerance)
            return true;
        if (step_towards(dimension, &mapped, miss, reference) < 1e-9)
            break;
    }
    return false;
}

static int find_holder(const Probe *probe, const BlockIndex *node)
{
    for (int x = 0; x < probe->mesh->dimension; x++) {
        double at = probe->origin[x] + probe->offset[x];
        if (at < node->bounds.lower[x] || at > node->bounds.upper[x])
            return NO_BLOCK;
    }
    if (node->block != NO_BLOCK)
        return block_holds(probe, node->block) ? node->block : NO_BLOCK;
    int holder = find_holder(probe, node + 1);
    return holder != NO_BLOCK ? holder : find_holder(probe, node + node->second);
}

Facing facet_facing(const Mesh *mesh, int block, int facet, int *other)
{
    double normal[MAX_DIMENSION] = {0};
    Mapped middle = facet_middle(mesh, block, facet, normal);
    double measure = hypot(hypot(normal[0], normal[1]), normal[2]);
    double width = mesh->dimension == 2 ? measure : sqrt(measure);
    Probe probe = {mesh, block_corner(mesh, block, 0), .tolerance = TOUCHING * width / 100};
    for (size_t i = 0; measure > 0 && i <= COUNT_OF(NEAR); i++) {
        double distance = (i == 0 ? TOUCHING : NEAR[i - 1]) * width;
        for (int x = 0; x < MAX_DIMENSION; x++)
            probe.offset[x] = middle.offset[x] + distance * (normal[x] / measure);
        *other = find_holder(&probe, mesh->index);
        if (*other != NO_BLOCK)
            return i == 0 ? FACES_BLOCK : FACES_GAP;
    }
    return FACES_NOTHING;
}
