#include "mesh/soundness.h"

#include <float.h>
#include <math.h>

#include "mesh/quality.h"

/* Of the square or cube on a block's width. */
static const double LEAST_MEASURE = 1e-12;
/* Of a block's width: how far neighbours may disagree about their facet. */
static const double WIDEST_GAP = 1e-8;

typedef struct {
    Mesh *mesh;
    const int64_t *tags;
    int order;
    Place place;
    Arena scratch;
    Error *error;
} Inspection;

static double block_width(const Mesh *mesh, int block)
{
    double width = 0;
    for (int c = 1; c < 1 << mesh->dimension; c++)
        for (int x = 0; x < mesh->dimension; x++)
            width = fmax(width,
                         fabs(block_corner(mesh, block, c)[x] - block_corner(mesh, block, 0)[x]));
    return width;
}

static bool repeats_a_corner(const Mesh *mesh, int block)
{
    const int *corner = mesh->blocks[block].corner;
    for (int c = 1; c < 1 << mesh->dimension; c++)
        for (int earlier = 0; earlier < c; earlier++)
            if (corner[c] == corner[earlier])
                return true;
    return false;
}

static bool check_block(Inspection *inspection, int block, long double *measure)
{
    const Mesh *mesh = inspection->mesh;
    long long tag = inspection->tags[block];
    double width = block_width(mesh, block);
    Quality quality;
    if (!block_quality(mesh, block, &quality, &inspection->scratch))
        return RAISE_NO_MEMORY(inspection->error);
    *measure += quality.measure;
    if (quality.worst < FOLDED_BLOCK)
        return RAISE_AT(
            inspection->error, inspection->place, "element %lld is inverted at %s: %s", tag,
            position_text(mesh->dimension, quality.worst_at).text,
            mesh->blocks[block].nodes && inspection->order > 1
                ? "its curved sides fold it; make the mesh finer there, or set "
                  "Mesh.HighOrderOptimize = 2 in Gmsh"
                : "it is twisted or not convex; check the order of its nodes, or mesh again");
    if (repeats_a_corner(mesh, block) || !(width > SMALLEST_EXTENT) ||
        !(quality.measure > LEAST_MEASURE * pow(width, mesh->dimension)))
        return RAISE_AT(inspection->error, inspection->place,
                        "element %lld at %s is degenerate: it repeats a node, or has no %s", tag,
                        position_text(mesh->dimension, block_corner(mesh, block, 0)).text,
                        mesh->dimension == 2 ? "area" : "volume");
    return true;
}

Mapped facet_middle(const Mesh *mesh, int block, int facet, double *normal)
{
    double middle[MAX_DIMENSION] = {0.5, 0.5, 0.5};
    middle[facet / 2] = facet % 2;
    const Mapped mapped = block_map(mesh, block, middle);
    for (int x = 0; x < mesh->dimension; x++) {
        Mapped replaced = mapped;
        for (int row = 0; row < mesh->dimension; row++)
            replaced.jacobian[row][facet / 2] = row != x ? 0 : facet % 2 ? 1 : -1;
        normal[x] = jacobian_determinant(mesh->dimension, ((const Mapped *)&replaced)->jacobian);
    }
    return mapped;
}

/* Whether a face's corners are joined by the same edges in both blocks. */
static bool facets_match(const Mesh *mesh, int block, int facet, int other, int back)
{
    int own[MAX_CORNERS / 2] = {0}, theirs[MAX_CORNERS / 2] = {0}, first = 0;
    int last = facet_vertices(mesh, block, facet, own) - 1;
    facet_vertices(mesh, other, back, theirs);
    while (first < last && theirs[first] != own[0])
        first++;
    return theirs[last - first] == own[last];
}

/* Each block was turned the right way by itself. One that was inside out among its neighbours now
 * lies on the same side of a facet as they do. */
static bool check_joint(const Inspection *inspection, int block, int facet)
{
    const Mesh *mesh = inspection->mesh;
    int other = mesh->blocks[block].neighbour[facet], back = 0, shared = 0;
    for (int f = 0; f < 2 * mesh->dimension; f++)
        if (mesh->blocks[other].neighbour[f] == block) {
            back = f;
            shared++;
        }
    double normal[2][MAX_DIMENSION], facing = 0, gap = 0, farthest = 0;
    Mapped own = facet_middle(mesh, block, facet, normal[0]);
    Mapped theirs = facet_middle(mesh, other, back, normal[1]);
    for (int x = 0; x < mesh->dimension; x++) {
        double start = block_corner(mesh, block, 0)[x];
        gap = fmax(
            gap, fabs(start - block_corner(mesh, other, 0)[x] + own.offset[x] - theirs.offset[x]));
        farthest = fmax(farthest, fabs(start));
        facing += normal[0][x] * normal[1][x];
    }
    const char *fault = NULL;
    if (shared > 1)
        fault = "they share more than one side; remove one if it is repeated, or mesh again";
    else if (!(facing < 0))
        fault = "one of them is inverted, and overlaps the other; check where their nodes lie";
    else if (gap > WIDEST_GAP * block_width(mesh, block) + 1024 * DBL_EPSILON * farthest ||
             !facets_match(mesh, block, facet, other, back))
        fault = "their common side has two shapes; give all elements the same order, and merge "
                "their nodes";
    return !fault ||
           RAISE_AT(inspection->error, inspection->place,
                    "elements %lld and %lld do not fit together at %s: %s",
                    (long long)inspection->tags[block], (long long)inspection->tags[other],
                    facet_text(mesh, block, facet).text, fault);
}

static bool check_whole(Inspection *inspection)
{
    const Mesh *mesh = inspection->mesh;
    int *queue = ARENA_NEW(&inspection->scratch, int, mesh->block_count), queued = 1;
    bool *reached = ARENA_NEW(&inspection->scratch, bool, mesh->block_count);
    if (!queue || !reached)
        return RAISE_NO_MEMORY(inspection->error);
    reached[0] = true;
    for (int i = 0; i < queued; i++)
        for (int f = 0; f < 2 * mesh->dimension; f++) {
            int other = mesh->blocks[queue[i]].neighbour[f];
            if (other >= queue[i] && !check_joint(inspection, queue[i], f))
                return false;
            if (other != NO_BLOCK && !reached[other]) {
                reached[other] = true;
                queue[queued++] = other;
            }
        }
    for (int b = 0; b < mesh->block_count; b++)
        if (!reached[b])
            return RAISE_AT(
                inspection->error, inspection->place,
                "the mesh is not connected: nothing joins element %lld at %s to element "
                "%lld; parts that touch must share their nodes (Coherence or "
                "BooleanFragments in Gmsh) and whole faces, and others are problems of their own",
                (long long)inspection->tags[b],
                position_text(mesh->dimension, block_corner(mesh, b, 0)).text,
                (long long)inspection->tags[0]);
    return true;
}

bool mesh_check_and_connect(Mesh *mesh, const int64_t *tags, int order, double *measure,
                            Place place, Error *error)
{
    Inspection inspection = {mesh, tags, order, place, .error = error};
    long double sum = 0;
    bool is_sound = true;
    for (int b = 0; is_sound && b < mesh->block_count; b++)
        is_sound = check_block(&inspection, b, &sum);
    *measure = (double)sum;
    is_sound = is_sound && mesh_connect(mesh, place, error) && check_whole(&inspection);
    arena_free(&inspection.scratch);
    return is_sound;
}
