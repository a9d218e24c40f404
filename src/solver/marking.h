/* Chooses the next subdomains from the indicators of the last. */
#ifndef DDELM_SOLVER_MARKING_H
#define DDELM_SOLVER_MARKING_H

#include "solver/indicators.h"
#include "solver/setup.h"

typedef enum {
    STEP_LOCAL,
    STEP_EVERYWHERE,
    STEP_AT_ROUNDING, /* none: the misfits that matter are the rounding of the solution */
    STEP_TOO_NARROW   /* none: their cells are as small as the coordinates allow */
} Step;

/* Changes `sizes`, which are the attempt's, so as to bring the doubt towards `goal`. */
bool mark_cells(Sizes *sizes, Step *step, const Attempt *attempt, const Indicators *indicators,
                double goal, Setup *setup, Error *error);

#endif
