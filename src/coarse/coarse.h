/* The coarse problem: analyse, factor, solve. With H = Σ W_ΠᵀW_Π and D = Σ D_ΠΠ over the cells, its
 * matrix is S_Π = H + DᵀD. The work is offered as trees of steps, of which threads may take those
 * that do not depend on each other. Only coarse.c knows which sparse solver does it. */
#ifndef DDELM_COARSE_COARSE_H
#define DDELM_COARSE_COARSE_H

#include "coarse/operands.h"
#include "coarse/shared_fronts.h"
#include "kernels/matrix.h"

typedef struct Coarse Coarse;

enum { NO_STEP = -1 };

typedef struct {
    int children[2], parent; /* NO_STEP where there is none */
    double work;             /* in flops; of a solve, for one of its two passes */
    /* Of a factorization's step: the entries of the cells' matrices that it reads. */
    size_t first_entry, end_entry;
} CoarseStep;

/* Children come before their parent. */
typedef struct {
    CoarseStep *steps;
    int count;
} CoarseTree;

/* NULL if there is no memory. Fronts take this rank's cells, and CHOLMOD those of all. A solve
 * branches only if it reads more than `hidden_entries`, whose time other work would hide. */
Coarse *coarse_analyse(const Layout *layout, const Pins *pins, SparseSolver solver,
                       double hidden_entries);
void coarse_destroy(Coarse *coarse);

const CoarseMap *coarse_map(const Coarse *coarse);
CoarseTree coarse_factor_tree(const Coarse *coarse);
CoarseTree coarse_solve_tree(const Coarse *coarse);

/* The pieces hold [H; D] of each cell, a matrix of its coarse entries by its coarse values. Only
 * those that the step reads need data. False on an error, or without one if there is no memory. */
bool coarse_factor(Coarse *coarse, int step, const Piece *pieces, Arena *scratch, Error *error);

/* A cell's load is [Wᵀ(its residual); its flux] on its coarse entries. Adds the loads to `state`,
 * or starts it from them, and moves the coarse values to the least-squares optimum. A cell's result
 * is [the values' move since the start; the assembled flux]. It is for a solve tree of one step. */
bool coarse_solve(Coarse *coarse, bool start, const Piece *loads, int count, double *state,
                  const Piece *results, Error *error);

/* The same for a larger tree: load, go forward through its steps from the leaves up, go backward
 * from the root down, and unload. */
void coarse_load(Coarse *coarse, bool start, const Piece *loads, int count, double *state);
void coarse_forward(Coarse *coarse, int step);
void coarse_backward(Coarse *coarse, int step);
void coarse_unload(Coarse *coarse, double *state, const Piece *results, int count);

/* Where ranks share fronts, this is the rank's own; otherwise NULL. Its contribution block lasts
 * from the factorization until it is dropped. */
const SharedFront *coarse_shared_front(const Coarse *coarse);
Matrix coarse_contribution(const Coarse *coarse);
void coarse_drop_contribution(Coarse *coarse);
/* A pivot of a shared front had the wrong sign. From any thread. */
void coarse_note_singular(Coarse *coarse);
/* Between a solve's two passes: the loads on that front's rows, and its parent's solution. */
void coarse_give_update(const Coarse *coarse, double *update);
void coarse_take_solution(Coarse *coarse, const double *solution);

CoarseCost coarse_cost(const Coarse *coarse);
CoarseOutcome coarse_outcome(const Coarse *coarse, const double *state);

#endif
