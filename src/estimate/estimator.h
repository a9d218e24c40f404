/* The residual estimator: it measures a field at points that the solve never saw. */
#ifndef DDELM_ESTIMATE_ESTIMATOR_H
#define DDELM_ESTIMATE_ESTIMATOR_H

#include "estimate/sampling.h"

/* The error beyond the cells' own misfits. Its norms are relative. */
typedef struct {
    double norm;   /* in L2 */
    double spread; /* that of an even function with the same L1 norm: the part that is not local */
    double growth; /* by which singular points make the true one larger */
    /* Of the error's own solve. */
    double integral;
    const double *side_fluxes, *flux_sizes;
    const CellMeasures *cells; /* for the range of its values */
} Pollution;

/* The same on all ranks. Errors are in L2, and relative to `scale`. */
typedef struct {
    Arena arena;
    Fit fit;
    double error;
    double misfit;      /* of all cells */
    double side_offset; /* an even error as large as the sides' mean misfit */
    double drift;       /* one as large as the jumps that a flow adds up */
    Pollution pollution;
    double level_error;        /* what the levels of the bodies add, whatever the cells */
    double iteration_error;    /* of an unfinished one, if the error's solve could not find it */
    double rounding;           /* of u's level */
    const CellMeasures *cells; /* by cell; NULL after a dry run */

    double measure;               /* of the domain */
    double level, mean, integral; /* the field's level, and the solution's mean and integral */
    double norm, variation;       /* in L2: of u, and of u less its mean */
    bool is_constant;             /* and then its norm stands for its variation */
    double scale;                 /* the variation; in the paper scheme, the norm */

    const double *side_fluxes, *flux_sizes;
    /* The integral of f; what the fluxes, the reaction and the flow leave of it; and the size of
     * all those terms. */
    double source, imbalance, turnover;
    /* If there is a null space: the sources and fluxes that nothing takes up, how far two rules of
     * quadrature differ on them, and the integral of the size of all sources and fluxes. */
    double incompatibility, incompatibility_error, loads;
    const Balance *balances; /* by body */
} Estimate;

/* The points and the storage, for any number of fields of one space. */
typedef struct {
    Pool pool;
    Sampling fresh;
    Sampling finer;  /* only for a null space's mean */
    Sampling coarse; /* with a point for each moment */
    Collocation moment_rows;
    Exchange moment_exchange;
    SharedVector value_moments, flux_moments;
    ResidualMoments moments; /* of the field last estimated */
} Estimator;

/* A function that varies by no more than its rounding is a constant, and is measured by its norm.
 */
double variation_or_norm(double variation, double norm);

/* NULL if there is no memory. The space must outlive it. */
Estimator *estimator_create(const Space *space, const Operators *operators);
void estimator_destroy(Estimator *estimator);

/* Replaces `estimate`, which may be zero. A field with a null space is first given the mean 0. The
 * graph must be idle. Collective. */
bool estimate_error(Executor *executor, Estimator *estimator, const Data *data, Field *field,
                    Estimate *estimate, Error *error);

/* More Gauss points than the solve had, so that none coincide; and an even number, so that none is
 * at a cell's centre, where data such as sin(r)/r like to have no value. */
int fresh_points(const Layout *layout);

#endif
