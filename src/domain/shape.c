#include "domain/shape.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static Point vertex(const Shape *polygon, int index)
{
    const double *at = polygon->vertices + area(2, index < polygon->vertex_count ? index : 0);
    return (Point){at[0], at[1]};
}

int shape_side_count(const Shape *shape, int dimension)
{
    if (shape->kind == SHAPE_BOX)
        return 2 * dimension;
    return shape->kind == SHAPE_POLYGON ? shape->vertex_count : 1;
}

Curve shape_side(const Shape *shape, int side)
{
    if (shape->kind == SHAPE_POLYGON)
        return (Curve){.start = vertex(shape, side), .end = vertex(shape, side + 1)};
    if (shape->kind == SHAPE_DISK) {
        Point centre = {shape->centre[0], shape->centre[1]};
        Point east = {centre.x + shape->radius, centre.y};
        return (Curve){east, east, centre, shape->radius, 0, 2 * M_PI};
    }
    const double *lower = shape->lower, *upper = shape->upper, *level = side % 2 ? upper : lower;
    if (side < 2)
        return (Curve){.start = {level[0], lower[1]}, .end = {level[0], upper[1]}};
    return (Curve){.start = {lower[0], level[1]}, .end = {upper[0], level[1]}};
}

int shape_nearest_side(const Shape *shape, Point point)
{
    int nearest = 0;
    double least = INFINITY;
    for (int s = 0; s < shape_side_count(shape, 2); s++) {
        Curve side = shape_side(shape, s);
        double away = curve_distance(&side, point);
        if (away < least) {
            least = away;
            nearest = s;
        }
    }
    return nearest;
}

static double signed_area(const Shape *polygon)
{
    Point first = vertex(polygon, 0);
    double twice = 0;
    for (int i = 1; i + 1 < polygon->vertex_count; i++)
        twice += cross(minus(vertex(polygon, i), first), minus(vertex(polygon, i + 1), first));
    return twice / 2;
}

bool shape_lies_left_of(const Shape *shape, int side)
{
    if (shape->kind == SHAPE_BOX)
        return side == 1 || side == 2;
    return shape->kind == SHAPE_DISK || signed_area(shape) > 0;
}

void shape_bounds(const Shape *shape, int dimension, double *lower, double *upper)
{
    for (int axis = 0; axis < dimension; axis++) {
        if (shape->kind == SHAPE_POLYGON) {
            lower[axis] = INFINITY;
            upper[axis] = -INFINITY;
            for (int i = 0; i < shape->vertex_count; i++) {
                lower[axis] = fmin(lower[axis], shape->vertices[2 * i + axis]);
                upper[axis] = fmax(upper[axis], shape->vertices[2 * i + axis]);
            }
        } else {
            bool box = shape->kind == SHAPE_BOX;
            lower[axis] = box ? shape->lower[axis] : shape->centre[axis] - shape->radius;
            upper[axis] = box ? shape->upper[axis] : shape->centre[axis] + shape->radius;
        }
    }
}

double shape_measure(const Shape *shape, int dimension)
{
    if (shape->kind == SHAPE_POLYGON)
        return fabs(signed_area(shape));
    if (shape->kind == SHAPE_DISK)
        return M_PI * shape->radius * shape->radius;
    double measure = 1;
    for (int axis = 0; axis < dimension; axis++)
        measure *= shape->upper[axis] - shape->lower[axis];
    return measure;
}

static double polygon_depth(const Shape *polygon, Point point)
{
    double nearest = INFINITY;
    bool inside = false;
    for (int i = 0; i < polygon->vertex_count; i++) {
        Curve side = shape_side(polygon, i);
        nearest = fmin(nearest, curve_distance(&side, point));
        bool rises = side.end.y > point.y;
        if ((side.start.y > point.y) != rises &&
            (cross(minus(side.end, side.start), minus(point, side.start)) > 0) == rises)
            inside = !inside;
    }
    return inside ? nearest : -nearest;
}

