/* A formula's zeros are planes if it is affine, a function of one affine formula (a ridge), or a
 * product of such. */
#include "formula/zeros.h"

#include <math.h>

#include "base/order.h"
#include "formula/pool.h"
#include "formula/walk.h"

enum { SAMPLES = 1021, MOST_ROOTS = 256, MOST_FACTORS = 64, DEEPEST_DERIVATIVE = 2 };
static const double PARALLEL = 1e-14, MOST_EFFORT = 1e8;

typedef enum { CONSTANT, AFFINE, RIDGE, GENERAL } Kind;

/* An affine formula is slope . point + constant. A ridge varies along `slope` alone. */
typedef struct {
    Kind kind;
    double slope[MAX_DIMENSION], constant;
} Variation;

int plane_axis(const Plane *plane)
{
    int axis = -1, count = 0;
    for (int a = 0; a < MAX_DIMENSION; a++)
        if (plane->normal[a] != 0) {
            axis = a;
            count++;
        }
    return count == 1 ? axis : -1;
}

double plane_height(const Plane *plane, const double *point)
{
    double height = -plane->offset;
    for (int a = 0; a < MAX_DIMENSION; a++)
        height += plane->normal[a] * point[a];
    return height;
}

/* The first of those that differ by rounding. */
static int steepest_axis(const double *slope)
{
    int steepest = 0;
    for (int a = 1; a < MAX_DIMENSION; a++)
        if (fabs(slope[a]) > (1 + PARALLEL) * fabs(slope[steepest]))
            steepest = a;
    return steepest;
}

static Plane zero_plane(const Variation *variation)
{
    double largest = variation->slope[steepest_axis(variation->slope)];
    Plane plane = {.offset = -variation->constant / largest};
    for (int a = 0; a < MAX_DIMENSION; a++) {
        double component = variation->slope[a] / largest;
        plane.normal[a] = fabs(component) > PARALLEL ? component : 0;
    }
    return plane;
}

static bool are_parallel(Plane a, Plane b)
{
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        if (!(fabs(a.normal[axis] - b.normal[axis]) <= PARALLEL))
            return false;
    return true;
}

/* factor * a + b, for those that are affine or constant. */
static Variation combined(double factor, const Variation *a, const Variation *b)
{
    Variation sum = {CONSTANT, .constant = factor * a->constant + b->constant};
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        sum.slope[axis] = factor * a->slope[axis] + b->slope[axis];
        if (sum.slope[axis] != 0)
            sum.kind = AFFINE;
    }
    return sum;
}

static Variation variation_of(const Stop *stop, const Variation *earlier)
{
    const Variation none = {CONSTANT, .constant = 0};
    if (stop->operation == OP_NUMBER)
        return (Variation){CONSTANT, .constant = stop->value};
    if (stop->operation == OP_VARIABLE && stop->value < VARIABLE_NX) {
        Variation coordinate = {.kind = AFFINE};
        coordinate.slope[(int)stop->value] = 1;
        return coordinate;
    }
    int arity = operation_arity(stop->operation);
    const Variation *a = &earlier[stop->operands[0]];
    const Variation *b = arity == 2 ? &earlier[stop->operands[1]] : &none;
    if (arity == 0 || a->kind == GENERAL || b->kind == GENERAL)
        return (Variation){.kind = GENERAL};
    if (a->kind == CONSTANT && b->kind == CONSTANT)
        return (Variation){
            CONSTANT, .constant = operation_value(stop->operation, a->constant, b->constant, 0)};
    if (a->kind != RIDGE && b->kind != RIDGE) {
        if (stop->operation == OP_ADD)
            return combined(1, a, b);
        if (stop->operation == OP_MULTIPLY && a->kind == CONSTANT)
            return combined(a->constant, b, &none);
        if (stop->operation == OP_DIVIDE && b->kind == CONSTANT)
            return combined(1 / b->constant, a, &none);
    }
    Variation ridge = a->kind == CONSTANT ? *b : *a;
    ridge.kind =
        b->kind == CONSTANT || are_parallel(zero_plane(&ridge), zero_plane(b)) ? RIDGE : GENERAL;
    return ridge;
}

/* The offsets between which planes with this normal cut the box. */
static void find_offsets(const Planes *planes, const double *normal, double offsets[2])
{
    offsets[0] = offsets[1] = 0;
    for (int a = 0; a < MAX_DIMENSION; a++) {
        offsets[0] += fmin(normal[a] * planes->lower[a], normal[a] * planes->upper[a]);
        offsets[1] += fmax(normal[a] * planes->lower[a], normal[a] * planes->upper[a]);
    }
}

static bool add_plane(Planes *planes, Plane plane)
{
    double offsets[2];
    find_offsets(planes, plane.normal, offsets);
    if (plane.offset <= offsets[0] + planes->tolerance ||
        plane.offset >= offsets[1] - planes->tolerance)
        return true;
    planes->effort += planes->count;
    for (const Plane *known = planes->items; known < planes->items + planes->count; known++)
        if (fabs(known->offset - plane.offset) <= planes->tolerance && are_parallel(*known, plane))
            return true;
    if (planes->count == MAX_PLANES || !isfinite(plane.offset) ||
        (!planes->may_be_oblique && plane_axis(&plane) < 0))
        return false;
    planes->items[planes->count++] = plane;
    return true;
}

