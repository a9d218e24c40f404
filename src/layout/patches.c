/* The points of a cell and of its faces. */
#include <math.h>

#include "layout/joined_patches.h"
#include "layout/singularities.h"

bool patch_allocate(Patch *patch, int dimension, bool has_normals, Arena *arena)
{
    size_t count = (size_t)patch->count;
    bool allocated = (patch->weight = ARENA_DOUBLES(arena, count)) != NULL;
    allocated &= (patch->measure = ARENA_DOUBLES(arena, count)) != NULL;
    for (int axis = 0; axis < dimension; axis++) {
        allocated &= (patch->offset[axis] = ARENA_DOUBLES(arena, count)) != NULL;
        if (has_normals)
            allocated &= (patch->normal[axis] = ARENA_DOUBLES(arena, count)) != NULL;
    }
    return allocated;
}

static FaceSize face_size(const Decomposition *decomposition, int cell, const Chart *chart)
{
    double unit[MAX_DIMENSION], squares = 0, normal[MAX_DIMENSION];
    for (int edge = 0; edge < MAX_DIMENSION; edge++)
        unit[edge] = chart->start[edge];
    for (int t = 0; t < chart->dimension; t++)
        unit[chart->axis[t]] += chart->span[t] / 2;
    Mapped middle = leaf_map(decomposition, cell, unit);
    for (int t = 0; t < chart->dimension; t++)
        for (int axis = 0; axis < decomposition->dimension; axis++)
            squares += pow(middle.jacobian[axis][chart->axis[t]] * chart->span[t], 2);
    double measure = chart_stretch(chart, decomposition->dimension, &middle, normal);
    return (FaceSize){chart->dimension == 1 ? sqrt(squares) : measure * sqrt(2 / squares), measure};
}

static void place_affine(const Chart *chart, int dimension, const Mapped *middle, const Rule *rule,
                         Patch *patch)
{
    double normal[MAX_DIMENSION] = {0}, measure = chart_stretch(chart, dimension, middle, normal);
    for (int i = 0; i < patch->count; i++)
        patch->measure[i] = measure * patch->weight[i] / patch->count;
    for (int axis = 0; axis < dimension; axis++) {
        const double *edges = middle->jacobian[axis];
        double *offset = patch->offset[axis];
        offset[0] = chart->dimension == dimension
                        ? 0
                        : edges[chart->facet / 2] * (chart->start[chart->facet / 2] - 0.5);
        /* Each axis of the chart repeats the points so far. */
        for (int t = 0, done = 1; t < chart->dimension; t++, done *= rule->count)
            for (int node = rule->count - 1; node >= 0; node--) {
                int edge = chart->axis[t];
                double step =
                    edges[edge] * (chart->start[edge] + chart->span[t] * rule->node[node] - 0.5);
                for (int i = 0; i < done; i++)
                    offset[node * done + i] = offset[i] + step;
            }
        for (int i = 0; patch->normal[axis] && i < patch->count; i++)
            patch->normal[axis][i] = normal[axis];
    }
}

/* The block's map on the patch's points, with the reference axes in their own order. */
static Mapped *map_grid(const Decomposition *decomposition, int cell, const Chart *chart,
                        const Rule *rule, int *stride, Arena *arena)
{
    const Leaf *leaf = &decomposition->forest->leaves[cell];
    const double *along[MAX_DIMENSION] = {0};
    int counts[MAX_DIMENSION] = {1, 1, 1}, total = 1;
    double span[MAX_DIMENSION] = {0};
    for (int t = 0; t < chart->dimension; t++) {
        counts[chart->axis[t]] = rule->count;
        span[chart->axis[t]] = chart->span[t];
    }
    for (int edge = 0; edge < decomposition->dimension; edge++) {
        double *reference = ARENA_DOUBLES(arena, (size_t)counts[edge]);
        if (!reference)
            return NULL;
        for (int node = 0; node < counts[edge]; node++)
            reference[node] = leaf_reference(leaf, edge, chart->start[edge]) +
                              span[edge] * rule->node[node] * leaf_size(leaf, edge);
        along[edge] = reference;
        stride[edge] = total;
        total *= counts[edge];
    }
    Mapped *grid = arena_reserve(arena, (size_t)total, sizeof *grid);
    const Mesh *mesh = decomposition->forest->mesh;
    return grid && block_map_grid(mesh, leaf->block, along, counts, grid, arena) ? grid : NULL;
}

