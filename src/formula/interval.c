#include "formula/interval.h"

#include <stdbool.h>

Interval interval_reciprocal(Interval a)
{
    if ((a.low < 0 && a.high > 0) || interval_most(a) == 0)
        return EVERYTHING;
    return (Interval){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}

Interval interval_power(Interval base, double exponent)
{
    bool is_whole = exponent == rint(exponent);
    if (is_whole && exponent < 0)
        return interval_reciprocal(interval_power(base, -exponent));
    if (!is_whole)
        base = interval_within((Interval){0, INFINITY}, base);
    else if (fmod(exponent, 2) == 0)
        base = (Interval){interval_least(base), interval_most(base)};
    return interval_between(pow(base.low, exponent), pow(base.high, exponent));
}

Interval interval_atan2(Interval y, Interval x)
{
    if (y.low < 0 && y.high > 0 && x.low < 0)
        return (Interval){-M_PI, M_PI};
    /* An end at 0 takes the sign of the other. */
    double low = y.low + 0.0, high = y.high == 0 && y.low < 0 ? -0.0 : y.high + 0.0;
    double left = x.low + 0.0, right = x.high + 0.0;
    return interval_hull(interval_between(atan2(low, left), atan2(low, right)),
                         interval_between(atan2(high, left), atan2(high, right)));
}

static bool holds_repeat(Interval a, double point, double period)
{
    return point + period * ceil((a.low - point) / period) <= a.high;
}

static Interval wave(double (*function)(double), double crest, Interval a)
{
    if (!(a.high - a.low < 2 * M_PI))
        return (Interval){-1, 1};
    Interval ends = interval_between(function(a.low), function(a.high));
    return (Interval){holds_repeat(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      holds_repeat(a, crest, 2 * M_PI) ? 1 : ends.high};
}

Interval interval_function(Operation operation, Interval a)
{
    switch (operation) {
    case OP_SIN:
        return wave(sin, M_PI_2, a);
    case OP_COS:
        return wave(cos, 0, a);
    case OP_TAN:
        if (holds_repeat(a, M_PI_2, M_PI))
            return EVERYTHING;
        break;
    case OP_COSH:
        a = (Interval){interval_least(a), interval_most(a)};
        break;
    case OP_ASIN:
    case OP_ACOS:
        a = interval_within((Interval){-1, 1}, a);
        break;
    case OP_LOG:
    case OP_SQRT:
        a = interval_within((Interval){0, INFINITY}, a);
        break;
    default:
        break;
    }
    return interval_between(operation_value(operation, a.low, 0, 0),
                            operation_value(operation, a.high, 0, 0));
}