/* A ridge along its steepest axis, where the coordinate is the plane's offset. */
typedef struct {
    int axis;
    double *samples; /* ascending */
    int sample_count;
} Profile;

static bool is_positive_at(const Walk *walk, int axis, double offset)
{
    double point[MAX_DIMENSION] = {0};
    point[axis] = offset;
    return walk_evaluate(walk, point) > 0;
}

/* Between the samples. Returns how many there are, up to MOST_ROOTS. */
static int find_roots(const Profile *profile, const Walk *walk, double *roots)
{
    int count = 0;
    bool before = is_positive_at(walk, profile->axis, profile->samples[0]);
    for (int i = 1; i < profile->sample_count && count < MOST_ROOTS; i++) {
        double ends[2] = {profile->samples[i - 1], profile->samples[i]};
        if (is_positive_at(walk, profile->axis, ends[1]) == before)
            continue;
        for (int step = 0; step < 64; step++) {
            double middle = (ends[0] + ends[1]) / 2;
            ends[is_positive_at(walk, profile->axis, middle) != before] = middle;
        }
        roots[count++] = ends[before];
        before = !before;
    }
    return count;
}

/* Two roots may hide between even samples, but an extreme lies between them. So the samples take
 * in the roots of the derivatives, and the zeros of the affine parts, around which a bump is drawn.
 */
static bool add_ridge_zeros(Planes *planes, FormulaPool *pool, const Walk *walk,
                            const Variation *variations, Arena *scratch)
{
    Plane plane = zero_plane(&variations[walk->count - 1]);
    double offsets[2], roots[MOST_ROOTS];
    find_offsets(planes, plane.normal, offsets);
    Profile profile = {steepest_axis(plane.normal),
                       .samples =
                           ARENA_NEW(scratch, double,
                                     SAMPLES + 1 + walk->count + DEEPEST_DERIVATIVE * MOST_ROOTS)};
    if (!profile.samples)
        return false;
    for (int i = 0; i <= SAMPLES; i++)
        profile.samples[profile.sample_count++] =
            offsets[0] + (offsets[1] - offsets[0]) * i / SAMPLES;
    for (int i = 0; i < walk->count; i++) {
        double offset = variations[i].kind == AFFINE ? zero_plane(&variations[i]).offset : NAN;
        if (offset > offsets[0] && offset < offsets[1])
            profile.samples[profile.sample_count++] = offset;
    }
    int count = 0;
    for (int order = DEEPEST_DERIVATIVE; order >= 0; order--) {
        Formula derivative = walk->stops[walk->count - 1].formula;
        for (int i = 0; i < order; i++)
            derivative = formula_derivative(pool, derivative, profile.axis);
        while (count > 0)
            profile.samples[profile.sample_count++] = roots[--count];
        qsort(profile.samples, (size_t)profile.sample_count, sizeof(double), compare_doubles);
        Walk own;
        if (!walk_create(&own, pool, derivative, scratch))
            return false;
        count = find_roots(&profile, &own, roots);
        planes->effort += (double)own.count * (profile.sample_count + 64 * count);
    }
    bool added = count < MOST_ROOTS;
    for (int i = 0; added && i < count; i++) {
        plane.offset = roots[i];
        added = add_plane(planes, plane);
    }
    return added;
}

static bool add_factor_zeros(Planes *planes, FormulaPool *pool, Formula formula, Arena *scratch)
{
    Walk walk;
    Variation *variations = walk_create(&walk, pool, formula, scratch)
                                ? ARENA_NEW(scratch, Variation, walk.count)
                                : NULL;
    if (!variations)
        return false;
    planes->effort += 100.0 * walk.count;
    for (int i = 0; i < walk.count; i++)
        variations[i] = variation_of(&walk.stops[i], variations);
    const Variation *whole = &variations[walk.count - 1];
    if (whole->kind == AFFINE)
        return add_plane(planes, zero_plane(whole));
    if (whole->kind == RIDGE)
        return add_ridge_zeros(planes, pool, &walk, variations, scratch);
    return whole->kind == CONSTANT;
}

bool planes_add_zeros(Planes *planes, FormulaPool *pool, Formula formula)
{
    Arena scratch = {0};
    Formula factors[MOST_FACTORS + 1] = {formula};
    bool added = true;
    for (int i = 0, count = 1; added && i < count; i++) {
        Node node = pool->nodes[factors[i]];
        if ((node.operation == OP_MULTIPLY || node.operation == OP_DIVIDE) &&
            count < MOST_FACTORS) {
            factors[count++] = node.operands[0];
            factors[count++] = node.operands[1];
        } else if (node.operation != OP_NUMBER) {
            arena_reset(&scratch);
            added = planes->effort < MOST_EFFORT &&
                    add_factor_zeros(planes, pool, factors[i], &scratch);
        }
    }
    arena_free(&scratch);
    return added;
}
