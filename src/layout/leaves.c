/* The maps of single leaves. */
#include "layout/cells.h"

#include <math.h>
#include <string.h>

Mapped leaf_map(const Decomposition *decomposition, int leaf, const double *unit)
{
    const Leaf *own = &decomposition->forest->leaves[leaf];
    const Form *form =
        leaf_is_affine(decomposition, leaf) ? decomposition->forms[own->block] : NULL;
    int dimension = min_int(decomposition->dimension, MAX_DIMENSION);
    double reference[MAX_DIMENSION] = {0};
    for (int edge = 0; edge < dimension; edge++)
        reference[edge] = leaf_reference(own, edge, unit[edge]);
    Mapped mapped = {0};
    if (!form)
        mapped = block_map(decomposition->forest->mesh, own->block, reference);
    for (int axis = 0; axis < dimension; axis++)
        for (int edge = 0; edge < dimension; edge++) {
            if (form) {
                mapped.jacobian[axis][edge] = form->edges[axis][edge];
                mapped.offset[axis] += form->edges[axis][edge] * reference[edge];
            }
            mapped.jacobian[axis][edge] *= leaf_size(own, edge);
        }
    return mapped;
}

void leaf_point(const Decomposition *decomposition, int leaf, const double *unit, double *point)
{
    Mapped mapped = leaf_map(decomposition, leaf, unit);
    for (int axis = 0; axis < decomposition->dimension; axis++)
        point[axis] = leaf_origin(decomposition, leaf)[axis] + mapped.offset[axis];
}

double jacobian_invert(int dimension, const Mapped *mapped,
                       double inverse[MAX_DIMENSION][MAX_DIMENSION])
{
    double j[MAX_DIMENSION][MAX_DIMENSION], determinant = 0;
    memcpy(j, mapped->jacobian, sizeof j);
    if (dimension == 2) {
        j[0][2] = j[1][2] = j[2][0] = j[2][1] = 0;
        j[2][2] = 1;
    }
    for (int row = 0; row < MAX_DIMENSION; row++)
        for (int column = 0; column < MAX_DIMENSION; column++) {
            int r = (row + 1) % 3, s = (row + 2) % 3, c = (column + 1) % 3, d = (column + 2) % 3;
            inverse[column][row] = j[r][c] * j[s][d] - j[r][d] * j[s][c];
        }
    for (int row = 0; row < MAX_DIMENSION; row++)
        determinant += j[row][0] * inverse[0][row];
    for (int row = 0; row < MAX_DIMENSION; row++)
        for (int column = 0; column < MAX_DIMENSION; column++)
            inverse[row][column] =
                row < dimension && column < dimension ? inverse[row][column] / determinant : 0;
    return determinant;
}

Frame leaf_frame(const Decomposition *decomposition, int leaf)
{
    int dimension = decomposition->dimension;
    Mapped middle = leaf_map(decomposition, leaf, (double[]){0.5, 0.5, 0.5});
    Frame frame = {0};
    frame.measure = jacobian_invert(dimension, &middle, frame.to_local);
    double squares = 0;
    for (int axis = 0; axis < dimension; axis++) {
        frame.centre[axis] = leaf_origin(decomposition, leaf)[axis] + middle.offset[axis];
        for (int local = 0; local < dimension; local++)
            squares += frame.to_local[local][axis] * frame.to_local[local][axis];
    }
    frame.width = sqrt(dimension / squares);
    return frame;
}

Enclosure leaf_block_enclosure(const Decomposition *decomposition, int leaf)
{
    const Mesh *mesh = decomposition->forest->mesh;
    const Block *block = &mesh->blocks[decomposition->forest->leaves[leaf].block];
    Enclosure bounds = {0};
    for (int axis = 0; axis < mesh->dimension; axis++) {
        double lower = block->degree > 1 ? mesh->lower[axis] : INFINITY;
        double upper = block->degree > 1 ? mesh->upper[axis] : -INFINITY;
        for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
            double x = mesh->vertices[area(block->corner[corner], mesh->dimension) + (size_t)axis];
            lower = x < lower ? x : lower;
            upper = x > upper ? x : upper;
        }
        bounds.lower[axis] = lower;
        bounds.upper[axis] = upper;
    }
    return bounds;
}
