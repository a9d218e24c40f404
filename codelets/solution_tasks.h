/* The tasks that work on a finished solution. */
#ifndef DDELM_CODELETS_SOLUTION_TASKS_H
#define DDELM_CODELETS_SOLUTION_TASKS_H

#include "codelets/slice.h"
#include "problem/data.h"

/* Adds a constant to the solution. */
void insert_shift(Graph *graph, const Slice *slice, Buffer *coefficients, double constant);

typedef struct {
    double square, gradient_square; /* integrals */
    double largest;
} FunctionSizes;

typedef struct {
    FunctionSizes error, exact;
    double measure, deviation,
        square_deviation; /* integrals: of 1, and of the exact solution less `mean` */
} Errors;

/* Writes the slice's Errors against the exact solution. The networks lack `level`, and `mean` is
 * about that of u. */
void insert_measure_errors(Graph *graph, const Rule *rule, const Data *data, const Slice *slice,
                           Buffer *coefficients, double level, double mean, Buffer *errors);

/* Points in the cells of one slice. */
typedef struct {
    const Slice *slice;
    Buffer *coefficients;
    int count;
    const int *positions; /* of each point's cell, ascending */
    Buffer *offsets;      /* from that cell's centre, point by point */
    Buffer *results;      /* each field's value and gradient, point by point */
} Query;

void insert_evaluate(Graph *graph, const Query *query);

#endif