double shape_depth(const Shape *shape, int dimension, const double *point)
{
    if (shape->kind == SHAPE_POLYGON)
        return polygon_depth(shape, (Point){point[0], point[1]});
    if (shape->kind == SHAPE_DISK)
        return shape->radius - hypot(point[0] - shape->centre[0], point[1] - shape->centre[1]);
    double depth = INFINITY;
    for (int axis = 0; axis < dimension; axis++)
        depth =
            fmin(depth, fmin(point[axis] - shape->lower[axis], shape->upper[axis] - point[axis]));
    return depth;
}

int shape_cuts(const Shape *shape, const Curve *curve, double tolerance, double *cuts, int count)
{
    for (int s = 0; s < shape_side_count(shape, 2); s++) {
        Curve side = shape_side(shape, s);
        Point points[MAX_MEETINGS];
        for (int i = curve_meetings(curve, &side, tolerance, points); i-- > 0;)
            cuts[count++] = curve_nearest(curve, points[i]);
    }
    return count;
}

int cuts_to_pieces(const Curve *curve, double tolerance, double *cuts, int count)
{
    if (!is_arc(curve) || count == 0)
        cuts[count++] = 0;
    qsort(cuts, (size_t)count, sizeof *cuts, compare_doubles);
    double least = 2 * tolerance / curve_length(curve), last = cuts[0] + 1;
    int pieces = 1;
    for (int i = 1; i < count; i++)
        if (cuts[i] - cuts[pieces - 1] > least && last - cuts[i] > least)
            cuts[pieces++] = cuts[i];
    cuts[pieces] = last;
    return pieces;
}

int domain_shape_count(const Domain *domain)
{
    return 1 + domain->hole_count + domain->region_count;
}

const Shape *domain_shape(const Domain *domain, int index)
{
    if (index == 0)
        return &domain->outline;
    return index <= domain->hole_count ? &domain->holes[index - 1]
                                       : &domain->regions[index - 1 - domain->hole_count];
}

int domain_side_of(const Domain *domain, int shape, int side)
{
    return shape == 0 ? side : shape_side_count(&domain->outline, domain->dimension) + shape - 1;
}

double domain_extent(const Domain *domain)
{
    double extent = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        extent = fmax(extent, domain->upper[axis] - domain->lower[axis]);
    return extent;
}

double domain_tolerance(const Domain *domain)
{
    double farthest = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        farthest = fmax(farthest, fmax(fabs(domain->lower[axis]), fabs(domain->upper[axis])));
    return 1e-11 * domain_extent(domain) + 8 * DBL_EPSILON * farthest;
}

int domain_filling(const Domain *domain, const bool *held)
{
    if (!held[0])
        return BEYOND_OUTLINE;
    for (int hole = 1; hole <= domain->hole_count; hole++)
        if (held[hole])
            return IN_HOLE;
    int innermost = 0;
    double least = INFINITY;
    for (int region = 1; region <= domain->region_count; region++) {
        if (!held[domain->hole_count + region])
            continue;
        double measure = shape_measure(&domain->regions[region - 1], domain->dimension);
        if (measure < least) {
            least = measure;
            innermost = region;
        }
    }
    return innermost;
}

ShapeName shape_name(const Domain *domain, int index)
{
    ShapeName name = {"the outline"};
    if (index > domain->hole_count) {
        const char *given = domain->region_names[index - 1 - domain->hole_count];
        int length = 0;
        /* A long name is cut between characters. */
        while (given[length] && length < 72 &&
               (length < 64 || ((unsigned char)given[length] & 0xC0U) == 0x80U))
            length++;
        snprintf(name.text, sizeof name.text, "region '%.*s'", length, given);
    } else if (index > 0) {
        snprintf(name.text, sizeof name.text, "hole%d", index);
    }
    return name;
}
