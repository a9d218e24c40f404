/* Compact parts of a decomposition, by recursive bisection of its cells' centres. */
#ifndef DDELM_LAYOUT_PARTITION_H
#define DDELM_LAYOUT_PARTITION_H

#include "layout/decomposition.h"

/* NULL stands for all alike. */
typedef struct {
    int parts;
    const double *weights; /* by part */
    const double *costs;   /* by cell of the decomposition; positive */
} Shares;

/* Reorders `cells` so that part p is cells[first[p]] up to cells[first[p + 1]], with a cost in
 * proportion to its weight. False if there is no memory. */
bool partition_cells(const Decomposition *decomposition, int *cells, int count, Shares shares,
                     int *first);

#endif
