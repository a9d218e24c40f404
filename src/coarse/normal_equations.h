/* The coarse problem as S_Π = H + DᵀD, by CHOLMOD. The operands are described in coarse.h. */
#ifndef DDELM_COARSE_NORMAL_EQUATIONS_H
#define DDELM_COARSE_NORMAL_EQUATIONS_H

#include "coarse/operands.h"

typedef struct NormalEquations NormalEquations;

/* NULL if there is no memory. The map must outlive it. */
NormalEquations *normal_equations_create(const CoarseMap *map);
void normal_equations_destroy(NormalEquations *problem);

/* If rounding leaves S_Π indefinite, its diagonal is raised a little. */
bool normal_equations_factor(NormalEquations *problem, const Piece *pieces, Error *error);

CoarseCost normal_equations_cost(const NormalEquations *problem);
CoarseOutcome normal_equations_outcome(const NormalEquations *problem, const double *state);

bool normal_equations_solve(NormalEquations *problem, bool start, const Piece *loads, int count,
                            double *state, const Piece *results, Error *error);

#endif
