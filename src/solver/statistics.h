/* What a report says of a solve. */
#ifndef DDELM_SOLVER_STATISTICS_H
#define DDELM_SOLVER_STATISTICS_H

#include "estimate/true_errors.h"
#include "field/extremes.h"
#include "linear/counts.h"
#include "strategy/plan.h"

typedef struct {
    Plan plan; /* without its decomposition after solver_check */
    Counts counts;
    double memory_bytes; /* estimated, on one rank */
} Sizes;

/* The likely absolute error of each figure; INFINITY if the figure is unbounded. */
typedef struct {
    double *probe_values, *probe_gradients; /* one for each probe */
    double *side_fluxes;
    double integral, minimum, maximum;
} Uncertainty;

typedef struct {
    Sizes sizes;
    const int *subdomains_per_rank;
    const double *coarse_flops_per_rank, *coarse_bytes_per_rank;
    SolveReport solve;         /* its shortfall also covers the accuracy */
    double estimate;           /* of the relative L2 error */
    double variation_estimate; /* the same, relative to the norm of u less its mean */
    TrueErrors errors;
    double *probe_values, *probe_gradients;
    Extremes extremes;
    double integral;
    const double *side_fluxes; /* by side; NULL after a dry run */
    double source, imbalance;  /* the integral of f, and what the fluxes, the reaction and the flow
                                  leave of it */
    Uncertainty uncertainty;
    Account account;
    Warnings warnings;
} Statistics;

#endif
