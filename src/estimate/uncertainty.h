/* The likely absolute errors of single figures. Each needs an estimate with its pollution. */
#ifndef DDELM_ESTIMATE_UNCERTAINTY_H
#define DDELM_ESTIMATE_UNCERTAINTY_H

#include "estimate/estimator.h"

double pointwise_uncertainty(const Estimate *estimate, const Decomposition *decomposition,
                             int cell);
/* Of the gradient's length. */
double gradient_uncertainty(const Estimate *estimate, const Space *space, int cell);
double flux_uncertainty(const Estimate *estimate, int side);
double integral_uncertainty(const Estimate *estimate);

#endif
