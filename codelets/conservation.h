/* Least squares lets a cell lose a little of what it should conserve. So the integral of its
 * interior rows, and of each side's flux rows, gets a large weight: such a block is multiplied by I
 * + v vᵀ, where v points along that integral. */
#ifndef DDELM_CODELETS_CONSERVATION_H
#define DDELM_CODELETS_CONSERVATION_H

#include "codelets/factors.h"
#include "layout/rows.h"

/* Writes v for each of the evaluated data blocks, or leaves zeros where there is none. */
void find_mean_directions(const Layout *layout, const CellRows *rows, double *directions);

/* On columns of a class's data rows. The task must read the group's scales. */
void weigh_means(const Task *task, const Group *group, int class_index, Matrix columns);

#endif
