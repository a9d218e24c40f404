/* The energy fit's part in the tasks that load and recover a run of cells. They must read the
 * group's tables. False means no memory. */
#ifndef DDELM_CODELETS_ENERGY_LOAD_H
#define DDELM_CODELETS_ENERGY_LOAD_H

#include "codelets/measure_tasks.h"

/* From the scaled data rows to their products with the orthonormal features, and to their part
 * of the passed fluxes. */
void energy_load_data(const Task *task, const Group *group, Run run, Matrix data, Matrix products,
                      Matrix fluxes);

/* What a cell's error does far away is what a cell would do that conducts worse by the error's
 * share of its energy. This gives that load and the cell's loss, for the solution with those
 * coefficients. `errors` are by cell. */
bool energy_load_errors(const Task *task, const Group *group, Run run, Matrix coefficients,
                        const CellMeasures *errors, Matrix products);

/* Eliminates the cells' own unknowns. It leaves in `products` what the recovery needs. */
bool energy_eliminate(const Task *task, const Group *group, Run run, Matrix products, Matrix loads);

/* From that and the faces' moments to the networks' coefficients and the passed fluxes. */
bool energy_recover(const Task *task, const Group *group, Run run, Matrix values, Matrix loads,
                    Matrix coefficients, Matrix fluxes);

#endif
