#include "layout/energy.h"

#include "layout/oriented_box.h"
#include "layout/polynomials.h"

/* The sparse solve grows as the sixth power of the faces' degree, and a cell's own work is small
 * beside it. With this many degrees more, the networks add next to nothing to the faces' error. */
enum { SPARE_DEGREES = 3 };

static bool is_box(const Mesh *mesh, int block)
{
    const double rounding = 1e-10;
    Mapped first = block_map(mesh, block, (double[MAX_DIMENSION]){0});
    for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
        Mapped own = block_map(mesh, block, (double[]){corner & 1, corner >> 1 & 1, corner >> 2});
        for (int a = 0; a < mesh->dimension; a++) {
            double square = 0, change = 0, next_square = 0, product = 0;
            for (int x = 0; x < mesh->dimension; x++) {
                double edge = first.jacobian[x][a],
                       next = first.jacobian[x][(a + 1) % mesh->dimension];
                square += edge * edge;
                next_square += next * next;
                product += edge * next;
                change += fabs(own.jacobian[x][a] - edge);
            }
            if (change > rounding * sqrt(square) ||
                fabs(product) > rounding * sqrt(square) * sqrt(next_square))
                return false;
        }
    }
    return mesh->blocks[block].degree == 1;
}

bool mesh_has_only_boxes(const Mesh *mesh)
{
    for (int block = 0; block < mesh->block_count; block++)
        if (!is_box(mesh, block))
            return false;
    return true;
}

int energy_neurons(int degree, int dimension)
{
    return polynomial_count(degree, dimension);
}

int energy_degree(int neurons, int dimension)
{
    int degree = 0;
    while (polynomial_count(degree + 1, dimension) <= neurons)
        degree++;
    return degree;
}

int energy_face_degree(const SpacePlan *plan, int dimension, bool is_side)
{
    int degree = max_int(energy_degree(plan->neurons, dimension) - SPARE_DEGREES, 1) + is_side;
    return min_int(degree, plan->points - 1);
}

static int energy_ports(const Collocation *collocation, int cell, Port *ports)
{
    Face faces[MAX_FACES];
    int face_count = cell_faces(collocation->decomposition, cell, faces), count = 0;
    for (int face = 0; face < face_count; face++)
        if (faces[face].neighbour != NO_CELL)
            ports[count++] = (Port){faces[face].joint, COARSE_VALUES, .face = face,
                                    .rows = *(const int *)collocation->tables, .factor = 1};
    return count;
}

Collocation *collocation_energy(const Decomposition *decomposition, const SpacePlan *plan,
                                Arena *arena)
{
    Collocation *collocation = ARENA_NEW(arena, Collocation, 1);
    int *face_rows = ARENA_NEW(arena, int, 1), dimension = decomposition_dimension(decomposition);
    Rule rule;
    if (!collocation || !face_rows || !rule_gauss(&rule, plan->points, arena))
        return NULL;
    *face_rows = polynomial_count(energy_face_degree(plan, dimension, false), dimension - 1);
    *collocation = (Collocation){.decomposition = decomposition,
                                 .inside_rule = rule,
                                 .face_rule = rule,
                                 .projects_formulas = true,
                                 .has_coarse_space = true,
                                 .is_all_coarse = true,
                                 .ports = energy_ports,
                                 .tables = face_rows};
    return collocation;
}

BoxSize cell_box_size(const Decomposition *decomposition, int cell)
{
    Frame frame = cell_frame(decomposition, cell);
    BoxSize size = {{1, 1, 1}, frame.measure};
    for (int a = 0; a < decomposition_dimension(decomposition); a++) {
        const double *slope = frame.to_local[a];
        size.edge[a] = 1 / sqrt(dot_product(slope, slope));
    }
    return size;
}
