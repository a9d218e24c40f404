#include "domain/curve.h"

Point curve_point(const Curve *curve, double parameter)
{
    if (parameter == 0 || parameter == 1)
        return parameter == 0 ? curve->start : curve->end;
    if (!is_arc(curve))
        return between(curve->start, curve->end, parameter);
    double angle = curve->angle + parameter * curve->sweep;
    return moved(curve->centre, curve->radius, (Point){cos(angle), sin(angle)});
}

Point curve_tangent(const Curve *curve, double parameter)
{
    if (!is_arc(curve))
        return moved((Point){0}, 1 / curve_length(curve), minus(curve->end, curve->start));
    double angle = curve->angle + parameter * curve->sweep;
    return (Point){-sin(angle), cos(angle)};
}

double curve_length(const Curve *curve)
{
    return is_arc(curve) ? curve->radius * curve->sweep : distance(curve->start, curve->end);
}

double curve_nearest(const Curve *curve, Point point)
{
    double parameter;
    if (is_arc(curve)) {
        double middle = curve->angle + curve->sweep / 2;
        Point outward = {cos(middle), sin(middle)};
        parameter = 0.5 + turn(outward, minus(point, curve->centre)) / curve->sweep;
    } else {
        Point along = minus(curve->end, curve->start);
        parameter = dot(minus(point, curve->start), along) / dot(along, along);
    }
    return parameter > 1 ? 1 : parameter > 0 ? parameter : 0;
}

double curve_distance(const Curve *curve, Point point)
{
    return distance(point, curve_point(curve, curve_nearest(curve, point)));
}

Curve curve_part(const Curve *curve, double from, double to)
{
    Curve part = *curve;
    part.start = curve_point(curve, from);
    part.end = curve_point(curve, to);
    part.angle = curve->angle + from * curve->sweep;
    part.sweep = (to - from) * curve->sweep;
    return part;
}

static int ends_on(const Curve *line, const Curve *other, double tolerance, Point *points)
{
    int count = 0;
    if (curve_distance(other, line->start) <= tolerance)
        points[count++] = line->start;
    if (curve_distance(other, line->end) <= tolerance)
        points[count++] = line->end;
    return count;
}

static bool ranges_apart(double a, double b, double c, double d, double tolerance)
{
    return (a < b ? b : a) + tolerance < (c < d ? c : d) ||
           (c < d ? d : c) + tolerance < (a < b ? a : b);
}

static int lines_meet(const Curve *a, const Curve *b, double tolerance, Point *points)
{
    if (ranges_apart(a->start.x, a->end.x, b->start.x, b->end.x, tolerance) ||
        ranges_apart(a->start.y, a->end.y, b->start.y, b->end.y, tolerance))
        return 0;
    int count = ends_on(a, b, tolerance, points);
    count += ends_on(b, a, tolerance, points + count);
    if (count > 0)
        return count;
    Point along = minus(b->end, b->start);
    double before = cross(along, minus(a->start, b->start));
    double after = cross(along, minus(a->end, b->start));
    if ((before < 0) == (after < 0))
        return 0;
    points[0] = between(a->start, a->end, before / (before - after));
    return curve_distance(b, points[0]) <= tolerance;
}

static int line_meets_circle(const Curve *line, const Curve *circle, double tolerance,
                             Point *points)
{
    int count = ends_on(line, circle, tolerance, points);
    Point along = curve_tangent(line, 0), to_centre = minus(circle->centre, line->start);
    double foot = dot(to_centre, along), height = fabs(cross(along, to_centre));
    double depth = circle->radius - height, length = curve_length(line);
    if (depth < -tolerance)
        return count;
    double half_chord = depth > tolerance ? sqrt(depth * (circle->radius + height)) : 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        double reach = foot + sign * half_chord;
        if (reach > tolerance && reach < length - tolerance)
            points[count++] = moved(line->start, reach, along);
    }
    return count;
}

static int circles_meet(const Curve *a, const Curve *b, double tolerance, Point *points)
{
    double apart = distance(a->centre, b->centre);
    double depth = fmin(a->radius + b->radius - apart, apart - fabs(a->radius - b->radius));
    if (apart <= tolerance || depth < -tolerance)
        return 0;
    Point along = moved((Point){0}, 1 / apart, minus(b->centre, a->centre));
    double foot = (apart + (a->radius - b->radius) * (a->radius + b->radius) / apart) / 2;
    double half_chord = depth > tolerance ? sqrt((a->radius - foot) * (a->radius + foot)) : 0;
    Point middle = moved(a->centre, foot, along), across = {-along.y, along.x};
    points[0] = moved(middle, half_chord, across);
    points[1] = moved(middle, -half_chord, across);
    return 2;
}

int curve_meetings(const Curve *a, const Curve *b, double tolerance, Point points[MAX_MEETINGS])
{
    if (is_arc(a))
        return is_arc(b) ? circles_meet(a, b, tolerance, points)
                         : line_meets_circle(b, a, tolerance, points);
    return is_arc(b) ? line_meets_circle(a, b, tolerance, points)
                     : lines_meet(a, b, tolerance, points);
}
