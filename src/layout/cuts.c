#include "layout/cuts.h"

#include <float.h>
#include <string.h>

/* A test whose slope along an axis varies more than this may turn back soon beyond the tile. */
static const double STEADY_SLOPE = 0.6;
static const double NOISE = 1e-12;

typedef struct {
    int count;
    SwitchTrace traces[MOST_TRACES];
    Bound tests[MOST_TRACES];
} Pending;

static double spread(const Bound *test)
{
    return interval_most(test->slope[0]) + interval_most(test->slope[1]) +
           interval_most(test->slope[2]);
}

static bool ignores(const Bound *test, int axis)
{
    double slope = interval_most(test->slope[axis]);
    return slope == 0 || (isfinite(spread(test)) && slope <= NOISE * spread(test));
}

static bool is_steady(const Bound *test, int axis)
{
    Interval slope = test->slope[axis];
    return interval_least(slope) > STEADY_SLOPE * interval_most(slope) &&
           test->rough <= NOISE * interval_least(slope);
}

/* As a function and its derivative have. */
static bool is_same_test(const Bound *a, const Bound *b)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        bool is_same = a->centre == sign * b->centre;
        for (int axis = 0; axis < MAX_DIMENSION; axis++) {
            Interval slope = interval_scale(sign, b->slope[axis]);
            is_same &= a->slope[axis].low == slope.low && a->slope[axis].high == slope.high;
        }
        if (is_same)
            return true;
    }
    return false;
}

/* Where both are 0, so is the combination of them that hardly changes along the axis. */
static bool may_cross(const Bound *a, const Bound *b, int axis)
{
    double ratio =
        (a->slope[axis].low + a->slope[axis].high) / (b->slope[axis].low + b->slope[axis].high);
    double change = 0;
    for (int i = 0; i < MAX_DIMENSION; i++)
        change += interval_most(interval_add(a->slope[i], interval_scale(-ratio, b->slope[i])));
    return change > NOISE * spread(a) && !(fabs(a->centre - ratio * b->centre) > change);
}

static bool add_pending(Pending *pending, SwitchTrace trace, const Bound *test)
{
    for (int i = 0; i < pending->count; i++)
        if (is_same_test(&pending->tests[i], test))
            return true;
    if (pending->count == MOST_TRACES)
        return false;
    pending->traces[pending->count] = trace;
    pending->tests[pending->count++] = *test;
    return true;
}

static bool suits(const Pending *pending, int axis)
{
    int crossing = 0;
    for (int i = 0; i < pending->count; i++) {
        const Bound *test = &pending->tests[i];
        if (ignores(test, axis))
            continue;
        if (!is_steady(test, axis))
            return false;
        for (int j = 0; j < i; j++)
            if (pending->traces[j].which != pending->traces[i].which &&
                !ignores(&pending->tests[j], axis) && may_cross(test, &pending->tests[j], axis))
                return false;
        crossing++;
    }
    return crossing > 0 || pending->count == 0;
}

static bool add_trace(const Cutter *cutter, Tile tile, SwitchTrace trace, Pending *outer)
{
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        if (trace.side[axis])
            tile.along[axis] =
                interval_at(trace.side[axis] < 0 ? tile.along[axis].low : tile.along[axis].high);
    Box box = sheet_box(cutter->sheet, &tile, cutter->reach);
    Bound test;
    survey_box(cutter->spare, &box);
    /* A face that lies on the switch sees only rounding. */
    Bound whole;
    survey_test(cutter->survey, trace.which, &whole);
    return !survey_test(cutter->spare, trace.which, &test) ||
           spread(&test) <= NOISE * spread(&whole) || add_pending(outer, trace, &test);
}

/* Gives the axis at `depth` its switches, and leaves the rest and their traces to the outer ones.
 */
static bool take_axis(const Cutter *cutter, const Tile *tile, const Pending *pending, int depth,
                      Cuts *cuts, Pending *outer)
{
    int axis = cuts->axis[depth];
    bool fits = true, is_outermost = depth == cutter->sheet->chart.dimension - 1;
    cuts->count[depth] = outer->count = 0;
    for (int i = 0; fits && i < pending->count; i++) {
        SwitchTrace trace = pending->traces[i];
        if (ignores(&pending->tests[i], axis)) {
            fits = add_pending(outer, trace, &pending->tests[i]);
            continue;
        }
        cuts->traces[depth][cuts->count[depth]++] = trace;
        for (int side = -1; fits && !is_outermost && side <= 1; side += 2) {
            trace.side[axis] = side;
            fits = add_trace(cutter, *tile, trace, outer);
        }
    }
    return fits;
}

/* The outermost axis needs no more than one root of each test. */
static bool is_monotone(const Pending *pending, int axis)
{
    for (int i = 0; i < pending->count; i++) {
        const Bound *test = &pending->tests[i];
        if (!ignores(test, axis) && test->slope[axis].low < 0 && test->slope[axis].high > 0)
            return false;
    }
    return true;
}

