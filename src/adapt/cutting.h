/* Chooses the next subdomains of an energy fit. It cuts each only across the axes that have its
 * error, so those along a singular edge stay long. */
#ifndef DDELM_ADAPT_CUTTING_H
#define DDELM_ADAPT_CUTTING_H

#include "adapt/marking.h"

/* As mark_cells. */
bool cut_cells(Plan *plan, Step *step, const Estimate *estimate, const Indicators *indicators,
               double goal, Setup *setup, Error *error);

#endif
