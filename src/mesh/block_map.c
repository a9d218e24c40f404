/* The maps of straight and curved blocks. */
#include <math.h>
#include <pthread.h>

#include "mesh/mesh.h"

enum { MAX_NODES = MAX_CURVE_DEGREE + 1 };

/* By degree: the nodes, and the factors that make their Lagrange polynomials 1 there. */
static double nodes_of[MAX_NODES][MAX_NODES], factors_of[MAX_NODES][MAX_NODES];

static void tabulate_nodes(void)
{
    for (int degree = 1; degree <= MAX_CURVE_DEGREE; degree++) {
        double *node = nodes_of[degree];
        for (int i = 0; 2 * i <= degree; i++) {
            long double sine = sinl(acosl(0) * i / degree);
            node[i] = (double)(sine * sine);
            node[degree - i] = (double)(1 - sine * sine);
        }
        for (int i = 0; i <= degree; i++) {
            long double product = 1;
            for (int j = 0; j <= degree; j++)
                if (j != i)
                    product *= (long double)node[i] - node[j];
            factors_of[degree][i] = (double)(1 / product);
        }
    }
}

static const double *curve_nodes(int degree)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, tabulate_nodes);
    return nodes_of[degree];
}

double curve_node(int degree, int i)
{
    return curve_nodes(degree)[i];
}

int curve_node_count(int dimension, int degree)
{
    return (degree + 1) * (degree + 1) * (dimension == 3 ? degree + 1 : 1);
}

void curve_node_point(int dimension, int degree, int node, double *reference)
{
    for (int a = 0; a < dimension; a++, node /= degree + 1)
        reference[a] = curve_node(degree, node % (degree + 1));
}

/* The coefficients of a multilinear map: term[c] goes with the coordinates whose bits c has. They
 * are differences of differences, so the mixed ones of a box are exactly 0. */
typedef struct {
    double term[MAX_DIMENSION][MAX_CORNERS];
} Multilinear;

__attribute__((always_inline)) static inline Multilinear multilinear_of(const Mesh *mesh,
                                                                        int dimension, int block)
{
    Multilinear map = {0};
    int corners = 1 << dimension;
    for (int c = 0; c < corners; c++)
        for (int x = 0; x < dimension; x++)
            map.term[x][c] =
                mesh->vertices[area(mesh->blocks[block].corner[c], dimension) + (size_t)x];
#pragma GCC unroll 3
    for (int bit = 1; bit < corners; bit *= 2)
#pragma GCC unroll 8
        for (int c = 0; c < corners; c++)
            for (int x = 0; c & bit && x < dimension; x++)
                map.term[x][c] -= map.term[x][c - bit];
    return map;
}

__attribute__((always_inline)) static inline void
multilinear_at(const Multilinear *map, int dimension, double r, double s, double t, Mapped *mapped)
{
#pragma GCC unroll 3
    for (int x = 0; x < MAX_DIMENSION; x++) {
        const double *term = map->term[x];
        double along_r = term[1] + t * term[5], along_s = term[2] + t * term[6];
        double twist = term[3] + t * term[7];
        bool exists = x < dimension;
        mapped->offset[x] = exists ? r * (along_r + s * twist) + s * along_s + t * term[4] : 0;
        mapped->jacobian[x][0] = exists ? along_r + s * twist : 0;
        mapped->jacobian[x][1] = exists ? along_s + r * twist : 0;
        mapped->jacobian[x][2] = exists ? term[4] + r * (term[5] + s * term[7]) + s * term[6] : 0;
    }
}

/* With a constant dimension, its loops unroll. */
__attribute__((always_inline)) static inline void map_straight_in(const Mesh *mesh, int dimension,
                                                                  int block,
                                                                  const double *const *along,
                                                                  const int *counts, Mapped *mapped)
{
    Multilinear map = multilinear_of(mesh, dimension, block);
    for (int k = 0; k < (dimension == 3 ? counts[2] : 1); k++)
        for (int j = 0; j < counts[1]; j++)
            for (int i = 0; i < counts[0]; i++)
                multilinear_at(&map, dimension, along[0][i], along[1][j],
                               dimension == 3 ? along[2][k] : 0, mapped++);
}

static void map_straight(const Mesh *mesh, int block, const double *const *along, const int *counts,
                         Mapped *mapped)
{
    if (mesh->dimension == 2)
        map_straight_in(mesh, 2, block, along, counts, mapped);
    else
        map_straight_in(mesh, 3, block, along, counts, mapped);
}

Mapped block_map_straight(const Mesh *mesh, int block, const double *reference)
{
    Mapped mapped;
    map_straight(mesh, block, (const double *[]){reference, reference + 1, reference + 2},
                 (const int[]){1, 1, 1}, &mapped);
    return mapped;
}

/* The Lagrange polynomials of the nodes at one coordinate. */
typedef struct {
    double value[MAX_NODES], slope[MAX_NODES];
} Basis;