static double share_of_block(const Leaf *leaf, const Chart *chart)
{
    double share = 1;
    for (int t = 0; t < chart->dimension; t++)
        share *= leaf_size(leaf, chart->axis[t]);
    return share;
}

static bool place_mapped(const Decomposition *decomposition, int cell, const Chart *chart,
                         const Mapped *middle, const Rule *rule, Arena *arena, Patch *patch)
{
    int dimension = decomposition->dimension, stride[MAX_DIMENSION] = {0};
    const Mapped *grid = map_grid(decomposition, cell, chart, rule, stride, arena);
    double shrink = share_of_block(&decomposition->forest->leaves[cell], chart);
    for (int i = 0; grid && i < patch->count; i++) {
        const Mapped *mapped = grid;
        for (int t = 0, rest = i; t < chart->dimension; t++, rest /= rule->count)
            mapped += area(rest % rule->count, stride[chart->axis[t]]);
        double normal[MAX_DIMENSION] = {0};
        patch->measure[i] = shrink * chart_stretch(chart, dimension, mapped, normal) *
                            patch->weight[i] / patch->count;
        for (int axis = 0; axis < dimension; axis++) {
            patch->offset[axis][i] = mapped->offset[axis] - middle->offset[axis];
            if (patch->normal[axis])
                patch->normal[axis][i] = normal[axis];
        }
    }
    return grid != NULL;
}

bool patch_place_leaf(Patch *patch, int first, const Decomposition *decomposition, int leaf,
                      const Chart *chart, const Rule *rule, const double *centre, Arena *scratch)
{
    int dimension = decomposition->dimension, stride[MAX_DIMENSION] = {0};
    int count = rule_points(rule, chart->dimension), n = rule->count;
    const Mapped *grid = map_grid(decomposition, leaf, chart, rule, stride, scratch);
    const double *origin = leaf_origin(decomposition, leaf);
    double share = share_of_block(&decomposition->forest->leaves[leaf], chart) / count;
    int node[MAX_DIMENSION] = {0};
    for (int i = first; grid && i < first + count; i++) {
        const Mapped *mapped = grid;
        double measure = share, normal[MAX_DIMENSION] = {0};
        for (int t = 0; t < chart->dimension; t++) {
            mapped += area(node[t], stride[chart->axis[t]]);
            measure *= rule->weight[node[t]];
        }
        patch->measure[i] =
            measure * (patch->normal[0] ? chart_stretch(chart, dimension, mapped, normal)
                                        : jacobian_determinant(dimension, mapped->jacobian));
        for (int axis = 0; axis < dimension; axis++) {
            patch->offset[axis][i] = origin[axis] - centre[axis] + mapped->offset[axis];
            if (patch->normal[axis])
                patch->normal[axis][i] = normal[axis];
        }
        for (int t = 0; t < chart->dimension && ++node[t] == n; t++)
            node[t] = 0;
    }
    return grid != NULL;
}

void cell_offset(const Decomposition *decomposition, int cell, const double *unit, double offset[2])
{
    Mapped middle = leaf_map(decomposition, cell, (double[]){0.5, 0.5, 0.5});
    Mapped own = leaf_map(decomposition, cell, unit);
    for (int x = 0; x < 2; x++)
        offset[x] =
            leaf_is_affine(decomposition, cell)
                ? middle.jacobian[x][0] * (unit[0] - 0.5) + middle.jacobian[x][1] * (unit[1] - 0.5)
                : own.offset[x] - middle.offset[x];
}

static void mark_corners(const Decomposition *decomposition, int cell, const Chart *chart,
                         Patch *patch)
{
    const Forest *forest = decomposition->forest;
    bool is_straight = forest->mesh->blocks[forest->leaves[cell].block].degree == 1;
    patch->corner_count = chart->dimension == 1 ? 2 : is_straight ? 4 : 0;
    for (int c = 0; c < patch->corner_count; c++) {
        double unit[MAX_DIMENSION] = {chart->start[0], chart->start[1]};
        unit[chart->axis[0]] += (c == 1 || c == 2) * chart->span[0];
        unit[1] += c >= 2;
        cell_offset(decomposition, cell, unit, patch->corners[c]);
    }
}

