#include "problem/side_values.h"

#include <math.h>

#include "mesh/ridges.h"
#include "problem/sites.h"

/* Of the largest coordinate: some thousand roundings. */
static const double RESOLUTION = 0x1p-40;
/* A limit is seen from the resolution and from this many times as far. If the datum nears it like
 * a power above 0.04, what is left is less than the change between the two, times the margin. */
static const double FARTHER = 1024, MARGIN = 4;

DirichletFacet held_facet(const Operators *operators, const Data *data, const Mesh *mesh, int block,
                          int facet)
{
    DirichletFacet held = {mesh, block, facet, NULL};
    int side = mesh->blocks[block].side[facet];
    if (side == NO_SIDE)
        return held;
    const Operator *rows = &operators->regions[block_zone(&mesh->blocks[block])].boundary[side][0];
    if (!rows->has_derivatives && rows->term_count == 1 && rows->derivative[0].field == 0)
        held.datum = data_of(data, rows);
    return held;
}

double *held_values(const DirichletFacet *held, const double *references, int count, Arena *arena)
{
    const Mesh *mesh = held->mesh;
    double *variables = ARENA_DOUBLES(arena, area(VARIABLE_COUNT, count));
    if (!variables)
        return NULL;
    Sites sites = {.count = count};
    for (int i = 0; i < count; i++) {
        Mapped mapped = block_map(mesh, held->block, references + area(i, MAX_DIMENSION));
        double normal[MAX_DIMENSION];
        facet_normal(mesh->dimension, &mapped, held->facet, normal);
        for (int axis = 0; axis < mesh->dimension; axis++) {
            double *coordinates = variables + area(VARIABLE_X + axis, count),
                   *normals = variables + area(VARIABLE_NX + axis, count);
            coordinates[i] = block_corner(mesh, held->block, 0)[axis] + mapped.offset[axis];
            normals[i] = normal[axis];
            sites.variable[VARIABLE_X + axis] = coordinates;
            sites.variable[VARIABLE_NX + axis] = normals;
        }
    }
    return sites_evaluate(&sites, held->datum->bounded.program, 1, arena, &(Error){0});
}

double mesh_resolution(const Mesh *mesh)
{
    double largest = 0;
    for (int axis = 0; axis < mesh->dimension; axis++)
        largest = fmax(largest, fmax(fabs(mesh->lower[axis]), fabs(mesh->upper[axis])));
    return RESOLUTION * largest;
}

double held_resolution(const DirichletFacet *held, int axis)
{
    const Mesh *mesh = held->mesh;
    int corner = held->facet % 2 << held->facet / 2;
    const double *start = block_corner(mesh, held->block, corner),
                 *end = block_corner(mesh, held->block, corner ^ 1 << axis);
    double length = 0;
    for (int i = 0; i < mesh->dimension; i++)
        length = hypot(length, end[i] - start[i]);
    return fmin(mesh_resolution(mesh) / length, 0.1 / FARTHER);
}

bool held_limit(const DirichletFacet *held, const double *reference, const double *direction,
                Arena *arena, Limit *limit)
{
    enum { AT, NEAR, FAR, POINTS };
    double references[POINTS * MAX_DIMENSION] = {0};
    for (int axis = 0; axis < held->mesh->dimension; axis++) {
        double step = axis == held->facet / 2 ? 0 : direction[axis] * held_resolution(held, axis);
        references[AT * MAX_DIMENSION + axis] = reference[axis];
        references[NEAR * MAX_DIMENSION + axis] = reference[axis] + step;
        references[FAR * MAX_DIMENSION + axis] = reference[axis] + FARTHER * step;
    }
    const double *values = held_values(held, references, POINTS, arena);
    if (!values)
        return false;
    double change = values[NEAR] - values[FAR], doubt = MARGIN * fabs(change);
    if (isinf(values[AT]) && values[AT] * change > 0)
        *limit = (Limit){values[NEAR], INFINITY};
    else if (fabs(values[AT] - values[NEAR]) <= doubt)
        *limit = (Limit){values[AT], 0};
    else
        *limit = (Limit){values[NEAR], doubt};
    return true;
}
