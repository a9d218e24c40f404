#include "domain/domain.h"

#include <float.h>
#include <stdio.h>

#include "domain/shape.h"

enum { MAX_SHAPES = 2000, MAX_SHAPE_SIDES = 10000 };

/* Many programs close a polygon by repeating its first vertex, perhaps with rounding. */
static void drop_closing_vertex(Shape *shape)
{
    if (shape->kind != SHAPE_POLYGON || shape->vertex_count < 2)
        return;
    Curve first = shape_side(shape, 0), last = shape_side(shape, shape->vertex_count - 1);
    if (curve_length(&last) <= 1e-11 * curve_length(&first))
        shape->vertex_count--;
}

static const Shape *without_closing_vertices(const Shape *shapes, int count, Arena *arena)
{
    Shape *copies = ARENA_NEW(arena, Shape, count);
    for (int i = 0; copies && i < count; i++) {
        copies[i] = shapes[i];
        drop_closing_vertex(&copies[i]);
    }
    return copies;
}

static bool check_size(const Domain *domain, Error *error)
{
    if (domain->hole_count + domain->region_count > MAX_SHAPES)
        return RAISE_AT(error, domain->place,
                        "the domain has more than %d holes and regions; give it as a 'mesh' file",
                        MAX_SHAPES);
    size_t sides = 0;
    for (int i = 0; i < domain_shape_count(domain); i++)
        sides += (size_t)shape_side_count(domain_shape(domain, i), 2);
    return sides <= MAX_SHAPE_SIDES ||
           RAISE_AT(error, domain->place,
                    "the shapes have %zu sides, and the limit is %d; give the domain as a 'mesh' "
                    "file",
                    sides, MAX_SHAPE_SIDES);
}

static const char *numbered(const char *stem, int number, Arena *arena)
{
    char name[24];
    snprintf(name, sizeof name, "%s%d", stem, number);
    return arena_copy_string(arena, name);
}

static bool name_sides(Domain *domain, Arena *arena)
{
    static const char *const box_sides[][MAX_FACETS] = {
        {"left", "right", "bottom", "top"}, {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}};
    int outer = shape_side_count(&domain->outline, domain->dimension);
    domain->side_count = outer + domain->hole_count;
    const char **names = domain->side_names = ARENA_NEW(arena, const char *, domain->side_count);
    for (int side = 0; names && side < domain->side_count; side++) {
        if (side >= outer)
            names[side] = numbered("hole", side - outer + 1, arena);
        else if (domain->outline.kind == SHAPE_POLYGON)
            names[side] = numbered("side", side + 1, arena);
        else if (domain->outline.kind == SHAPE_BOX)
            names[side] = box_sides[domain->dimension - 2][side];
        else
            names[side] = "rim";
        if (!names[side])
            return false;
    }
    return names;
}

bool domain_from_shapes(Domain *domain, Arena *arena, Error *error)
{
    drop_closing_vertex(&domain->outline);
    domain->holes = without_closing_vertices(domain->holes, domain->hole_count, arena);
    domain->regions = without_closing_vertices(domain->regions, domain->region_count, arena);
    if (!domain->holes || !domain->regions)
        return RAISE_NO_MEMORY(error);
    if (!check_size(domain, error))
        return false;
    shape_bounds(&domain->outline, domain->dimension, domain->lower, domain->upper);
    for (int i = 0; i < domain_shape_count(domain); i++)
        if (!check_shape(domain, i, error))
            return false;
    if (!name_sides(domain, arena))
        return RAISE_NO_MEMORY(error);
    domain->measure = shape_measure(&domain->outline, domain->dimension);
    for (int i = 0; i < domain->hole_count; i++)
        domain->measure -= shape_measure(&domain->holes[i], domain->dimension);

    Arena scratch = {0};
    bool valid = check_shape_pairs(domain, &scratch, error);
    arena_free(&scratch);
    return valid;
}

bool domain_is_plain_box(const Domain *domain)
{
    return !domain->mesh && domain->outline.kind == SHAPE_BOX && domain_shape_count(domain) == 1;
}

/* Where a box touches the outline, it takes the boundary away too. */
static Shape opened_to_outside(const Domain *domain, Shape hole)
{
    double tolerance = domain_tolerance(domain);
    for (int axis = 0; hole.kind == SHAPE_BOX && axis < domain->dimension; axis++) {
        if (hole.lower[axis] - domain->lower[axis] <= tolerance)
            hole.lower[axis] = -INFINITY;
        if (domain->upper[axis] - hole.upper[axis] <= tolerance)
            hole.upper[axis] = INFINITY;
    }
    return hole;
}

bool domain_contains(const Domain *domain, const double *point)
{
    if (domain->mesh) {
        int block;
        double reference[MAX_DIMENSION];
        return mesh_locate(domain->mesh, point, &block, reference);
    }
    double slack = 0;
    for (int axis = 0; axis < domain->dimension; axis++) {
        double lower = domain->lower[axis], upper = domain->upper[axis];
        double own = 1e-12 * (upper - lower) + 4 * DBL_EPSILON * fmax(fabs(lower), fabs(upper));
        if (!(point[axis] >= lower - own && point[axis] <= upper + own))
            return false;
        slack = fmax(slack, own);
    }
    if (shape_depth(&domain->outline, domain->dimension, point) < -slack)
        return false;
    for (int i = 0; i < domain->hole_count; i++) {
        Shape hole = opened_to_outside(domain, domain->holes[i]);
        if (shape_depth(&hole, domain->dimension, point) > slack)
            return false;
    }
    return true;
}
