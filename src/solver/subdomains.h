/* The cells that the options ask for, or those from which refinement starts. */
#ifndef DDELM_SOLVER_SUBDOMAINS_H
#define DDELM_SOLVER_SUBDOMAINS_H

#include "solver/solve.h"

/* Each sets the decomposition of `sizes`, in `arena`. The first two also set the counts in its
 * options, which are 0 unless the blocks form a grid. */

bool subdomains_create(Sizes *sizes, const Problem *problem, double available_bytes, Arena *arena,
                       Error *error);
/* A plain box in that many equal cells along each axis. */
bool subdomains_grid(Sizes *sizes, const Domain *domain, const int *counts, Arena *arena,
                     Error *error);
/* Splits each cell as often as `depths` says, or once if that is NULL. */
bool subdomains_split(Sizes *sizes, const int *depths, Arena *arena, Error *error);
/* Splits those that are wider than `width`, unless that makes more than `most_cells`. */
bool subdomains_narrow(Sizes *sizes, double width, double most_cells, Arena *arena, Error *error);

#endif
