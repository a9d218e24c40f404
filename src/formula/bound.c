#include "formula/bound.h"

/* How far the argument of a sine or an exponential may move within the reach. */
static const double LONGEST_PHASE = 4;
/* A product that moves by more than this times its size is a power high enough to be a peak. */
static const double LARGEST_GROWTH = 1e4;
/* The terms of a long sum, such as a random field, do not all move the same way: it moves by at
 * most this times the root of their squares. That is certain up to four terms. */
static const double CONCERT = 2;

Bound bound_constant(double value)
{
    return (Bound){.range = isnan(value) ? EVERYTHING : interval_at(value), .centre = value};
}

unsigned leading_axes(const double sizes[MAX_DIMENSION])
{
    double largest = greater(greater(sizes[0], sizes[1]), sizes[2]);
    unsigned axes = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        axes |= (unsigned)(sizes[axis] > 0 && sizes[axis] >= largest / 2) << axis;
    return axes;
}

static unsigned steepest_axes(const Bound *a)
{
    return leading_axes((double[]){interval_most(a->slope[0]), interval_most(a->slope[1]),
                                   interval_most(a->slope[2])});
}

static double movement(const Bound *a)
{
    double sum = a->drift + a->bend;
    return a->scatter > 0 ? lesser(sum, CONCERT * sqrt(a->scatter)) : sum;
}

static void make_rough(Bound *f, unsigned axes)
{
    f->drift = f->bend = f->scatter = 0;
    f->rough = interval_width(f->range);
    f->rough_axes = axes;
}

/* The slopes know of terms that cancel, which the range and the drift do not. */
static Bound tightened(Bound f, const double *reach)
{
    double spread = 0, drift = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        spread += interval_most(f.slope[axis]);
        drift += times(reach[axis], interval_most(f.slope[axis]));
    }
    if (!f.jumps && isfinite(f.centre))
        f.range = interval_within(f.range, (Interval){f.centre - spread, f.centre + spread});
    if (f.range.low == f.range.high)
        return bound_constant(f.range.low);
    f.drift = lesser(f.drift, drift);
    if (f.rough > 0 && f.rough >= interval_width(f.range))
        make_rough(&f, f.rough_axes);
    return f;
}

Bound bound_variable(const Bound *given, const double *reach)
{
    Bound f = *given;
    f.drift = INFINITY;
    return tightened(f, reach);
}

/* Of f(a, b), if its derivatives by a and by b are within these. The rest is left to the caller. */
static Bound chained(Interval by_a, const Bound *a, Interval by_b, const Bound *b)
{
    double left = interval_most(by_a), right = interval_most(by_b);
    double rough_a = times(left, a->rough), rough_b = times(right, b->rough);
    Bound f = {.drift = times(left, a->drift) + times(right, b->drift),
               .bend = times(left, a->bend) + times(right, b->bend),
               .rough = rough_a + rough_b,
               .rough_axes = rough_a >= rough_b ? a->rough_axes : b->rough_axes,
               .is_cut = a->is_cut || b->is_cut,
               .jumps = a->jumps || b->jumps};
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        f.slope[axis] = interval_add(interval_multiply(by_a, a->slope[axis]),
                                     interval_multiply(by_b, b->slope[axis]));
    return f;
}

static double scatter_of(const Bound *a)
{
    return a->scatter > 0 ? a->scatter : (a->drift + a->bend) * (a->drift + a->bend);
}

/* a + sign b */
static Bound sum(const Bound *a, double sign, const Bound *b)
{
    Bound f = chained(interval_at(1), a, interval_at(sign), b);
    f.range = interval_add(a->range, interval_scale(sign, b->range));
    f.centre = a->centre + sign * b->centre;
    f.scatter = scatter_of(a) + scatter_of(b);
    return f;
}

