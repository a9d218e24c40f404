/* The tasks that work on a finished solution. */
#ifndef DDELM_CODELETS_SOLUTION_TASKS_H
#define DDELM_CODELETS_SOLUTION_TASKS_H

#include "codelets/batch.h"

/* Integrals of squares over some cells. */
typedef enum {
    SQUARE_MISFIT, /* of the equation, the sides and the interfaces, in the units of u */
    SQUARE_SOLUTION,
    SQUARE_ERROR,
    SQUARE_EXACT,
    SQUARE_GRADIENT_ERROR,
    SQUARE_EXACT_GRADIENT,
    SQUARE_COUNT
} Square;

typedef struct {
    double squares[SQUARE_COUNT];
    double largest_value, largest_error, largest_exact;
} Measures;

/* A slice is a part of the two vectors, which hold its values and fluxes at fresh face points. */
typedef struct {
    const Collocation *collocation; /* of the fresh points */
    const SharedVector *values, *fluxes;
} Survey;

/* Writes the slice's Measures and its parts of the survey's vectors. */
void insert_measure_cells(Graph *graph, const Survey *survey, const Slice *slice, int part,
                          Buffer *measures);
/* Adds the jumps across its faces. */
void insert_measure_jumps(Graph *graph, const Survey *survey, const Slice *slice, int part,
                          Buffer *measures);

/* Points in the cells of one slice. */
typedef struct {
    const Slice *slice;
    int count;
    const int *positions; /* of each point's cell, ascending */
    Buffer *offsets;      /* from that cell's centre, point by point */
    Buffer *results;      /* the value and the gradient, point by point */
} Query;

void insert_evaluate(Graph *graph, const Query *query);

#endif
