/* All that a cell's matrices depend on, beside its shape and the equation's coefficients. */
#ifndef DDELM_LAYOUT_SPACE_PLAN_H
#define DDELM_LAYOUT_SPACE_PLAN_H

#include "problem/options.h"

typedef struct {
    Scheme scheme;
    Method method; /* which decides what is coarse; never METHOD_AUTO */
    Basis basis;
    Fit fit; /* never FIT_AUTO */
    int neurons, points;
    uint64_t seed;
    double weight_range; /* per subdomain width */
    double ridge;        /* relative to the longest column of the data rows */
    double interior_weight;
    bool conserves; /* each cell and each face, as codelets/conservation.h says */
    int coarse_degree;
    bool no_corner_hat, no_corner_mean;
} SpacePlan;

static inline bool space_plans_are_equal(const SpacePlan *a, const SpacePlan *b)
{
    return a->scheme == b->scheme && a->method == b->method && a->basis == b->basis &&
           a->fit == b->fit && a->neurons == b->neurons && a->points == b->points &&
           a->seed == b->seed && a->weight_range == b->weight_range && a->ridge == b->ridge &&
           a->interior_weight == b->interior_weight && a->coarse_degree == b->coarse_degree &&
           a->conserves == b->conserves && a->no_corner_hat == b->no_corner_hat &&
           a->no_corner_mean == b->no_corner_mean;
}

#endif
