/* Chooses the next subdomains from the indicators of the last. */
#ifndef DDELM_ADAPT_MARKING_H
#define DDELM_ADAPT_MARKING_H

#include "adapt/indicators.h"
#include "strategy/setup.h"

typedef enum {
    STEP_LOCAL,
    STEP_EVERYWHERE,
    STEP_AT_ROUNDING, /* none: the misfits that matter are the rounding of the solution */
    STEP_TOO_NARROW   /* none: their cells are as small as the coordinates allow */
} Step;

/* Changes `plan`, whose solve gave `estimate`, so as to bring the error towards `goal`. */
bool mark_cells(Plan *plan, Step *step, const Estimate *estimate, const Indicators *indicators,
                double goal, Setup *setup, Error *error);

#endif
