/* The other planes cut a plane into parts, beside each of which the formula has one piece. */
#include "problem/border_parts.h"

#include <math.h>

#include "base/order.h"

/* Operations for one formula. Beyond them, whole planes are taken. */
static const double MOST_EFFORT = 3e7;
static const double SMALLEST_JUMP = 1e-9;
/* A part is tested off its middle, where a jump that changes sign likes to vanish. */
static const double TESTED_AT = 0.4142;

/* Coordinates along one axis, ascending, at which a plane is cut. */
typedef struct {
    int axis, count;
    double at[MAX_PLANES + 2];
} Cuts;

static int other_axis(int axis, int step)
{
    return (axis + step) % MAX_DIMENSION;
}

/* The axis whose coordinate follows from the others'. An oblique plane is a line in x and y. */
static int dependent_axis(const Plane *plane)
{
    int axis = plane_axis(plane);
    return axis >= 0 ? axis : plane->normal[0] != 1;
}

static void put_on_plane(const Plane *plane, double *point)
{
    int axis = dependent_axis(plane);
    point[axis] = 0;
    point[axis] = -plane_height(plane, point);
}

/* Where a plane meets another as one coordinate varies; not finite if it does not. */
static double meeting(const Plane *plane, const Plane *other, int axis)
{
    int dependent = dependent_axis(plane);
    double share = other->normal[dependent];
    return (other->offset - share * plane->offset) /
           (other->normal[axis] - share * plane->normal[axis]);
}

static void find_cuts(Cuts *cuts, const Planes *planes, const Plane *plane, int axis, bool is_whole)
{
    double first = planes->lower[axis], last = planes->upper[axis];
    if (plane->normal[axis] != 0) {
        int dependent = dependent_axis(plane);
        double a = (plane->offset - planes->lower[dependent]) / plane->normal[axis];
        double b = (plane->offset - planes->upper[dependent]) / plane->normal[axis];
        first = fmax(first, fmin(a, b));
        last = fmin(last, fmax(a, b));
    }
    cuts->axis = axis;
    cuts->at[0] = first;
    int count = 1;
    for (int i = 0; !is_whole && i < planes->count; i++) {
        double at = meeting(plane, &planes->items[i], axis);
        if (at > first + planes->tolerance && at < last - planes->tolerance)
            cuts->at[count++] = at;
    }
    qsort(cuts->at, (size_t)count, sizeof(double), compare_doubles);
    cuts->count = 1;
    for (int i = 1; i < count; i++)
        if (cuts->at[i] - cuts->at[cuts->count - 1] > planes->tolerance)
            cuts->at[cuts->count++] = cuts->at[i];
    cuts->at[cuts->count] = last;
}

/* Whether the pieces beside a part differ. Sets whether their values do. */
static bool parts_pieces(const Switches *switches, const Planes *planes, const Plane *plane,
                         Border *part)
{
    int axis = dependent_axis(plane);
    double at[MAX_DIMENSION];
    for (int a = 0; a < MAX_DIMENSION; a++)
        at[a] = part->from[a] + TESTED_AT * (part->to[a] - part->from[a]);
    double room = fmin(at[axis] - planes->lower[axis], planes->upper[axis] - at[axis]);
    for (const Plane *other = planes->items; other < planes->items + planes->count; other++)
        if (other != plane && other->normal[axis] != 0)
            room = fmin(room, fabs(plane_height(other, at)));
    Piece pieces[2];
    for (int hand = 0; hand < 2; hand++) {
        double beside[MAX_DIMENSION] = {at[0], at[1], at[2]};
        beside[axis] += (hand ? room : -room) / 2;
        pieces[hand] = switches_piece(switches, beside, at);
    }
    part->is_jump = fabs(pieces[0].value - pieces[1].value) > SMALLEST_JUMP * fabs(pieces[0].value);
    return pieces[0].name != pieces[1].name;
}

/* Joins the last part to one from `first` on that it continues along an axis. */
static void join_last(BorderParts *parts, int first, int along, int across)
{
    const Border *last = &parts->items[parts->count - 1];
    for (Border *part = &parts->items[first]; part < last; part++)
        if (part->to[along] == last->from[along] && part->from[across] == last->from[across] &&
            part->to[across] == last->to[across]) {
            for (int a = 0; a < MAX_DIMENSION; a++)
                part->to[a] = last->to[a];
            part->is_jump |= last->is_jump;
            parts->count--;
            return;
        }
}

static Border part_at(const Plane *plane, const Cuts *cuts, int column, int row)
{
    Border part = {.axis = plane_axis(plane), .is_jump = true};
    for (int c = 0; c < 2; c++) {
        part.from[cuts[c].axis] = cuts[c].at[c ? row : column];
        part.to[cuts[c].axis] = cuts[c].at[(c ? row : column) + 1];
    }
    put_on_plane(plane, part.from);
    put_on_plane(plane, part.to);
    return part;
}

static void add_plane(BorderParts *parts, const Switches *switches, const Planes *planes,
                      const Plane *plane, bool is_whole)
{
    Cuts cuts[2];
    int dependent = dependent_axis(plane), first = parts->count;
    int along = dependent == 1 ? 0 : other_axis(dependent, 1), across = 3 - dependent - along;
    find_cuts(&cuts[0], planes, plane, along, is_whole);
    find_cuts(&cuts[1], planes, plane, across, is_whole);
    for (int row = 0; row < cuts[1].count; row++)
        for (int column = 0, start = -1; column < cuts[0].count; column++) {
            Border part = part_at(plane, cuts, column, row);
            bool is_border = is_whole || parts_pieces(switches, planes, plane, &part);
            parts->is_full |= parts->count == MAX_BORDERS;
            if (parts->is_full)
                return;
            if (is_border) {
                start = start < 0 ? parts->count : start;
                parts->items[parts->count++] = part;
                join_last(parts, start, along, across);
            }
            if (start >= 0 && (!is_border || column + 1 == cuts[0].count)) {
                join_last(parts, first, across, along);
                start = -1;
            }
        }
}

void border_parts_add(BorderParts *parts, const Switches *switches, const Planes *planes)
{
    double part_count = 0;
    for (const Plane *plane = planes->items; plane < planes->items + planes->count; plane++) {
        double product = 1;
        for (int step = 1; step < MAX_DIMENSION; step++) {
            Cuts cuts;
            find_cuts(&cuts, planes, plane, other_axis(dependent_axis(plane), step), false);
            product *= cuts.count;
        }
        part_count += product;
    }
    bool is_whole = part_count * (switches->walk.count + planes->count) > MOST_EFFORT;
    for (const Plane *plane = planes->items; plane < planes->items + planes->count; plane++)
        add_plane(parts, switches, planes, plane, is_whole);
}
