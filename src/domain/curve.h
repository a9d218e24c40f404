/* Straight lines and circular arcs in the plane. A curve's parameter runs from 0 to 1. */
#ifndef DDELM_DOMAIN_CURVE_H
#define DDELM_DOMAIN_CURVE_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y;
} Point;

static inline Point minus(Point a, Point b)
{
    return (Point){a.x - b.x, a.y - b.y};
}

static inline Point moved(Point from, double factor, Point direction)
{
    return (Point){from.x + factor * direction.x, from.y + factor * direction.y};
}

static inline Point between(Point a, Point b, double share)
{
    return moved(a, share, minus(b, a));
}

static inline double dot(Point a, Point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double cross(Point a, Point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double distance(Point a, Point b)
{
    return sqrt(dot(minus(a, b), minus(a, b)));
}

/* Anticlockwise from one direction to another, between -π and π. */
static inline double turn(Point from, Point to)
{
    return atan2(cross(from, to), dot(from, to));
}

typedef struct {
    Point start, end;
    /* An arc runs anticlockwise from `angle` to `angle + sweep`. A line has no sweep. */
    Point centre;
    double radius, angle, sweep;
} Curve;

static inline bool is_arc(const Curve *curve)
{
    return curve->sweep > 0;
}

Point curve_point(const Curve *curve, double parameter);
/* Of unit length. */
Point curve_tangent(const Curve *curve, double parameter);
double curve_length(const Curve *curve);
/* The parameter of the point nearest to `point`. */
double curve_nearest(const Curve *curve, Point point);
double curve_distance(const Curve *curve, Point point);
Curve curve_part(const Curve *curve, double from, double to);

/* Where two curves cross or touch, and where a stretch that they share ends. Arcs must be whole
 * circles. Returns the number of points, of which some may coincide. */
enum { MAX_MEETINGS = 4 };
int curve_meetings(const Curve *a, const Curve *b, double tolerance, Point points[MAX_MEETINGS]);

#endif