static Bound product(const Bound *a, const Bound *b)
{
    Bound f = chained(b->range, a, a->range, b);
    f.range = a == b ? interval_square(a->range) : interval_multiply(a->range, b->range);
    f.centre = a->centre * b->centre;
    f.bend += times(movement(a), movement(b));
    if (interval_width(a->range) == 0)
        f.scatter = times(a->centre * a->centre, b->scatter);
    else if (f.bend > LARGEST_GROWTH * interval_most(f.range))
        make_rough(&f, steepest_axes(&f));
    return f;
}

/* A function of one variable, over the range of its argument. */
typedef struct {
    Interval range, slope;
    double curvature; /* the most that its second derivative is */
    double leeway;    /* how far the argument may move while the function stays gentle */
} Course;

static Course power_course(Interval a, double exponent)
{
    bool is_polynomial = exponent > 0 && exponent == rint(exponent);
    double base = is_polynomial ? interval_most(a) : interval_least(a);
    return (Course){
        interval_power(a, exponent), interval_scale(exponent, interval_power(a, exponent - 1)),
        fabs(exponent * (exponent - 1)) * interval_most(interval_power(a, exponent - 2)),
        base * lesser(1, LONGEST_PHASE / fabs(exponent))};
}

static Course reciprocal_course(Interval a)
{
    Interval f = interval_reciprocal(a);
    double most = interval_most(f);
    return (Course){f, interval_scale(-1, interval_square(f)), 2 * most * most * most,
                    interval_least(a)};
}

static Interval one_plus(double sign, Interval a)
{
    return interval_add(interval_at(1), interval_scale(sign, a));
}

static Course function_course(Operation operation, Interval a)
{
    Interval f = interval_function(operation, a), slope;
    double least = interval_least(a), most = interval_most(a);
    switch (operation) {
    case OP_SIN:
        return (Course){f, interval_function(OP_COS, a), 1, LONGEST_PHASE};
    case OP_COS:
        return (Course){f, interval_scale(-1, interval_function(OP_SIN, a)), 1, LONGEST_PHASE};
    case OP_SINH:
    case OP_COSH:
        slope = interval_function(operation == OP_SINH ? OP_COSH : OP_SINH, a);
        return (Course){f, slope, cosh(most), LONGEST_PHASE};
    case OP_EXP:
        return (Course){f, f, f.high, LONGEST_PHASE};
    case OP_TAN:
        slope = one_plus(1, interval_square(f));
        return (Course){f, slope, 2 * slope.high * sqrt(slope.high), atan(1 / interval_most(f))};
    case OP_TANH:
        slope = interval_square((Interval){1 / cosh(most), 1 / cosh(least)});
        return (Course){f, slope, 2 * slope.high, lesser(hypot(least, 1.2), LONGEST_PHASE / 2)};
    case OP_ERF:
        slope = interval_scale(M_2_SQRTPI, (Interval){exp(-most * most), exp(-least * least)});
        return (Course){f, slope, times(2 * most + 1, slope.high), LONGEST_PHASE / (2 * most + 1)};
    case OP_ATAN:
        slope = interval_reciprocal(one_plus(1, interval_square(a)));
        return (Course){f, slope, 2 * slope.high * sqrt(slope.high), hypot(least, 0.8)};
    case OP_ASIN:
    case OP_ACOS:
        slope = interval_power(one_plus(-1, interval_square(a)), -0.5);
        return (Course){f, interval_scale(operation == OP_ASIN ? 1 : -1, slope), pow(slope.high, 3),
                        1 - most};
    case OP_LOG:
        slope = interval_reciprocal(interval_within((Interval){0, INFINITY}, a));
        return (Course){f, slope, slope.high * slope.high, a.low};
    default:
        slope = interval_scale(0.5, interval_reciprocal(f));
        return (Course){f, slope, slope.high / (2 * a.low), a.low};
    }
}

static Bound composed(Course course, double centre, const Bound *a)
{
    static const Bound nothing;
    Bound f = chained(course.slope, a, interval_at(0), &nothing);
    f.range = course.range;
    f.centre = centre;
    double moved = movement(a);
    if (moved < course.leeway) {
        /* The higher orders add up like a geometric series. */
        f.bend += times(course.curvature, moved * moved) / (2 - 1.5 * moved / course.leeway);
        if (isfinite(f.drift + f.bend))
            return f;
    }
    if (moved > 0 || a->rough > 0)
        make_rough(&f, a->rough > moved ? a->rough_axes : steepest_axes(a));
    return f;
}

