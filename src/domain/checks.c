/* Whether shapes make a domain. */
#include "domain/shape.h"

/* In tolerances. */
static const double SMALLEST_SHAPE = 16;

static bool all_moderate(const double *numbers, int count)
{
    for (int i = 0; i < count; i++)
        if (!(fabs(numbers[i]) <= LARGEST_COORDINATE))
            return false;
    return true;
}

static bool has_moderate_numbers(const Shape *shape, int dimension)
{
    if (shape->kind == SHAPE_POLYGON)
        return all_moderate(shape->vertices, 2 * shape->vertex_count);
    if (shape->kind == SHAPE_DISK)
        return all_moderate(shape->centre, 2) && all_moderate(&shape->radius, 1);
    return all_moderate(shape->lower, dimension) && all_moderate(shape->upper, dimension);
}

/* Neighbours share a vertex, and may meet only there. */
static bool sides_meet(const Shape *polygon, int first, int second, double tolerance, Point *where)
{
    Curve a = shape_side(polygon, first), b = shape_side(polygon, second);
    Point points[MAX_MEETINGS];
    for (int i = curve_meetings(&a, &b, tolerance, points); i-- > 0;) {
        *where = points[i];
        if (second == first + 1 && distance(*where, a.end) <= tolerance)
            continue;
        if (second - first + 1 == polygon->vertex_count && distance(*where, a.start) <= tolerance)
            continue;
        return true;
    }
    return false;
}

static bool check_polygon(const Shape *polygon, const char *name, double tolerance, Error *error)
{
    int count = polygon->vertex_count;
    for (int i = 0; i < count; i++) {
        Curve side = shape_side(polygon, i);
        if (curve_length(&side) <= SMALLEST_SHAPE * tolerance)
            return RAISE_AT(error, polygon->place,
                            "side%d of %s has no length: the polygon's vertices %d and %d are both "
                            "(%.10g, %.10g); remove the repeated one",
                            i + 1, name, i + 1, (i + 1) % count + 1, side.start.x, side.start.y);
    }
    for (int first = 0; first < count; first++)
        for (int second = first + 1; second < count; second++) {
            Point at;
            if (!sides_meet(polygon, first, second, tolerance, &at))
                continue;
            if (second == first + 1 || second - first + 1 == count)
                return RAISE_AT(
                    error, polygon->place,
                    "the polygon of %s folds back on itself: side%d and side%d overlap, "
                    "and enclose no area; check their vertices",
                    name, first + 1, second + 1);
            return RAISE_AT(error, polygon->place,
                            "the polygon of %s crosses or touches itself: side%d and side%d "
                            "intersect at (%.10g, %.10g); list the vertices in their order along "
                            "the boundary",
                            name, first + 1, second + 1, at.x, at.y);
        }
    return true;
}

bool check_shape(const Domain *domain, int index, Error *error)
{
    const Shape *shape = domain_shape(domain, index);
    ShapeName name = shape_name(domain, index);
    Place place = shape->place;
    if (domain->dimension == 3 && shape->kind != SHAPE_BOX)
        return RAISE_AT(error, place,
                        "%s must be a box, as the domain is 3D; for other solids, give a .geo or "
                        ".msh file as 'mesh'",
                        name.text);
    if (!has_moderate_numbers(shape, domain->dimension))
        return RAISE_AT(error, place, "the numbers of %s must be finite, and at most %g", name.text,
                        LARGEST_COORDINATE);
    if (shape->kind == SHAPE_POLYGON && shape->vertex_count < 3)
        return RAISE_AT(error, place, "the polygon of %s needs at least 3 different vertices",
                        name.text);
    if (shape->kind == SHAPE_DISK && shape->radius <= 0)
        return RAISE_AT(error, place, "the radius of %s must be positive, not %g", name.text,
                        shape->radius);
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION], tolerance = domain_tolerance(domain);
    shape_bounds(shape, domain->dimension, lower, upper);
    for (int axis = 0; axis < domain->dimension; axis++) {
        double extent = upper[axis] - lower[axis];
        if (extent < 0)
            return RAISE_AT(error, place,
                            "%s ends at %c = %g, before it starts at %g; give the lower corner "
                            "first",
                            name.text, "xyz"[axis], upper[axis], lower[axis]);
        if (extent <= fmax(SMALLEST_SHAPE * tolerance, SMALLEST_EXTENT))
            return RAISE_AT(error, place,
                            "%s has no %s: it is %g wide along %c, which is nothing beside the "
                            "domain's coordinates",
                            name.text, domain->dimension == 2 ? "area" : "volume", extent,
                            "xyz"[axis]);
    }
    return shape->kind != SHAPE_POLYGON || check_polygon(shape, name.text, tolerance, error);
}

