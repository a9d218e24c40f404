/* What a cell's points would miss of the formulas in its rows. A right-hand side and a coefficient
 * of u itself are projected, so that only a local remainder is left. Any other coefficient is
 * sampled, and its remainder counts in full. */
#ifndef DDELM_LAYOUT_UNSEEN_H
#define DDELM_LAYOUT_UNSEEN_H

#include "layout/projector.h"
#include "layout/rows.h"

/* Replaces a block's right-hand side in equal cells, from rows_data, by its projection wherever
 * that differs. Unless it is NULL, `unseen` gets each cell's remainder_mean_square. */
bool project_rows_data(const RowBlock *block, const Data *data, const Collocation *collocation,
                       const int *cells, int count, double *values, double *unseen, Arena *arena,
                       Error *error);

/* The same for the block's coefficients of u itself, before they are scaled. It sets `unseen`. */
bool project_plain_terms(RowBlock *block, const Collocation *collocation, int cell, Arena *arena,
                         Error *error);

/* What a remainder of that mean square adds to the sum of an evaluated block's squared rows. */
double unseen_in_rows(const RowBlock *block, double mean_square);

/* What a coefficient's remainder adds to a cell's misfit, over the square of u's range there. */
double coefficient_misfit(const Region *region, const Coefficient *coefficient,
                          const Remainder *remainder);
/* The sum of those. */
bool cell_coefficient_misfit(const Region *region, const Collocation *collocation, int cell,
                             double *misfit, Arena *arena, Error *error);

#endif
