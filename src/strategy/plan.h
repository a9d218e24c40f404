/* The user's request with every choice made. A plan that is being solved never changes: refinement
 * makes a new one. */
#ifndef DDELM_STRATEGY_PLAN_H
#define DDELM_STRATEGY_PLAN_H

#include "layout/decomposition.h"
#include "linear/linear_plan.h"

/* The error before the last new grid, and what the model expected of that. 0 if there was none. */
typedef struct {
    double before, after;
} Forecast;

typedef struct {
    bool automatic; /* no sizes were given, so subdomains are added until the accuracy is met */
    double accuracy, max_seconds;
    double widening; /* of the first subdomains beyond the usual, for want of memory */
    const Decomposition *decomposition;
    int grid[MAX_DIMENSION]; /* its blocks along each axis, or 0 if they form no grid */
    Following following;     /* of the borders of the formulas */
    int layer_lines;         /* that the first mesh has for steep layers */
    SpacePlan space;
    LinearPlan linear;
    Stopping stopping;
    Forecast forecast;
} Plan;

#endif