/* How one shape lies to another. No shape has holes, so its boundary tells. */
typedef struct {
    bool enters, leaves; /* some of it is strictly inside the other, or outside */
    bool touches;        /* the boundaries meet */
} Relation;

typedef struct {
    const Domain *domain;
    double tolerance;
    double *cuts;
    Error *error;
} Checker;

static Relation relate(const Checker *checker, const Shape *shape, const Shape *other)
{
    int dimension = checker->domain->dimension;
    double tolerance = checker->tolerance;
    double lower[2][MAX_DIMENSION], upper[2][MAX_DIMENSION];
    shape_bounds(shape, dimension, lower[0], upper[0]);
    shape_bounds(other, dimension, lower[1], upper[1]);
    double overlap = INFINITY, margin = INFINITY;
    for (int axis = 0; axis < dimension; axis++) {
        overlap =
            fmin(overlap, fmin(upper[0][axis] - lower[1][axis], upper[1][axis] - lower[0][axis]));
        margin =
            fmin(margin, fmin(lower[0][axis] - lower[1][axis], upper[1][axis] - upper[0][axis]));
    }
    if (overlap < -tolerance)
        return (Relation){.leaves = true};
    if (shape->kind == SHAPE_BOX && other->kind == SHAPE_BOX)
        return (Relation){overlap > tolerance, margin < -tolerance, margin <= tolerance};

    Relation relation = {0};
    for (int s = 0; s < shape_side_count(shape, 2); s++) {
        Curve side = shape_side(shape, s);
        double *cuts = checker->cuts;
        int count = shape_cuts(other, &side, tolerance, cuts, 0);
        relation.touches |= count > 0;
        for (int i = cuts_to_pieces(&side, tolerance, cuts, count); i-- > 0;) {
            Point middle = curve_point(&side, (cuts[i] + cuts[i + 1]) / 2);
            double depth = shape_depth(other, 2, (double[]){middle.x, middle.y});
            relation.enters |= depth > tolerance;
            relation.leaves |= depth < -tolerance;
        }
    }
    return relation;
}

typedef enum { APART, ADJACENT, SAME, WITHIN, WITHIN_TOUCHING, AROUND, CROSSING } Position;

static Position position(const Checker *checker, int index, int other_index)
{
    const Shape *shape = domain_shape(checker->domain, index);
    const Shape *other = domain_shape(checker->domain, other_index);
    Relation forth = relate(checker, shape, other), back = relate(checker, other, shape);
    if (!forth.leaves)
        return !back.leaves ? SAME : forth.touches ? WITHIN_TOUCHING : WITHIN;
    if (!back.leaves)
        return AROUND;
    return forth.enters || back.enters ? CROSSING : forth.touches ? ADJACENT : APART;
}

