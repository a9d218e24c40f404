/* A rank's part of a problem at one set of sizes: its cells and their points. It needs no runtime.
 */
#ifndef DDELM_SOLVER_DISCRETIZATION_H
#define DDELM_SOLVER_DISCRETIZATION_H

#include "layout/layout.h"
#include "solver/solve.h"

/* `sizes` must have passed footprint_check, and must stay in place. `weights` may be NULL. */
bool discretize(Layout *layout, const Operators *operators, const Sizes *sizes, int rank, int ranks,
                const double *weights, Arena *arena, Error *error);

/* This rank's part of each count, to be added up over the ranks. */
typedef enum { TALLY_FACTORIZATIONS, TALLY_UNKNOWNS, TALLY_COARSE_UNKNOWNS, TALLY_COUNT } Tally;
void tally_layout(const Layout *layout, double tallies[TALLY_COUNT]);
void set_counts(Sizes *sizes, const Layout *layout, const double tallies[TALLY_COUNT]);

/* What this rank reads of its classes in an iteration: W once, D and P twice. */
double iteration_bytes(const Layout *layout);

#endif
