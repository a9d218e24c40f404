/* What each cell contributes to the error. docs/accuracy.md derives the formulas. */
#ifndef DDELM_ADAPT_INDICATORS_H
#define DDELM_ADAPT_INDICATORS_H

#include "estimate/estimator.h"
#include "problem/traits.h"
#include "strategy/plan.h"

/* Sizes are in L2, and relative to the estimate's scale. */
typedef struct {
    double misfit;
    double amplitude; /* the misfit's mean size within the cell, as if it filled the domain */
    double rate; /* the bits by which a level of splitting has lowered that, or NaN: λ for r^λ */
    bool is_singular;
    double potential; /* the pollution that such a misfit can cause */
    double pollution; /* its share of what was found */
} Indicator;

typedef struct {
    Arena arena;
    const Decomposition *decomposition;
    Indicator *cells;
    int count;
    double error;          /* of all cells together, with the floor */
    double floor;          /* the error that no splitting lowers */
    double pollution;      /* of all cells */
    double growth;         /* of that, over what the error's solve found */
    bool is_misattributed; /* the last step split the cells that had the pollution, and it stayed */
    double misfit, gain;   /* of all cells, and the factor by which the last step cut it, or NaN */
} Indicators;

/* `before` are those of the cells that the plan's were split from, or of the same cells with other
 * data, or NULL. Free the arena whatever the result. False if there is no memory. */
bool indicators_create(Indicators *indicators, const Plan *plan, const Estimate *estimate,
                       const Traits *traits, const Indicators *before);

double indicator_share(const Indicators *indicators, const Indicator *cell);
/* The most of the pollution that may be the cell's, if it is shared out wrongly. */
double indicator_worst_pollution(const Indicators *indicators, const Indicator *cell);

#endif
