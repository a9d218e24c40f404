#include "mesh/block_index.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Deeper than this, blocks are halved by number and not by place, which bounds the depth. */
enum { DEEPEST_GEOMETRIC_CUT = 96 };

typedef struct {
    Bounds bounds;
    int block;
} Boxed;

static Bounds empty_bounds(int dimension)
{
    Bounds bounds = {0};
    for (int a = 0; a < dimension; a++) {
        bounds.lower[a] = INFINITY;
        bounds.upper[a] = -INFINITY;
    }
    return bounds;
}

static void include(Bounds *bounds, int axis, double coordinate)
{
    if (coordinate < bounds->lower[axis])
        bounds->lower[axis] = coordinate;
    if (coordinate > bounds->upper[axis])
        bounds->upper[axis] = coordinate;
}

double bounds_diagonal(const Bounds *bounds)
{
    double squares = 0;
    for (int a = 0; a < MAX_DIMENSION; a++)
        squares += (bounds->upper[a] - bounds->lower[a]) * (bounds->upper[a] - bounds->lower[a]);
    return sqrt(squares);
}

void node_bulge(const Mesh *mesh, int block, int node, double *bulge)
{
    const Block *curved = &mesh->blocks[block];
    double reference[MAX_DIMENSION] = {0};
    curve_node_point(mesh->dimension, curved->degree, node, reference);
    Mapped straight = block_map_straight(mesh, block, reference);
    for (int a = 0; a < mesh->dimension; a++)
        bulge[a] = curved->nodes[node * mesh->dimension + a] - straight.offset[a];
}

/* Between its nodes, a curved block overshoots them by less than they bulge. */
static Bounds block_bounds(const Mesh *mesh, int block)
{
    int dimension = mesh->dimension;
    const Block *curved = &mesh->blocks[block];
    Bounds bounds = empty_bounds(dimension);
    for (int c = 0; c < 1 << dimension; c++)
        for (int a = 0; a < dimension; a++)
            include(&bounds, a, block_corner(mesh, block, c)[a]);
    if (!curved->nodes)
        return bounds;
    const double *origin = block_corner(mesh, block, 0);
    double margin[MAX_DIMENSION] = {0}, bulge[MAX_DIMENSION];
    for (int n = 0; n < curve_node_count(dimension, curved->degree); n++) {
        node_bulge(mesh, block, n, bulge);
        for (int a = 0; a < dimension; a++) {
            include(&bounds, a, origin[a] + curved->nodes[n * dimension + a]);
            margin[a] = fmax(margin[a], fabs(bulge[a]));
        }
    }
    for (int a = 0; a < dimension; a++) {
        bounds.lower[a] -= margin[a];
        bounds.upper[a] += margin[a];
    }
    return bounds;
}

/* The largest of sign * offset[axis] over a curved block: a compass search from the best node. */
static double farthest_offset(const Mesh *mesh, int block, int axis, double sign)
{
    int dimension = mesh->dimension, best_node = 0;
    const Block *curved = &mesh->blocks[block];
    double best = 0, at[MAX_DIMENSION] = {0};
    for (int n = 1; n < curve_node_count(dimension, curved->degree); n++)
        if (sign * curved->nodes[n * dimension + axis] > best) {
            best = sign * curved->nodes[n * dimension + axis];
            best_node = n;
        }
    curve_node_point(dimension, curved->degree, best_node, at);
    double step = 0.5 / curved->degree;
    for (int round = 0; round < 200 && step > 1e-8; round++) {
        double before = best;
        for (int move = 0; move < 2 * dimension; move++) {
            double *moved = &at[move / 2], old = *moved;
            *moved = fmin(1, fmax(0, move % 2 ? old + step : old - step));
            double value = *moved == old ? best : sign * block_map(mesh, block, at).offset[axis];
            if (value > best)
                best = value;
            else
                *moved = old;
        }
        if (best == before)
            step /= 4;
    }
    return best;
}

static bool touches_boundary(const Mesh *mesh, int block)
{
    for (int f = 0; f < 2 * mesh->dimension; f++)
        if (mesh->blocks[block].neighbour[f] == NO_BLOCK)
            return true;
    return false;
}

