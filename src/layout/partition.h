/* Compact parts of a decomposition, by recursive bisection of its cells' centres. */
#ifndef DDELM_LAYOUT_PARTITION_H
#define DDELM_LAYOUT_PARTITION_H

#include "layout/decomposition.h"

/* Reorders `cells` so that part p is cells[first[p]] up to cells[first[p + 1]], with a size in
 * proportion to weights[p], or equal sizes if `weights` is NULL. False if there is no memory. */
bool partition_cells(const Decomposition *decomposition, int *cells, int count,
                     const double *weights, int parts, int *first);

#endif