static bool nest(const Cutter *cutter, const Tile *tile, const Pending *pending, int depth,
                 unsigned used, Cuts *cuts)
{
    int dimension = cutter->sheet->chart.dimension;
    for (int axis = 0; axis < dimension && depth < dimension; axis++) {
        Pending outer;
        cuts->axis[depth] = axis;
        if (!(used >> axis & 1) &&
            (depth == dimension - 1 ? is_monotone(pending, axis) : suits(pending, axis)) &&
            take_axis(cutter, tile, pending, depth, cuts, &outer) &&
            nest(cutter, tile, &outer, depth + 1, used | 1U << axis, cuts))
            return true;
    }
    return depth == dimension;
}

/* Cuts only the innermost axis, which is the steepest. */
static unsigned make_shift(const Pending *pending, int dimension, Cuts *cuts)
{
    double slopes[MAX_DIMENSION] = {0};
    unsigned axes = 0;
    for (const Bound *test = pending->tests; test < pending->tests + pending->count; test++) {
        double bends[MAX_DIMENSION], own[MAX_DIMENSION];
        for (int axis = 0; axis < MAX_DIMENSION; axis++) {
            bends[axis] = interval_width(test->slope[axis]);
            own[axis] = interval_most(test->slope[axis]);
            slopes[axis] += isfinite(spread(test)) ? own[axis] / spread(test) : 0;
        }
        axes |= leading_axes(bends) | leading_axes(own);
    }
    int steepest = 0;
    for (int axis = 1; axis < dimension; axis++)
        steepest = slopes[axis] > slopes[steepest] ? axis : steepest;
    for (int depth = 0; depth < dimension; depth++) {
        cuts->axis[depth] = (steepest + depth) % dimension;
        cuts->count[depth] = depth == 0 ? pending->count : 0;
    }
    memcpy(cuts->traces[0], pending->traces, (size_t)pending->count * sizeof(SwitchTrace));
    return axes ? axes : (1U << dimension) - 1;
}

unsigned cuts_plan(const Cutter *cutter, const Tile *tile, Cuts *cuts)
{
    int switches[MOST_CUTS], count = survey_switches(cutter->survey, switches, MOST_CUTS);
    Pending pending;
    pending.count = 0;
    bool fits = count <= MOST_CUTS;
    for (int i = 0; i < min_int(count, MOST_CUTS); i++) {
        Bound test;
        survey_test(cutter->survey, switches[i], &test);
        fits &= add_pending(&pending, (SwitchTrace){.which = switches[i]}, &test);
    }
    if (fits && nest(cutter, tile, &pending, 0, 0, cuts))
        return 0;
    return make_shift(&pending, cutter->sheet->chart.dimension, cuts);
}

/* One test along a line of the chart. */
typedef struct {
    const Cutter *cutter;
    int which, axis;
    double t[MAX_DIMENSION];
} Probe;

static double probe_at(Probe *probe, double t)
{
    double variables[VARIABLE_COUNT];
    probe->t[probe->axis] = t;
    sheet_place(probe->cutter->sheet, probe->t, variables);
    return survey_test_at(probe->cutter->survey, probe->which, variables);
}

/* By false position, in the Illinois variant. NaN if the ends have one sign. */
static double find_root(Probe *probe, double a, double b)
{
    enum { MOST_STEPS = 60 };
    double margin = probe->cutter->sheet->rounding[probe->axis];
    if (b - a <= 2 * margin)
        return NAN;
    a += margin;
    b -= margin;
    double at_a = probe_at(probe, a), at_b = probe_at(probe, b);
    if (!((at_a < 0 && at_b > 0) || (at_a > 0 && at_b < 0)))
        return NAN;
    for (int step = 0; step < MOST_STEPS; step++) {
        double t = b - (b - a) * (at_b / (at_b - at_a));
        if (!isfinite(at_a - at_b))
            t = (a + b) / 2;
        else if (step > 0 && fabs(t - b) <= margin / 16 + DBL_EPSILON)
            return t;
        double value = probe_at(probe, t);
        if ((value < 0) == (at_b < 0)) {
            at_a /= 2;
        } else {
            a = b;
            at_a = at_b;
        }
        b = t;
        at_b = value;
    }
    return b;
}

int cuts_find(const Cutter *cutter, const Tile *tile, const Cuts *cuts, int depth, const double *t,
              double ends[MOST_CUTS + 2])
{
    int pieces = 1, axis = cuts->axis[depth];
    ends[0] = tile->along[axis].low;
    ends[1] = tile->along[axis].high;
    for (int i = 0; i < cuts->count[depth]; i++) {
        const SwitchTrace *trace = &cuts->traces[depth][i];
        Probe probe = {cutter, trace->which, axis, {t[0], t[1], t[2]}};
        for (int inner = 0; inner < depth; inner++) {
            int across = cuts->axis[inner];
            double margin = cutter->sheet->rounding[across];
            Interval along = interval_within((Interval){margin, 1 - margin}, tile->along[across]);
            probe.t[across] = trace->side[across] < 0   ? along.low
                              : trace->side[across] > 0 ? along.high
                                                        : (along.low + along.high) / 2;
        }
        /* Piece by piece, since this test may jump where an earlier one has cut. */
        for (int piece = pieces - 1; piece >= 0 && pieces <= MOST_CUTS; piece--) {
            double root = find_root(&probe, ends[piece], ends[piece + 1]);
            if (isnan(root))
                continue;
            memmove(ends + piece + 2, ends + piece + 1, (size_t)(pieces++ - piece) * sizeof *ends);
            ends[piece + 1] = root;
        }
    }
    return pieces;
}
