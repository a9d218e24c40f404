#include "problem/borders.h"

#include <string.h>

#include "domain/shape.h"
#include "formula/algebra.h"
#include "problem/border_parts.h"

/* A circle is searched from a little before its start, where a border likes to lie. */
static const double CIRCLE_START = -0.0123;

typedef struct {
    const Problem *problem;
    const Domain *domain;
    Arena *arena;
    Planes planes;
    BorderParts parts;
} Finder;

static Formula formula_of(const Problem *problem, const Datum *datum)
{
    return datum->manufactured ? problem->exact.formula : datum->formula;
}

/* In the box that the finder's planes have. */
static bool search(Finder *finder, Switches *switches, Formula formula, const Key *key)
{
    int first = finder->parts.count;
    finder->planes.count = 0;
    if (!switches_find(switches, &finder->planes, finder->problem->formulas, formula,
                       finder->arena))
        return false;
    border_parts_add(&finder->parts, switches, &finder->planes);
    for (int i = first; i < finder->parts.count; i++) {
        Border *border = &finder->parts.items[i];
        border->key = key->name;
        border->is_coefficient = !key->is_right_hand_side;
    }
    return true;
}

static void set_box(Finder *finder, const Shape *shape)
{
    const Domain *domain = finder->domain;
    Planes *planes = &finder->planes;
    memset(planes->lower, 0, sizeof planes->lower);
    memset(planes->upper, 0, sizeof planes->upper);
    shape_bounds(shape, domain->dimension, planes->lower, planes->upper);
    for (int axis = 0; axis < domain->dimension; axis++) {
        planes->lower[axis] = fmax(planes->lower[axis], domain->lower[axis]);
        planes->upper[axis] = fmin(planes->upper[axis], domain->upper[axis]);
    }
    planes->tolerance = domain_tolerance(domain);
    planes->may_be_oblique = domain->dimension == 2;
}

static bool search_material(Finder *finder, Borders *borders, int region, int k, int component)
{
    const Problem *problem = finder->problem;
    const Key *key = &problem->equation->keys[k];
    Formula formula = formula_of(problem, &problem->materials[region].data[k][component]);
    bool is_inherited =
        region > 0 && formula == formula_of(problem, &problem->materials[0].data[k][component]);
    if (is_inherited || !formula_has_branches(problem->formulas, formula))
        return true;
    set_box(finder, region == 0 ? &finder->domain->outline : &finder->domain->regions[region - 1]);
    Patchwork patchwork = {region, k, .component = component};
    int known = finder->parts.count;
    if (!search(finder, &patchwork.switches, formula, key))
        return false;
    if (!key->is_right_hand_side && finder->parts.count > known)
        borders->patchworks[borders->patchwork_count++] = patchwork;
    return true;
}

static bool search_face(Finder *finder, const Shape *box, int face, Formula formula, const Key *key)
{
    FormulaPool *pool = finder->problem->formulas;
    Planes *planes = &finder->planes;
    int across = face / 2;
    set_box(finder, box);
    planes->lower[across] = planes->upper[across] =
        face % 2 ? planes->upper[across] : planes->lower[across];
    Formula coordinates[MAX_DIMENSION];
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        coordinates[axis] = axis == across ? formula_number(pool, planes->lower[axis])
                                           : formula_variable(pool, (Variable)axis);
    return search(finder, &(Switches){0}, formula_substitute(pool, formula, coordinates), key);
}

/* With x as the curve's parameter. */
static Formula along_curve(FormulaPool *pool, const Curve *curve, Formula formula)
{
    Formula parameter = formula_variable(pool, VARIABLE_X), coordinates[MAX_DIMENSION] = {0};
    Point origin = is_arc(curve) ? curve->centre : curve->start;
    Point span = is_arc(curve) ? (Point){curve->radius, curve->radius} : minus(curve->end, origin);
    for (int axis = 0; axis < 2; axis++) {
        Formula share = is_arc(curve) ? formula_unary(pool, axis ? OP_SIN : OP_COS,
                                                      formula_scale(pool, curve->sweep, parameter))
                                      : parameter;
        coordinates[axis] = formula_add(pool, formula_number(pool, axis ? origin.y : origin.x),
                                        formula_scale(pool, axis ? span.y : span.x, share));
    }
    return formula_substitute(pool, formula, coordinates);
}

static bool search_curve(Finder *finder, const Curve *curve, Formula formula, const Key *key)
{
    Planes *planes = &finder->planes;
    set_box(finder, &finder->domain->outline);
    planes->lower[0] = is_arc(curve) ? CIRCLE_START : 0;
    planes->upper[0] = planes->lower[0] + 1;
    planes->lower[1] = planes->upper[1] = 0;
    planes->tolerance /= curve_length(curve);
    int first = finder->parts.count;
    if (!search(finder, &(Switches){0}, along_curve(finder->problem->formulas, curve, formula),
                key))
        return false;
    Point chord = minus(curve->end, curve->start);
    for (int i = first; i < finder->parts.count; i++) {
        Border *border = &finder->parts.items[i];
        Point point = curve_point(curve, border->from[0]);
        border->from[0] = border->to[0] = point.x;
        border->from[1] = border->to[1] = point.y;
        border->axis = fabs(chord.y) > fabs(chord.x);
    }
    return true;
}