static bool sample(const Decomposition *decomposition, int cell, const Chart *chart,
                   const Rule *rule, Arena *arena, Patch *patch)
{
    int dimension = decomposition->dimension;
    bool is_face = chart->dimension < dimension;
    *patch = (Patch){.count = rule_points(rule, chart->dimension),
                     .rule = *rule,
                     .width = is_face ? face_size(decomposition, cell, chart).width
                                      : decomposition->frames[cell].width};
    if (!patch_allocate(patch, dimension, is_face, arena))
        return false;
    if (cell_singular_features(decomposition, cell, NULL) > 0)
        mark_corners(decomposition, cell, chart, patch);
    patch->weight[0] = 1;
    for (int t = 0, done = 1; t < chart->dimension; t++, done *= rule->count)
        for (int node = rule->count - 1; node >= 0; node--)
            for (int i = 0; i < done; i++)
                patch->weight[node * done + i] = patch->weight[i] * rule->weight[node];
    Mapped middle = leaf_map(decomposition, cell, (double[]){0.5, 0.5, 0.5});
    if (!leaf_is_affine(decomposition, cell))
        return place_mapped(decomposition, cell, chart, &middle, rule, arena, patch);
    place_affine(chart, dimension, &middle, rule, patch);
    return true;
}

bool cell_sample(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
                 Patch *patch)
{
    return cell_sample_face(decomposition, cell, INSIDE, rule, arena, patch);
}

FaceSize cell_face_size(const Decomposition *decomposition, int cell, int face)
{
    if (decomposition->joined) {
        const JoinedFace *own = joined_face(decomposition->joined, cell, face);
        double a = own->plane.extent[0], b = own->plane.extent[1];
        return (FaceSize){decomposition->dimension == 2 ? a : a * b * sqrt(2 / (a * a + b * b)),
                          own->measure};
    }
    Chart chart = cell_chart(decomposition, cell, face);
    return face_size(decomposition, cell, &chart);
}

double cell_face_share(const Decomposition *decomposition, int cell, int face, int axis)
{
    const JoinedFace *own = joined_face(decomposition->joined, cell, face);
    return own->plane.extent[axis] / face_scale(decomposition, own);
}

double cell_face_richness(const Decomposition *decomposition, int cell, int face)
{
    const JoinedFace *own = joined_face(decomposition->joined, cell, face);
    double empty =
        1 - lesser(cell_fill(decomposition, own->cell),
                   cell_fill(decomposition, own->neighbour == NO_CELL ? cell : own->neighbour));
    return 1 + (MOST_RICHNESS - 1) * (empty * empty) * (empty * empty);
}

double cell_face_openness(const Decomposition *decomposition, int cell, int face)
{
    const JoinedFace *own = joined_face(decomposition->joined, cell, face);
    double fill =
        greater(cell_fill(decomposition, own->cell), cell_fill(decomposition, own->neighbour));
    double share = cell_face_share(decomposition, cell, face, 0) / fill;
    return lesser(decomposition->dimension == 2
                      ? share
                      : sqrt(share * cell_face_share(decomposition, cell, face, 1)),
                  1);
}

bool cell_sample_face(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                      Arena *arena, Patch *patch)
{
    if (decomposition->joined)
        return joined_sample(decomposition, cell, face, rule, arena, patch);
    Chart chart = cell_chart(decomposition, cell, face);
    return sample(decomposition, cell, &chart, rule, arena, patch);
}

/* A face may be so many times as wide as its cell. The number is one that no grid has. */
static double slenderness(double face_width, double cell_width)
{
    const double ordinary = 5.77;
    double excess = face_width / (ordinary * cell_width);
    return excess > 1 ? exp2(ceil(log2(excess))) : 1;
}

Slenderness face_slenderness(const Decomposition *decomposition, int cell, int face, int neighbour)
{
    if (decomposition->joined)
        return (Slenderness){cell_fill(decomposition, cell), cell_fill(decomposition, neighbour)};
    double width = cell_face_size(decomposition, cell, face).width;
    return (Slenderness){slenderness(width, cell_frame(decomposition, cell).width),
                         slenderness(width, cell_frame(decomposition, neighbour).width)};
}
