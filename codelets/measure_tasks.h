/* The tasks of the residual estimator. */
#ifndef DDELM_CODELETS_MEASURE_TASKS_H
#define DDELM_CODELETS_MEASURE_TASKS_H

#include "codelets/batch.h"
#include "problem/data.h"

/* Integrals over some cells. Of several fields, the square has all, and other figures the first. */
typedef enum {
    SQUARE_SOLUTION,
    INTEGRAL_OF_ONE,
    INTEGRAL_OF_SOLUTION,
    /* If there is a null space: the sources and given fluxes that nothing takes up, and their size.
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

static inline size_t measures_before_cells(const Operators *operators)
{
    return DOUBLES_IN(Measures) + (size_t)operators->problem->side_count +
           (size_t)operators->bodies.count * DOUBLES_IN(Balance);
}

static inline Balance *measures_of_bodies(const Operators *operators, const Measures *measures)
{
    return (Balance *)(measures->side_fluxes + operators->problem->side_count);
}

static inline CellMeasures *measures_of_cells(const Operators *operators, const Measures *measures)
{
    return (CellMeasures *)((double *)measures + measures_before_cells(operators));
}

static inline CellMeasures *measures_of_run(const Operators *operators, const Slice *slice,
                                            const Measures *measures, Run run)
{
    return measures_of_cells(operators, measures) + (run.first - slice->cells.first);
}

/* What the tasks of all slices share. */
typedef struct {
    const Operators *operators;
    const Collocation *collocation;      /* of points that the solve never saw */
    const SharedVector *values, *fluxes; /* at those on the faces, with a part for each slice */
    Buffer *const *measures;             /* by slice */
} Measurement;

/* Writes the slice's Measures, and its values and fluxes. */
void insert_measure_cells(Graph *graph, const Measurement *measurement, const Data *data,
                          const Slice *slice, Buffer *coefficients);
/* Adds the jumps across its faces. */
void insert_measure_jumps(Graph *graph, const Measurement *measurement, const Slice *slice);

#endif
