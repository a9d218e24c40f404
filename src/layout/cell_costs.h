/* The work that each cell brings to its rank. */
#ifndef DDELM_LAYOUT_CELL_COSTS_H
#define DDELM_LAYOUT_CELL_COSTS_H

#include "layout/layout.h"

/* By cell, with 1 for the usual one. It reads nothing that depends on the rank. NULL if there is no
 * memory. */
const double *cell_costs(const Layout *layout, Arena *arena);

#endif
