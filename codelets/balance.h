/* Sums the balance of each body (problem/bodies.h). Nothing here is multiplied by a body's own
 * stiffness, which would magnify the rounding of u. Without bodies these do nothing. */
#ifndef DDELM_CODELETS_BALANCE_H
#define DDELM_CODELETS_BALANCE_H

#include "codelets/measure_tasks.h"
#include "layout/rows.h"

/* The terms in u itself, less the data. `derivatives` are those of the block's terms. */
void balance_add_rows(const Layout *layout, const Operators *operators, Measures *measures, Run run,
                      const RowBlock *block, Matrix derivatives, const double *data);

/* The softer cell of a face gives the flux for both. `fluxes` are the block's scaled rows. */
void balance_add_fluxes(const Layout *layout, const Operators *operators, Measures *measures,
                        Run run, const RowBlock *block, Matrix fluxes);

#endif
