/* Interval arithmetic, exact up to rounding. An interval holds a function's values where it has
 * any: points at which it is NaN are left out. */
#ifndef DDELM_FORMULA_INTERVAL_H
#define DDELM_FORMULA_INTERVAL_H

#include <math.h>

#include "formula/operation.h"

typedef struct {
    double low, high;
} Interval;

#define EVERYTHING ((Interval){-INFINITY, INFINITY})

/* Unlike fmin and fmax, these are inlined. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

/* 0 times infinity is 0: an infinite end stands for numbers that are finite. */
static inline double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static inline Interval interval_at(double value)
{
    return (Interval){value, value};
}

static inline Interval interval_between(double a, double b)
{
    return a <= b ? (Interval){a, b} : b < a ? (Interval){b, a} : EVERYTHING;
}

static inline double interval_width(Interval a)
{
    return a.high == a.low ? 0 : a.high - a.low;
}

/* The largest and the least of its absolute values. */
static inline double interval_most(Interval a)
{
    return greater(-a.low, a.high);
}

static inline double interval_least(Interval a)
{
    return greater(greater(a.low, -a.high), 0);
}

static inline Interval interval_hull(Interval a, Interval b)
{
    return (Interval){lesser(a.low, b.low), greater(a.high, b.high)};
}

/* The part of `a` in `limits`, or the end of `a` that is nearest to them. */
static inline Interval interval_within(Interval a, Interval limits)
{
    return (Interval){lesser(greater(limits.low, a.low), a.high),
                      greater(lesser(limits.high, a.high), a.low)};
}

static inline Interval interval_add(Interval a, Interval b)
{
    Interval sum = {a.low + b.low, a.high + b.high};
    return sum.low <= sum.high ? sum : EVERYTHING;
}

static inline Interval interval_scale(double factor, Interval a)
{
    double low = factor * a.low, high = factor * a.high;
    if (!isunordered(low, high))
        return (Interval){lesser(low, high), greater(low, high)};
    return interval_between(times(factor, a.low), times(factor, a.high));
}

static inline Interval interval_multiply(Interval a, Interval b)
{
    Interval first = interval_scale(a.low, b);
    return a.low == a.high ? first : interval_hull(first, interval_scale(a.high, b));
}

static inline Interval interval_square(Interval a)
{
    double least = interval_least(a), most = interval_most(a);
    return (Interval){least * least, most * most};
}

Interval interval_reciprocal(Interval a);
Interval interval_power(Interval base, double exponent);
Interval interval_atan2(Interval y, Interval x);
/* Of OP_SIN to OP_SQRT. */
Interval interval_function(Operation operation, Interval a);

#endif
