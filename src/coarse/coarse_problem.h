/* The sparse coarse problem, by CHOLMOD. With H = Σ W_Πᵀ W_Π and D = Σ D_ΠΠ over the cells, S_Π = H
 * + Dᵀ D. */
#ifndef DDELM_COARSE_COARSE_PROBLEM_H
#define DDELM_COARSE_COARSE_PROBLEM_H

#include "coarse/coarse_map.h"

typedef struct CoarseProblem CoarseProblem;

/* An array that is handed over in parts, which end between cells. */
typedef struct {
    double *data;
    size_t length;
} Piece;

/* NULL if there is no memory. The map must outlive it. */
CoarseProblem *coarse_problem_create(const CoarseMap *map);
void coarse_problem_destroy(CoarseProblem *problem);

/* The pieces hold [H; D] of each cell, a matrix of its coarse entries by its coarse values. If
 * rounding leaves S_Π indefinite, its diagonal is raised a little. */
bool coarse_problem_factor(CoarseProblem *problem, const Piece *pieces, Error *error);

/* The length of the state that passes from one solve to the next. */
size_t coarse_state_length(const CoarseMap *map);

/* Of the latest solve. */
typedef struct {
    double shift;       /* the share by which the diagonal was raised, or 0 */
    double load_sum;    /* of absolute values */
    double move_square; /* each value counts once for each of its cells */
} CoarseOutcome;

double coarse_move_square(const CoarseMap *map, const double *state);
CoarseOutcome coarse_problem_outcome(const CoarseProblem *problem, const double *state);

/* A cell's load is [Wᵀ(its residual); its flux] on its coarse entries. Adds the loads to `state`,
 * or starts it from them, and moves the coarse values to the least-squares optimum. A cell's result
 * is [the values' move since the start; the assembled flux]. */
bool coarse_problem_solve(CoarseProblem *problem, bool start, const Piece *loads, int count,
                          double *state, const Piece *results, Error *error);

#endif
