/* The tasks of a rank's own part of the coarse problem. */
#ifndef DDELM_CODELETS_COARSE_TASKS_H
#define DDELM_CODELETS_COARSE_TASKS_H

#include "coarse/coarse.h"
#include "codelets/batch.h"

/* Buffers that hold one array between them. */
typedef struct {
    Buffer **buffers;
    int count;
} Pieces;

/* The coarse problem, and the buffers that stand for it in the graph. */
typedef struct {
    Coarse *problem;
    Buffer *state;
    Buffer **factor_steps, **solve_steps; /* empty: they only order the tasks */
} CoarseSolver;

void insert_coarse_factor(Graph *graph, CoarseSolver solver, Pieces matrices);

/* See coarse_solve. */
void insert_coarse_solve(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                         Pieces results);
/* Its two halves, where ranks share fronts: see coarse_give_update and coarse_take_solution. */
void insert_coarse_forward(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                           Buffer *update);
void insert_coarse_backward(Graph *graph, CoarseSolver solver, Buffer *solution, Pieces results);

/* Moves the coarse unknowns by a solve's result. */
void insert_coarse_accept(Graph *graph, const Batch *batch, Buffer *result, Buffer *unknowns);

#endif