static Bound function(Operation operation, const Bound *a)
{
    return composed(function_course(operation, a->range),
                    operation_value(operation, a->centre, 0, 0), a);
}

static Bound quotient(const Bound *a, const Bound *b)
{
    Bound reciprocal = composed(reciprocal_course(b->range), 1 / b->centre, b);
    return product(&reciprocal, a);
}

static Bound power(const Bound *a, const Bound *b)
{
    if (interval_width(b->range) == 0)
        return composed(power_course(a->range, b->centre), pow(a->centre, b->centre), a);
    Bound logarithm = function(OP_LOG, a), exponent = product(&logarithm, b);
    Bound f = function(OP_EXP, &exponent);
    /* An exponent that jumps between whole numbers allows a negative base. */
    if (a->range.low < 0 && b->is_cut) {
        f.range = f.slope[0] = f.slope[1] = f.slope[2] = EVERYTHING;
        make_rough(&f, steepest_axes(a));
    }
    return f;
}

static Interval distances(const Bound *a, const Bound *b)
{
    return (Interval){hypot(interval_least(a->range), interval_least(b->range)),
                      hypot(interval_most(a->range), interval_most(b->range))};
}

/* A distance or an angle is gentle while the point (a, b) cannot reach the origin. */
static Bound around_origin(Bound f, const Bound *a, const Bound *b, double radius, double slope)
{
    double moved = hypot(movement(a), movement(b));
    if (moved < radius)
        f.bend += slope * moved * moved / (2 * radius - 1.5 * moved);
    else
        make_rough(&f, steepest_axes(a) | steepest_axes(b));
    return f;
}

static Interval cosines(const Bound *a, Interval radii)
{
    return interval_within((Interval){-1, 1},
                           interval_multiply(a->range, interval_reciprocal(radii)));
}

static Bound distance(const Bound *a, const Bound *b)
{
    Interval radii = distances(a, b);
    Bound f = chained(cosines(a, radii), a, cosines(b, radii), b);
    f.range = radii;
    f.centre = hypot(a->centre, b->centre);
    return around_origin(f, a, b, radii.low, 1);
}

static bool changes_sign(const Bound *a)
{
    return a->range.low < 0 && a->range.high > 0;
}

static Bound angle(const Bound *y, const Bound *x, Choice *choice)
{
    Interval radii = distances(y, x), inverse = interval_reciprocal(interval_square(radii));
    Bound f = chained(interval_multiply(x->range, inverse), y,
                      interval_scale(-1, interval_multiply(y->range, inverse)), x);
    f.range = interval_atan2(y->range, x->range);
    f.centre = atan2(y->centre, x->centre);
    choice->switches = changes_sign(y) && x->range.low < 0;
    f.is_cut |= choice->switches;
    f.jumps |= choice->switches || radii.low == 0 || (y->is_cut && x->range.low < 0);
    return around_origin(f, y, x, radii.low, 1 / radii.low);
}

static Bound either(const Bound *a, const Bound *b, double centre, bool jumps)
{
    Bound f = {.range = interval_hull(a->range, b->range),
               .centre = centre,
               .drift = greater(a->drift, b->drift),
               .bend = greater(a->bend, b->bend),
               .rough = greater(a->rough, b->rough),
               .rough_axes = a->rough >= b->rough ? a->rough_axes : b->rough_axes,
               .is_cut = true,
               .jumps = jumps || a->jumps || b->jumps};
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        f.slope[axis] = interval_hull(a->slope[axis], b->slope[axis]);
    return f;
}

static bool tests_first_operand(Operation operation)
{
    return operation_arity(operation) == 1 || operation == OP_ATAN2;
}

Bound bound_test(Operation operation, const Bound *const *operands, const double *reach)
{
    return tests_first_operand(operation) ? *operands[0]
                                          : tightened(sum(operands[1], -1, operands[0]), reach);
}

