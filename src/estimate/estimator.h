/* The residual estimator: it measures a field at points that the solve never saw. */
#ifndef DDELM_ESTIMATE_ESTIMATOR_H
#define DDELM_ESTIMATE_ESTIMATOR_H

#include "codelets/measure_tasks.h"
#include "linear/field.h"
#include "runtime/executor.h"

/* The same on all ranks. */
typedef struct {
    Arena arena;
    double error;              /* the estimate of the relative L2 error */
    const CellMeasures *cells; /* by cell; NULL after a dry run */
    double misfit;             /* of all cells, relative to the norm */
    double norm;               /* of the solution, in L2 */
    double integral;
    const double *side_fluxes;
    /* If there is a null space: the sources and fluxes that nothing takes up, how far two rules of
     * quadrature differ on them, and the integral of the size of all sources and fluxes. */
    double imbalance, imbalance_error, loads;
    const Balance *balances; /* by body */
    double level_error;      /* relative; what the levels of the bodies add, whatever the cells */
} Estimate;

/* The points and the storage, for any number of fields of one space. */
typedef struct Estimator Estimator;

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
