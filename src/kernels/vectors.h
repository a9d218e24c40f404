/* Loops over interface vectors. Their sums have a fixed order. */
#ifndef DDELM_KERNELS_VECTORS_H
#define DDELM_KERNELS_VECTORS_H

#include "layout/exchange.h"

/* `sources` holds the gather's sources, in its order. */
void vector_gather(const Gather *gather, const double *const *sources, double *sum);

/* One over the number of copies of each entry. */
void vector_shares(const Gather *gather, double *shares);

/* y = alpha x + beta y. With beta 0, y is not read. */
void vector_combine(size_t length, double alpha, const double *x, double beta, double *y);

double vector_dot(size_t length, const double *x, const double *y);
/* With the sizes of y. */
double vector_absolute_dot(size_t length, const double *x, const double *y);
/* The sum of shares[i] x[i]², in which an entry with several copies counts once. */
double vector_shared_square(size_t length, const double *shares, const double *x);

#endif
