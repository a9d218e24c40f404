/* The tasks that work on a finished solution. */
#ifndef DDELM_CODELETS_SOLUTION_TASKS_H
#define DDELM_CODELETS_SOLUTION_TASKS_H

#include "codelets/batch.h"

/* Integrals over some cells. */
typedef enum {
    SQUARE_SOLUTION,
    INTEGRAL_OF_ONE,
    INTEGRAL_OF_SOLUTION,
    /* If the solution floats: the sources and given fluxes that nothing takes up, and their size.
     */
    INTEGRAL_OF_IMBALANCE,
    INTEGRAL_OF_LOADS,
    INTEGRAL_COUNT
} Integral;

typedef struct {
    double misfit; /* the integral of its square, in the units of u */
    double source; /* the same of the source, as if none of it were fitted */
    double lowest, highest;
} CellMeasures;

/* What leaves a body beyond its sources, and the size of all the terms of that sum. */
typedef struct {
    double excess, turnover;
} Balance;

/* A slice's buffer holds this, then each side's flux, each body's Balance, and a CellMeasures for
 * each cell. */
typedef struct {
    double integrals[INTEGRAL_COUNT];
    double side_fluxes[];
} Measures;

static inline size_t measures_before_cells(const Layout *layout)
{
    return DOUBLES_IN(Measures) + (size_t)layout->operators->problem->side_count +
           (size_t)layout->operators->bodies.count * DOUBLES_IN(Balance);
}

static inline Balance *measures_of_bodies(const Layout *layout, const Measures *measures)
{
    return (Balance *)(measures->side_fluxes + layout->operators->problem->side_count);
}

static inline CellMeasures *measures_of_cells(const Layout *layout, const Measures *measures)
{
    return (CellMeasures *)((double *)measures + measures_before_cells(layout));
}

static inline CellMeasures *measures_of_run(const Slice *slice, const Measures *measures, Run run)
{
    return measures_of_cells(slice->group->layout, measures) + (run.first - slice->cells.first);
}

/* A slice is a part of the two vectors, which hold its values and fluxes at fresh face points. */
typedef struct {
    const Collocation *collocation; /* of the fresh points */
    const SharedVector *values, *fluxes;
} Survey;

/* Writes the slice's Measures and its parts of the survey's vectors. */
void insert_measure_cells(Graph *graph, const Survey *survey, const Slice *slice, int part,
                          Buffer *measures);
/* Adds a constant to the solution. */
void insert_shift(Graph *graph, const Slice *slice, double constant);
/* Adds the jumps across its faces. */
void insert_measure_jumps(Graph *graph, const Survey *survey, const Slice *slice, int part,
                          Buffer *measures);

typedef struct {
    double square, gradient_square; /* integrals */
    double largest;
} FunctionSizes;

typedef struct {
    FunctionSizes error, exact;
} Errors;

/* Writes the slice's Errors against the exact solution. */
void insert_measure_errors(Graph *graph, const Rule *rule, const Slice *slice, Buffer *errors);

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
