/* Polygons and borders that are parallel to the axes once they are turned can have a grid. */
#include "domain/turning.h"

#include "domain/grid.h"
#include "domain/shape.h"

static void turn_point(const double *heading, double sense, double *point)
{
    double x = point[0], y = point[1], sine = sense * heading[1];
    point[0] = heading[0] * x - sine * y;
    point[1] = sine * x + heading[0] * y;
}

static bool turn_polygon(Shape *shape, const double *heading, Arena *arena)
{
    size_t count = area(shape->vertex_count, 2);
    double *vertices = shape->kind == SHAPE_POLYGON ? ARENA_DOUBLES(arena, count) : NULL;
    for (size_t i = 0; vertices && i < count; i += 2) {
        vertices[i] = shape->vertices[i];
        vertices[i + 1] = shape->vertices[i + 1];
        turn_point(heading, -1, vertices + i);
    }
    shape->vertices = vertices;
    return vertices;
}

static const Shape *turned_polygons(const Shape *shapes, int count, const double *heading,
                                    Arena *arena)
{
    Shape *turned = ARENA_NEW(arena, Shape, count + 1);
    for (int i = 0; turned && i < count; i++) {
        turned[i] = shapes[i];
        if (!turn_polygon(&turned[i], heading, arena))
            return NULL;
    }
    return turned;
}

/* The one along the side on which a point lies. */
static int side_axis(const Domain *domain, Point point)
{
    int axis = 0;
    double least = INFINITY;
    for (int i = 0; i <= domain->hole_count; i++) {
        const Shape *shape = domain_shape(domain, i);
        Curve side = shape_side(shape, shape_nearest_side(shape, point));
        if (curve_distance(&side, point) < least) {
            least = curve_distance(&side, point);
            axis = fabs(side.end.y - side.start.y) > fabs(side.end.x - side.start.x);
        }
    }
    return axis;
}

/* Keeps what is inside the turned domain's box. False if the border stays oblique. */
static bool add_border(Domain *turned, Border border)
{
    double tolerance = domain_tolerance(turned);
    turn_point(turned->heading, -1, border.from);
    turn_point(turned->heading, -1, border.to);
    Curve curve = border_curve(&border);
    Point span = minus(curve.end, curve.start);
    if (fmin(fabs(span.x), fabs(span.y)) > tolerance)
        return false;
    border.axis = border.is_on_side ? side_axis(turned, curve.start) : fabs(span.x) > fabs(span.y);
    border.to[border.axis] = border.from[border.axis];
    bool is_inside = true;
    for (int a = 0; a < 2; a++) {
        double lower = fmin(border.from[a], border.to[a]),
               upper = fmax(border.from[a], border.to[a]);
        is_inside &= border.is_on_side ||
                     (upper > turned->lower[a] + tolerance && lower < turned->upper[a] - tolerance);
        border.from[a] = fmax(lower, turned->lower[a]);
        border.to[a] = fmin(upper, turned->upper[a]);
    }
    if (is_inside)
        turned->borders[turned->border_count++] = border;
    return true;
}

void domain_turn_to_axes(Domain *domain, Arena *arena)
{
    if (domain->mesh || domain->outline.kind != SHAPE_POLYGON || grid_suits(domain))
        return;
    Curve longest = shape_side(&domain->outline, 0);
    for (int s = 1; s < domain->outline.vertex_count; s++) {
        Curve side = shape_side(&domain->outline, s);
        longest = curve_length(&side) > curve_length(&longest) ? side : longest;
    }
    Point along = curve_tangent(&longest, 0);
    Domain turned = *domain;
    turned.heading[0] = along.x;
    turned.heading[1] = along.y;
    turned.holes = turned_polygons(domain->holes, domain->hole_count, turned.heading, arena);
    turned.regions = turned_polygons(domain->regions, domain->region_count, turned.heading, arena);
    turned.borders = ARENA_NEW(arena, Border, domain->border_count + 1);
    turned.border_count = 0;
    if (!turned.holes || !turned.regions || !turned.borders ||
        !turn_polygon(&turned.outline, turned.heading, arena))
        return;
    shape_bounds(&turned.outline, 2, turned.lower, turned.upper);
    bool suits = grid_suits(&turned);
    for (int i = 0; suits && i < domain->border_count; i++)
        suits = add_border(&turned, domain->borders[i]);
    if (suits)
        *domain = turned;
}

void domain_turn_back(const Domain *domain, double *point)
{
    if (domain_is_turned(domain))
        turn_point(domain->heading, 1, point);
}
