/* What each cell contributes to the error, from its misfit and from how that fell when it was made.
 *
 * Where the solution is smooth, the error is about as large as the misfit and stays beside it. A
 * misfit at a singularity acts as a point source, and pollutes the whole domain. By how much is
 * measured: it is what the solution moves by when those cells are split. */
#ifndef DDELM_ADAPT_INDICATORS_H
#define DDELM_ADAPT_INDICATORS_H

#include "estimate/estimator.h"
#include "problem/traits.h"
#include "strategy/plan.h"

/* Sizes are relative to the solution's norm. */
typedef struct {
    double misfit;
    double far_field; /* the misfit as a point source: times the domain's width over the cell's */
    double quadrature_error; /* the far field, but no more than that of the source in the cell */
    double rate; /* the bits by which a level of splitting has lowered the far field, or NaN */
    bool is_singular;
    bool is_measured;
    bool is_dirichlet_corner; /* in a corner of a Dirichlet rectangle, from where nothing spreads */
    double pollution;         /* 0 unless singular; until it is measured, a generous guess */
} Indicator;

typedef struct {
    Arena arena;
    const Decomposition *decomposition;
    Indicator *cells;
    int count;
    double magnification;       /* of misfits by the equation; at least 1 */
    double inverse_effectivity; /* by how much earlier upper estimates fell short; at least 1 */
    double distance, falls;     /* of the last step: the move of the solution, and the fall of the
                                   singular far field */
    bool knows_decay;           /* of the pollution, from two steps */
    double floor;               /* the error that no splitting lowers */
    double misfit, gain; /* of all cells, and the factor by which the last step cut it, or NaN */
} Indicators;

/* `before` are those of the cells that the plan's were split from, or of the same cells with other
 * data, or NULL; `distance` is between the two solutions. Free the arena whatever the result. False
 * if there is no memory. */
bool indicators_create(Indicators *indicators, const Plan *plan, const Estimate *estimate,
                       const Domain *domain, const Traits *traits, const Indicators *before,
                       double distance);

/* What a misfit is believed to grow by. */
double indicators_factor(const Indicators *indicators);

/* The pollution that the cell may cause, if its measurement is not trusted. */
double indicator_worst_pollution(const Indicators *indicators, const Indicator *cell);
double indicator_share(const Indicators *indicators, const Indicator *cell);

/* The likely error; and the same with the guesses, which decides when to stop. */
double indicators_estimate(const Indicators *indicators);
double indicators_upper_estimate(const Indicators *indicators);
/* The part of the upper estimate that comes from singular cells. */
double indicators_pollution(const Indicators *indicators);

/* Bits per level at a cell that is known to be singular. */
double indicator_rate(const Indicator *cell);

#endif
