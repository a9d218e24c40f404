#include "kernels/vectors.h"

#include <math.h>

#include <string.h>

#include "base/vector_level.h"

/* Independent partial sums, which the compiler may keep in vector registers. */
enum { PARTIAL_SUMS = 16 };

VECTORIZED void vector_gather(const Gather *gather, const double *const *sources, double *sum)
{
    memset(sum, 0, gather->length * sizeof *sum);
    for (int s = 0; s < gather->segment_count; s++) {
        Segment segment = gather->segments[s];
        const double *from = sources[segment.source] + segment.from;
        double *restrict to = sum + segment.to;
        for (int i = 0; i < segment.length; i++)
            to[i] += from[i];
    }
}

void vector_shares(const Gather *gather, double *shares)
{
    memset(shares, 0, gather->length * sizeof *shares);
    for (int s = 0; s < gather->segment_count; s++)
        for (int i = 0; i < gather->segments[s].length; i++)
            shares[gather->segments[s].to + i]++;
    for (size_t i = 0; i < gather->length; i++)
        shares[i] = 1 / shares[i];
}

AT_VECTOR_LEVEL(void, vector_combine,
                (size_t length, double alpha, const double *x, double beta, double *y),
                (length, alpha, x, beta, y))
{
    for (size_t i = 0; i < length; i++)
        y[i] = beta == 0 ? alpha * x[i] : alpha * x[i] + beta * y[i];
}

__attribute__((always_inline)) static inline double sum_products(size_t length, const double *x,
                                                                 const double *y, const double *z)
{
    double partial[PARTIAL_SUMS] = {0}, sum = 0;
    size_t i = 0;
    for (; i + PARTIAL_SUMS <= length; i += PARTIAL_SUMS)
        for (size_t p = 0; p < PARTIAL_SUMS; p++)
            partial[p] += x[i + p] * y[i + p] * (z ? z[i + p] : 1);
    for (; i < length; i++)
        sum += x[i] * y[i] * (z ? z[i] : 1);
    for (size_t p = 0; p < PARTIAL_SUMS; p++)
        sum += partial[p];
    return sum;
}

AT_VECTOR_LEVEL(double, vector_dot, (size_t length, const double *x, const double *y),
                (length, x, y))
{
    return sum_products(length, x, y, NULL);
}

AT_VECTOR_LEVEL(double, vector_absolute_dot, (size_t length, const double *x, const double *y),
                (length, x, y))
{
    double partial[PARTIAL_SUMS] = {0}, sum = 0;
    size_t i = 0;
    for (; i + PARTIAL_SUMS <= length; i += PARTIAL_SUMS)
        for (size_t p = 0; p < PARTIAL_SUMS; p++)
            partial[p] += x[i + p] * fabs(y[i + p]);
    for (; i < length; i++)
        sum += x[i] * fabs(y[i]);
    for (size_t p = 0; p < PARTIAL_SUMS; p++)
        sum += partial[p];
    return sum;
}

AT_VECTOR_LEVEL(double, vector_shared_square,
                (size_t length, const double *shares, const double *x), (length, shares, x))
{
    return sum_products(length, shares, x, x);
}
