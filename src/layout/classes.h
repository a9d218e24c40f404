/* Which cells have the same matrices. */
#ifndef DDELM_LAYOUT_CLASSES_H
#define DDELM_LAYOUT_CLASSES_H

#include "layout/decomposition.h"
#include "problem/operators.h"

/* A hash of all that a cell's matrices depend on, but for the plan. It is comparable between
 * the decompositions of one mesh. */
int64_t cell_signature(const Decomposition *decomposition, const Operators *operators, Basis basis,
                       int cell);

/* How many signatures there are, or 0 if there is no memory. */
int count_classes(const Decomposition *decomposition, const Operators *operators, Basis basis);
/* Likewise, and it sets how many cells have each cell's. */
int find_class_sizes(const Decomposition *decomposition, const Operators *operators, Basis basis,
                     int *sizes);

#endif
