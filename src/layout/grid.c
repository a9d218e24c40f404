/* The decomposition of a box into equal boxes. Face 2a is the lower one along axis a. */
#include "layout/decomposition.h"

#include <math.h>

enum { NO_AXIS = -1 };

struct Decomposition {
    int dimension, cells;
    int count[MAX_DIMENSION], stride[MAX_DIMENSION];
    double lower[MAX_DIMENSION], step[MAX_DIMENSION];
};

const Decomposition *decomposition_grid(const Domain *domain, const int *counts, Arena *arena)
{
    Decomposition *grid = ARENA_NEW(arena, Decomposition, 1);
    if (!grid)
        return NULL;
    grid->dimension = domain->dimension;
    grid->cells = 1;
    for (int axis = 0; axis < domain->dimension; axis++) {
        grid->count[axis] = counts[axis];
        grid->stride[axis] = grid->cells;
        grid->cells *= counts[axis];
        grid->lower[axis] = domain->lower[axis];
        grid->step[axis] = (domain->upper[axis] - domain->lower[axis]) / counts[axis];
    }
    return grid;
}

int decomposition_dimension(const Decomposition *decomposition)
{
    return decomposition->dimension;
}

int decomposition_cells(const Decomposition *decomposition)
{
    return decomposition->cells;
}

/* Each cell names its upper face along each axis, and its upper corner. */
static int64_t joint_id(const Decomposition *grid, int lowest_cell, int slot)
{
    return (int64_t)lowest_cell * (grid->dimension + 1) + slot;
}

int64_t decomposition_joints(const Decomposition *decomposition)
{
    return joint_id(decomposition, decomposition->cells, 0);
}

static int index_along(const Decomposition *grid, int cell, int axis)
{
    return cell / grid->stride[axis] % grid->count[axis];
}

int decomposition_locate(const Decomposition *decomposition, const double *point)
{
    const Decomposition *grid = decomposition;
    int cell = 0;
    for (int axis = 0; axis < grid->dimension; axis++) {
        double index = floor((point[axis] - grid->lower[axis]) / grid->step[axis]);
        cell += grid->stride[axis] * (int)fmin(fmax(index, 0), grid->count[axis] - 1);
    }
    return cell;
}

/* The width at which a square has the Laplacian of this box, its `skipped` axis aside. */
static double box_width(const Decomposition *grid, int skipped)
{
    double norm = 0;
    for (int axis = 0; axis < grid->dimension; axis++)
        if (axis != skipped)
            norm = hypot(norm, 1 / grid->step[axis]);
    return sqrt(grid->dimension - (skipped != NO_AXIS)) / norm;
}

Frame cell_frame(const Decomposition *decomposition, int cell)
{
    const Decomposition *grid = decomposition;
    Frame frame = {.width = box_width(grid, NO_AXIS)};
    for (int axis = 0; axis < grid->dimension; axis++) {
        frame.centre[axis] =
            grid->lower[axis] + (index_along(grid, cell, axis) + 0.5) * grid->step[axis];
        frame.to_local[axis][axis] = 1 / grid->step[axis];
    }
    return frame;
}

/* The lower of the two cells at a face, or NO_CELL on the boundary. */
static int cell_below(const Decomposition *grid, int cell, int axis, int upper)
{
    int index = index_along(grid, cell, axis) + upper;
    if (index == 0 || index == grid->count[axis])
        return NO_CELL;
    return upper ? cell : cell - grid->stride[axis];
}

int cell_faces(const Decomposition *decomposition, int cell, Face faces[MAX_FACES])
{
    const Decomposition *grid = decomposition;
    for (int face = 0; face < 2 * grid->dimension; face++) {
        int axis = face / 2, below = cell_below(grid, cell, axis, face % 2);
        faces[face] = (Face){.neighbour = NO_CELL, .side = face};
        if (below == NO_CELL)
            continue;
        int above = below + grid->stride[axis];
        faces[face].joint = (Joint){joint_id(grid, below, axis), 2, {below, above}};
        faces[face].neighbour = below == cell ? above : below;
    }
    return 2 * grid->dimension;
}

Joint cell_corner(const Decomposition *decomposition, int cell, int face, int end)
{
    const Decomposition *grid = decomposition;
    int lowest = cell_below(grid, cell, face / 2, face % 2);
    if (lowest != NO_CELL)
        lowest = cell_below(grid, lowest, 1 - face / 2, end);
    if (lowest == NO_CELL)
        return (Joint){0};
    int row = grid->stride[1];
    return (Joint){joint_id(grid, lowest, grid->dimension),
                   4,
                   {lowest, lowest + 1, lowest + row, lowest + row + 1}};
}

int64_t cell_shape(const Decomposition *decomposition, int cell, unsigned fixed_axes)
{
    const Decomposition *grid = decomposition;
    /* The first cell of the shape stands for it. */
    for (int axis = 0; axis < grid->dimension; axis++) {
        int index = index_along(grid, cell, axis);
        if (!(fixed_axes >> axis & 1U) && index > 1 && index < grid->count[axis] - 1)
            cell -= (index - 1) * grid->stride[axis];
    }
    return cell;
}

int decomposition_shapes(const Decomposition *decomposition, unsigned fixed_axes)
{
    int shapes = 1;
    for (int axis = 0; axis < decomposition->dimension; axis++) {
        int count = decomposition->count[axis];
        shapes *= fixed_axes >> axis & 1U ? count : min_int(count, 3);
    }
    return shapes;
}

static bool patch_allocate(Patch *patch, int dimension, bool has_normals, Arena *arena)
{
    bool allocated = (patch->weight = ARENA_DOUBLES(arena, (size_t)patch->count)) != NULL;
    for (int axis = 0; axis < dimension; axis++) {
        allocated &= (patch->offset[axis] = ARENA_DOUBLES(arena, (size_t)patch->count)) != NULL;
        if (has_normals)
            allocated &= (patch->normal[axis] = ARENA_NEW(arena, double, patch->count)) != NULL;
    }
    return allocated;
}

/* A tensor rule over every axis but `normal_axis`, along which the points lie at `outward` / 2. */
static bool sample_box(const Decomposition *grid, int normal_axis, double outward, const Rule *rule,
                       Arena *arena, Patch *patch)
{
    bool is_face = normal_axis != NO_AXIS;
    *patch = (Patch){.count = rule_points(rule, grid->dimension - is_face),
                     .measure = 1,
                     .width = box_width(grid, normal_axis)};
    if (!patch_allocate(patch, grid->dimension, is_face, arena))
        return false;
    for (int i = 0; i < patch->count; i++)
        patch->weight[i] = 1;
    for (int axis = 0, stride = 1; axis < grid->dimension; axis++) {
        if (is_face && axis == normal_axis) {
            for (int i = 0; i < patch->count; i++) {
                patch->offset[axis][i] = outward * grid->step[axis] / 2;
                patch->normal[axis][i] = outward;
            }
            continue;
        }
        for (int i = 0; i < patch->count; i++) {
            int node = i / stride % rule->count;
            patch->offset[axis][i] = (rule->node[node] - 0.5) * grid->step[axis];
            patch->weight[i] *= rule->weight[node];
        }
        patch->measure *= grid->step[axis];
        stride *= rule->count;
    }
    return true;
}

bool cell_sample(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
                 Patch *patch)
{
    (void)cell;
    return sample_box(decomposition, NO_AXIS, 0, rule, arena, patch);
}

bool cell_sample_face(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                      Arena *arena, Patch *patch)
{
    (void)cell;
    return sample_box(decomposition, face / 2, face % 2 ? 1 : -1, rule, arena, patch);
}
