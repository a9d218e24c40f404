/* Derivatives of a network's features. That of order n along the axes a, b, ... is
 * weight[a] weight[b] ... tanh⁽ⁿ⁾(weight . offset + bias). False means no memory. */
#ifndef DDELM_KERNELS_FEATURES_H
#define DDELM_KERNELS_FEATURES_H

#include "kernels/matrix.h"
#include "layout/network.h"
#include "layout/rows.h"

/* The block's terms in one field, on each feature: a row for each point, and a column for each
 * neuron. */
bool features_rows(const Network *network, const RowBlock *block, int field, Matrix rows,
                   Arena *arena);

/* Derivatives of the functions whose coefficients are the columns of `coefficients`, field after
 * field, at the points of a patch. Derivative d of function f is column d * functions + f of
 * `results`. */
bool features_combine(const Network *network, const Patch *patch, const Derivative *derivatives,
                      int derivative_count, Matrix coefficients, Matrix results, Arena *arena);

/* One function and its gradient at one point. Its bits do not depend on any other point. `scratch`
 * has room for the neurons. */
void features_at_point(const Network *whole, const double *offset, const double *coefficients,
                       double *scratch, double *value_and_gradient);

#endif