/* Holes keep apart from each other, so only a single one can cut a box in two. */
static bool check_notch(const Checker *checker, int index)
{
    const Domain *domain = checker->domain;
    const Shape *hole = domain_shape(domain, index);
    int spanned = 0, covered = NO_SIDE;
    for (int axis = 0; axis < domain->dimension; axis++) {
        bool low = hole->lower[axis] - domain->lower[axis] <= checker->tolerance;
        bool high = domain->upper[axis] - hole->upper[axis] <= checker->tolerance;
        spanned += low && high;
        if (low != high)
            covered = 2 * axis + high;
    }
    if (spanned < domain->dimension - 1)
        return true;
    if (covered == NO_SIDE)
        return RAISE_AT(checker->error, hole->place,
                        "hole%d cuts the domain in two; solve each part as a problem of its own",
                        index);
    return RAISE_AT(checker->error, hole->place,
                    "hole%d removes all of the side '%s'; make the outline smaller instead", index,
                    domain->side_names[covered]);
}

static bool check_against_outline(const Checker *checker, int index)
{
    const Domain *domain = checker->domain;
    const Shape *shape = domain_shape(domain, index);
    bool hole = index <= domain->hole_count;
    Position found = position(checker, index, 0);
    if (found == WITHIN || (!hole && (found == WITHIN_TOUCHING || found == SAME)))
        return true;
    if (found == WITHIN_TOUCHING && shape->kind == SHAPE_BOX && domain->outline.kind == SHAPE_BOX)
        return check_notch(checker, index);
    const char *fault = "lies outside the domain; move it inside the outline";
    if (found == WITHIN_TOUCHING)
        fault = "touches the outline; move it inside, or make the notch a part of the outline";
    else if (found == CROSSING)
        fault =
            "crosses the outline, and lies partly outside the domain; keep it within the outline";
    else if (found == AROUND || found == SAME)
        fault = hole ? "covers the whole domain; a hole must lie inside the outline"
                     : "reaches outside the domain all round; keep it within the outline";
    return RAISE_AT(checker->error, shape->place, "%s %s", shape_name(domain, index).text, fault);
}

static bool check_against_earlier(const Checker *checker, int index, int earlier)
{
    const Domain *domain = checker->domain;
    Position found = position(checker, index, earlier);
    const char *verb = NULL, *advice = NULL;
    if (index <= domain->hole_count) {
        if (found != APART)
            verb = found == ADJACENT ? "touches" : "overlaps";
        advice = "leave a gap between holes, or make them one";
    } else if (earlier <= domain->hole_count) {
        if (found == SAME || found == WITHIN || found == WITHIN_TOUCHING)
            verb = "lies outside the domain, in";
        advice = "a shape is either a hole or a region";
    } else {
        if (found == SAME || found == CROSSING)
            verb = found == SAME ? "is the same as" : "overlaps";
        advice = "regions may touch, and one may lie wholly inside a larger one";
    }
    return !verb ||
           RAISE_AT(checker->error, domain_shape(domain, index)->place, "%s %s %s; %s",
                    shape_name(domain, index).text, verb, shape_name(domain, earlier).text, advice);
}

bool check_shape_pairs(const Domain *domain, Arena *scratch, Error *error)
{
    int most_sides = 0;
    for (int i = 0; i < domain_shape_count(domain); i++)
        most_sides = max_int(most_sides, shape_side_count(domain_shape(domain, i), 2));
    Checker checker = {domain, domain_tolerance(domain),
                       ARENA_NEW(scratch, double, MAX_MEETINGS *most_sides + 2), error};
    if (!checker.cuts)
        return RAISE_NO_MEMORY(error);
    for (int index = 1; index < domain_shape_count(domain); index++) {
        if (!check_against_outline(&checker, index))
            return false;
        for (int earlier = 1; earlier < index; earlier++)
            if (!check_against_earlier(&checker, index, earlier))
                return false;
    }
    return true;
}

bool too_many_blocks(const Domain *domain, Error *error)
{
    return RAISE_AT(error, domain->place,
                    "the domain would have more than %d subdomains; ask for fewer, larger ones",
                    MAX_DOMAIN_BLOCKS);
}
