/* Measures a solution at points that the solve never saw. */
#ifndef DDELM_SOLVER_SURVEY_H
#define DDELM_SOLVER_SURVEY_H

#include "codelets/solution_tasks.h"
#include "solver/driver.h"
#include "solver/model.h"

/* The same on all ranks. */
typedef struct {
    const CellMeasures *cells; /* by cell; NULL after a dry run */
    double misfit;             /* of all cells, relative to the norm */
    double norm;               /* of the solution, in L2 */
    /* If the solution floats: the sources and fluxes that nothing takes up, how far two rules of
     * quadrature differ on them, and the integral of the size of all sources and fluxes. */
    double imbalance, imbalance_doubt, loads;
    const Balance *balances; /* by body */
    double level_error;      /* relative; what the levels of the bodies add, whatever the cells */
} Findings;

/* More Gauss points than the solve had, so that none coincide; and an even number, so that none is
 * at a cell's centre, where data such as sin(r)/r like to have no value. */
int fresh_points(const Layout *layout);

/* Sets the estimate and the integrals. A floating solution is first given the mean 0. The graph
 * must be idle. Collective. */
bool survey_solution(Driver *driver, Model *model, Statistics *statistics, Findings *findings,
                     Error *error);

#endif