static bool search_side(Finder *finder, int shape_index, int side, int k)
{
    const Problem *problem = finder->problem;
    const Shape *shape = domain_shape(finder->domain, shape_index);
    const Key *key = &problem->equation->boundary_keys[k];
    Formula formula = formula_of(
        problem, &problem->sides[domain_side_of(finder->domain, shape_index, side)].data[k]);
    if (!formula_has_branches(problem->formulas, formula))
        return true;
    int first = finder->parts.count;
    Curve curve = finder->domain->dimension == 2 ? shape_side(shape, side) : (Curve){0};
    bool sound = finder->domain->dimension == 2 ? search_curve(finder, &curve, formula, key)
                                                : search_face(finder, shape, side, formula, key);
    for (int i = first; i < finder->parts.count; i++)
        finder->parts.items[i].is_on_side = true;
    return sound;
}

static bool search_all(Finder *finder, Borders *borders)
{
    const Domain *domain = finder->domain;
    const Equation *equation = finder->problem->equation;
    bool sound = true;
    for (int k = 0; k < stated_key_count(equation); k++)
        for (int region = 0; region <= domain->region_count; region++)
            for (int c = 0; sound && c < (equation->keys[k].is_vector ? domain->dimension : 1); c++)
                sound = search_material(finder, borders, region, k, c);
    for (int i = 0; i <= domain->hole_count; i++)
        for (int side = 0; side < shape_side_count(domain_shape(domain, i), domain->dimension);
             side++)
            for (int k = 0; sound && k < equation->boundary_key_count; k++)
                sound = search_side(finder, i, side, k);
    return sound;
}

static bool is_on_face(const Shape *box, int face, const double *point, double tolerance)
{
    double level = face % 2 ? box->upper[face / 2] : box->lower[face / 2];
    return fabs(point[face / 2] - level) <= tolerance && shape_depth(box, 3, point) >= -tolerance;
}

static bool is_on_shape_side(const Domain *domain, const Shape *shape, int side,
                             const Border *border)
{
    double tolerance = domain_tolerance(domain);
    if (domain->dimension == 3)
        return side / 2 == border->axis && is_on_face(shape, side, border->from, tolerance) &&
               is_on_face(shape, side, border->to, tolerance);
    Curve curve = shape_side(shape, side), own = border_curve(border);
    return (border->is_on_side || !is_arc(&curve)) &&
           curve_distance(&curve, own.start) <= tolerance &&
           curve_distance(&curve, own.end) <= tolerance;
}

/* A side's own border is marked only by a region that reaches it. */
static bool is_drawn_by_shapes(const Domain *domain, const Border *border)
{
    for (int i = border->is_on_side ? 1 + domain->hole_count : 0; i < domain_shape_count(domain);
         i++) {
        const Shape *shape = domain_shape(domain, i);
        for (int side = 0; side < shape_side_count(shape, domain->dimension); side++) {
            if (!is_on_shape_side(domain, shape, side, border))
                continue;
            if (!border->is_on_side || domain->dimension == 3 || shape->kind == SHAPE_DISK)
                return true;
            Curve curve = shape_side(shape, side);
            Point point = border_curve(border).start;
            if (fmin(distance(point, curve.start), distance(point, curve.end)) <=
                domain_tolerance(domain))
                return true;
        }
    }
    return false;
}

bool borders_find(Borders *borders, const Problem *problem, Arena *arena, Error *error)
{
    const Domain *domain = &problem->domain;
    *borders = (Borders){.is_complete = true};
    if (domain->mesh)
        return true;
    Arena scratch = {0};
    Finder *finder = arena_reserve(&scratch, 1, sizeof(Finder));
    borders->patchworks =
        ARENA_NEW(arena, Patchwork,
                  area(domain->region_count + 1, problem->equation->key_count * domain->dimension));
    bool sound = finder && borders->patchworks;
    if (sound) {
        finder->problem = problem;
        finder->domain = domain;
        finder->arena = arena;
        finder->planes.effort = 0;
        finder->parts.count = 0;
        finder->parts.is_full = false;
        sound = search_all(finder, borders) &&
                (borders->items = ARENA_NEW(arena, Border, finder->parts.count + 1));
        borders->is_complete = !finder->parts.is_full;
    }
    for (int i = 0; sound && i < finder->parts.count; i++)
        if (!is_drawn_by_shapes(domain, &finder->parts.items[i]))
            borders->items[borders->count++] = finder->parts.items[i];
    arena_free(&scratch);
    return (sound || RAISE_NO_MEMORY(error)) &&
           formula_pool_check(problem->formulas, (Place){.source = problem->path}, error);
}
