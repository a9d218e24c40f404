/* Measures a solution at points that the solve never saw. */
#ifndef DDELM_SOLVER_SURVEY_H
#define DDELM_SOLVER_SURVEY_H

#include "solver/driver.h"
#include "solver/model.h"

/* Sets the estimate and, given an exact solution, the errors. The graph must be idle. Collective.
 */
bool survey_solution(Driver *driver, const Model *model, Statistics *statistics, Error *error);

#endif