static void find_tight_bounds(Mesh *mesh, const Boxed *boxed)
{
    Bounds tight = empty_bounds(mesh->dimension);
    for (int b = 0; b < mesh->block_count; b++)
        for (int c = 0; c < 1 << mesh->dimension; c++)
            for (int a = 0; a < mesh->dimension; a++)
                include(&tight, a, block_corner(mesh, b, c)[a]);
    for (int b = 0; b < mesh->block_count; b++) {
        if (!mesh->blocks[b].nodes || !touches_boundary(mesh, b))
            continue;
        const Bounds *loose = &boxed[b].bounds;
        double rounding = 1e-14 * bounds_diagonal(loose);
        for (int a = 0; a < mesh->dimension; a++)
            for (int sign = -1; sign <= 1; sign += 2) {
                double *bound = sign < 0 ? &tight.lower[a] : &tight.upper[a];
                if (sign * ((sign < 0 ? loose->lower : loose->upper)[a] - *bound) <= rounding)
                    continue;
                double reach =
                    block_corner(mesh, b, 0)[a] + sign * farthest_offset(mesh, b, a, sign);
                if (sign * (reach - *bound) > rounding)
                    *bound = reach;
            }
    }
    memcpy(mesh->lower, tight.lower, sizeof mesh->lower);
    memcpy(mesh->upper, tight.upper, sizeof mesh->upper);
}

static double centre(const Boxed *boxed, int axis)
{
    return (boxed->bounds.lower[axis] + boxed->bounds.upper[axis]) / 2;
}

/* Moves to the front the blocks in the lower half of the longest axis, and returns their count. */
static int partition(Boxed *boxed, int count, int dimension)
{
    Bounds centres = empty_bounds(dimension);
    for (int i = 0; i < count; i++)
        for (int a = 0; a < dimension; a++)
            include(&centres, a, centre(&boxed[i], a));
    int axis = 0, low = 0, high = count;
    for (int a = 1; a < dimension; a++)
        if (centres.upper[a] - centres.lower[a] > centres.upper[axis] - centres.lower[axis])
            axis = a;
    double middle = (centres.lower[axis] + centres.upper[axis]) / 2;
    while (low < high) {
        if (centre(&boxed[low], axis) < middle) {
            low++;
        } else if (centre(&boxed[--high], axis) < middle) {
            Boxed moved = boxed[high];
            boxed[high] = boxed[low];
            boxed[low++] = moved;
        }
    }
    return low > 0 && low < count ? low : count / 2;
}

static void build(BlockIndex *node, Boxed *boxed, int count, int dimension, int depth)
{
    if (count == 1) {
        *node = (BlockIndex){.bounds = boxed->bounds, .block = boxed->block};
        return;
    }
    int first = depth < DEEPEST_GEOMETRIC_CUT ? partition(boxed, count, dimension) : count / 2;
    BlockIndex *second = node + area(2, first);
    build(node + 1, boxed, first, dimension, depth + 1);
    build(second, boxed + first, count - first, dimension, depth + 1);
    *node = (BlockIndex){.bounds = node[1].bounds, .block = NO_BLOCK, .second = 2 * first};
    for (int a = 0; a < dimension; a++) {
        include(&node->bounds, a, second->bounds.lower[a]);
        include(&node->bounds, a, second->bounds.upper[a]);
    }
}

bool mesh_finish(Mesh *mesh, Arena *arena)
{
    BlockIndex *index = arena_reserve(arena, area(2, mesh->block_count), sizeof *index);
    Boxed *boxed = index ? calloc((size_t)mesh->block_count, sizeof *boxed) : NULL;
    if (!boxed)
        return false;
    for (int b = 0; b < mesh->block_count; b++)
        boxed[b] = (Boxed){block_bounds(mesh, b), b};
    find_tight_bounds(mesh, boxed);
    build(index, boxed, mesh->block_count, mesh->dimension, 0);
    free(boxed);
    mesh->index = index;
    return true;
}
