/* Samples on a tensor grid of Gauss points, with the first axis fastest. Each carries the root of
 * its weight, and the weights add up to 1, so sums of products are means over the unit cell. The
 * maps below act on the polynomial through the samples. */
#ifndef DDELM_KERNELS_TENSOR_H
#define DDELM_KERNELS_TENSOR_H

#include "kernels/matrix.h"
#include "layout/quadrature.h"

/* The samples of 1. NULL if there is no memory. */
double *tensor_roots(const Rule *rule, int dimension, Arena *arena);

/* Each of these maps the samples along one axis. Their data are NULL if there is no memory. */

/* To the samples of the derivative. */
Matrix line_slopes(const Rule *rule, Arena *arena);
/* To the value at the lower (0) or the upper (1) end. */
Matrix line_end(const Rule *rule, int end, Arena *arena);
/* To the first `count` Legendre moments on the part start + t span, for t in [0, 1]. */
Matrix line_moments(const Rule *rule, double start, double span, int count, Arena *arena);

/* To the amplitudes of the standing waves with free ends, each positive at the upper one. `squares`
 * gets their squared wave numbers, which ascend from 0. */
Matrix line_waves(const Rule *rule, double *squares, Arena *arena);

/* Applies a map along one axis of each column. A step along that axis is `stride` entries. */
void tensor_apply(Matrix map, int stride, Matrix samples, Matrix results);
/* The same into a new matrix, whose data are NULL if there is no memory or an input had none. */
Matrix tensor_map(Matrix map, int stride, Matrix samples, Arena *arena);

#endif