/* Products from the left and from the right need no division, so a node is no special case. */
static void basis_at(int degree, double t, Basis *basis)
{
    const double *node = curve_nodes(degree), *factor = factors_of[degree];
    double value = 1, slope = 0;
    for (int i = 0; i <= degree; i++) {
        basis->value[i] = value;
        basis->slope[i] = slope;
        slope = slope * (t - node[i]) + value;
        value *= t - node[i];
    }
    value = 1;
    slope = 0;
    for (int i = degree; i >= 0; i--) {
        basis->slope[i] = factor[i] * (basis->slope[i] * value + basis->value[i] * slope);
        basis->value[i] = t == node[i] ? 1 : factor[i] * basis->value[i] * value;
        slope = slope * (t - node[i]) + value;
        value *= t - node[i];
    }
}

/* Sums the layers of a tensor, each `size` long, with these weights. */
static void contract(const double *layers, int degree, int size, const double *weight, double *sum)
{
    for (int i = 0; i < size; i++) {
        double total = 0;
        for (int layer = 0; layer <= degree; layer++)
            total += weight[layer] * layers[layer * size + i];
        sum[i] = total;
    }
}

/* One axis at a time, from the last. `first` has the bases along the first. */
static void map_curved(int dimension, const Block *block, const Basis *first,
                       const double *const *along, const int *counts, Mapped *mapped)
{
    int degree = block->degree, row = (degree + 1) * dimension;
    double planes[2][MAX_NODES * MAX_NODES * MAX_DIMENSION], lines[3][MAX_NODES * MAX_DIMENSION];
    Basis basis;
    for (int k = 0; k < (dimension == 3 ? counts[2] : 1); k++) {
        const double *plane = block->nodes;
        if (dimension == 3) {
            basis_at(degree, along[2][k], &basis);
            contract(block->nodes, degree, (degree + 1) * row, basis.value, planes[0]);
            contract(block->nodes, degree, (degree + 1) * row, basis.slope, planes[1]);
            plane = planes[0];
        }
        for (int j = 0; j < counts[1]; j++) {
            basis_at(degree, along[1][j], &basis);
            contract(plane, degree, row, basis.value, lines[0]);
            contract(plane, degree, row, basis.slope, lines[1]);
            if (dimension == 3)
                contract(planes[1], degree, row, basis.value, lines[2]);
            for (int i = 0; i < counts[0]; i++, mapped++) {
                *mapped = (Mapped){0};
                contract(lines[0], degree, dimension, first[i].value, mapped->offset);
                for (int a = 0; a < dimension; a++) {
                    double column[MAX_DIMENSION];
                    contract(lines[a], degree, dimension, a ? first[i].value : first[i].slope,
                             column);
                    for (int x = 0; x < dimension; x++)
                        mapped->jacobian[x][a] = column[x];
                }
            }
        }
    }
}

Mapped block_map(const Mesh *mesh, int block, const double *reference)
{
    const Block *curved = &mesh->blocks[block];
    if (!curved->nodes)
        return block_map_straight(mesh, block, reference);
    const double *along[MAX_DIMENSION] = {reference, reference + 1, reference + 2};
    Basis first;
    basis_at(curved->degree, reference[0], &first);
    Mapped mapped;
    map_curved(mesh->dimension, curved, &first, along, (const int[]){1, 1, 1}, &mapped);
    return mapped;
}

void block_point(const Mesh *mesh, int block, const double *reference, double *point)
{
    Mapped mapped = block_map(mesh, block, reference);
    for (int axis = 0; axis < mesh->dimension; axis++)
        point[axis] = block_corner(mesh, block, 0)[axis] + mapped.offset[axis];
}

bool block_map_grid(const Mesh *mesh, int block, const double *const *along, const int *counts,
                    Mapped *mapped, Arena *scratch)
{
    int dimension = mesh->dimension;
    const Block *curved = &mesh->blocks[block];
    if (curved->nodes) {
        Basis *first = arena_reserve(scratch, (size_t)counts[0], sizeof *first);
        if (!first)
            return false;
        for (int i = 0; i < counts[0]; i++)
            basis_at(curved->degree, along[0][i], &first[i]);
        map_curved(dimension, curved, first, along, counts, mapped);
        return true;
    }
    map_straight(mesh, block, along, counts, mapped);
    return true;
}

double jacobian_determinant(int dimension, const double jacobian[MAX_DIMENSION][MAX_DIMENSION])
{
    const double *x = jacobian[0], *y = jacobian[1], *z = jacobian[2];
    if (dimension == 2)
        return x[0] * y[1] - x[1] * y[0];
    return x[0] * (y[1] * z[2] - y[2] * z[1]) - x[1] * (y[0] * z[2] - y[2] * z[0]) +
           x[2] * (y[0] * z[1] - y[1] * z[0]);
}