double test_value(Operation operation, double a, double b)
{
    return tests_first_operand(operation) ? a : b - a;
}

/* Otherwise it is 0 at single points or lines, which count for nothing. */
static bool may_rest_at_zero(const Bound *a)
{
    return interval_least(a->range) == 0 && (a->is_cut || interval_width(a->range) == 0);
}

static Bound comparison(Operation operation, const Bound *test, double centre, Choice *choice)
{
    bool is_order = operation != OP_EQUAL && operation != OP_NOT_EQUAL;
    bool if_positive = operation != OP_EQUAL, if_negative = operation == OP_NOT_EQUAL;
    bool if_zero = operation == OP_LESS_EQUAL || operation == OP_EQUAL;
    bool occurs[2] = {false, false};
    occurs[if_positive] |= test->range.high > 0;
    occurs[if_negative] |= test->range.low < 0;
    occurs[if_zero] |= may_rest_at_zero(test);
    if (!occurs[0] || !occurs[1])
        return bound_constant(occurs[1]);
    choice->switches = is_order && changes_sign(test) && steepest_axes(test) != 0;
    return (Bound){.range = {0, 1}, .centre = centre, .is_cut = true, .jumps = true};
}

static Bound taking(int operand, const Bound *const *operands, Choice *choice)
{
    choice->taken = operand;
    return *operands[operand];
}

static Bound absolute(const Bound *a, Choice *choice)
{
    Bound minus = bound_constant(-1), negated = product(&minus, a);
    choice->switches = changes_sign(a);
    if (!choice->switches)
        return a->range.low >= 0 ? *a : negated;
    Bound f = either(a, &negated, fabs(a->centre), false);
    f.range.low = 0;
    return f;
}

static Bound extreme(Operation operation, const Bound *const *operands, const Bound *test,
                     double centre, Choice *choice)
{
    choice->switches = changes_sign(test);
    if (!choice->switches)
        return taking((test->range.low >= 0) == (operation == OP_MAX), operands, choice);
    Interval a = operands[0]->range, b = operands[1]->range;
    Bound f = either(operands[0], operands[1], centre, false);
    if (operation == OP_MAX)
        f.range.low = greater(a.low, b.low);
    else
        f.range.high = lesser(a.high, b.high);
    return f;
}

static Bound branch(Operation operation, const Bound *const *operands, const double *reach,
                    Choice *choice)
{
    const Bound *a = operands[0];
    double centre = operation_value(operation, a->centre, operands[1]->centre, operands[2]->centre);
    if (operation == OP_IF)
        return !may_rest_at_zero(a)           ? taking(1, operands, choice)
               : interval_most(a->range) == 0 ? taking(2, operands, choice)
                                              : either(operands[1], operands[2], centre, true);
    Bound test = bound_test(operation, operands, reach);
    return operation == OP_MIN || operation == OP_MAX
               ? extreme(operation, operands, &test, centre, choice)
               : comparison(operation, &test, centre, choice);
}

static Bound apply(Operation operation, const Bound *const *operands, const double *reach,
                   Choice *choice)
{
    const Bound *a = operands[0], *b = operands[1];
    switch (operation) {
    case OP_ADD:
        return sum(a, 1, b);
    case OP_MULTIPLY:
        return product(a, b);
    case OP_DIVIDE:
        return quotient(a, b);
    case OP_POWER:
        return power(a, b);
    case OP_HYPOT:
        return distance(a, b);
    case OP_ATAN2:
        return angle(a, b, choice);
    case OP_ABS:
        return absolute(a, choice);
    default:
        return operation <= OP_SQRT ? function(operation, a)
                                    : branch(operation, operands, reach, choice);
    }
}

Bound bound_operation(Operation operation, const Bound *const *operands, const double *reach,
                      Choice *choice)
{
    *choice = (Choice){.taken = NO_OPERAND};
    return tightened(apply(operation, operands, reach, choice), reach);
}
