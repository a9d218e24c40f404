/* The tasks of the residual estimator. */
#ifndef DDELM_CODELETS_MEASURE_TASKS_H
#define DDELM_CODELETS_MEASURE_TASKS_H

#include "codelets/residual_moments.h"
#include "problem/data.h"

/* Integrals over some cells. Of several fields, the square has all, and other figures the first. */
typedef enum {
    SQUARE_SOLUTION,
    INTEGRAL_OF_ONE,
    INTEGRAL_OF_SOLUTION,
    INTEGRAL_OF_MAGNITUDE,
    /* If there is a null space: the sources and given fluxes that nothing takes up, and their size.
     */
    INTEGRAL_OF_INCOMPATIBILITY,
    INTEGRAL_OF_LOADS,
    /* The terms of the balance. */
    INTEGRAL_OF_SOURCE,
    INTEGRAL_OF_REACTION_RATE, /* the coefficient of u, by which a level changes the source */
    INTEGRAL_OF_IMBALANCE,
    INTEGRAL_OF_TURNOVER, /* the size of the source, the reaction and the flow */
    /* Over the sides: the size of each face's mean misfit where u is given, and 1. */
    INTEGRAL_OF_SIDE_OFFSET,
    INTEGRAL_OF_SIDE_MEASURE,
    INTEGRAL_OF_DRIFT, /* over the faces where a flow outweighs the diffusion: the size of each
                          one's mean jump */
    INTEGRAL_COUNT
} Integral;

/* The part of a cell's error that a cut across one of its axes would lower. */
typedef struct {
    double misfit, energy;
    double lean; /* the misfit, times about where it lies along that axis, from -1 to 1 */
} AxisError;

typedef struct {
    double misfit; /* the integral of its square, in the units of u */
    double lowest, highest;
    double outlet_peclet; /* of its width, where a flow leaves through a side with a value */
    double contrast;      /* of its stiffness and a neighbour's, at the most */
    /* Only an energy fit has these. */
    double energy; /* of the part of the error that pollutes */
    double loss;   /* the heat that the cell has not passed on */
    AxisError axes[MAX_DIMENSION];
} CellMeasures;

/* What leaves a body beyond its sources, and the size of all the terms of that sum. */
typedef struct {
    double excess, turnover;
} Balance;

/* A slice's buffer holds this, then each side's flux, the integral of each one's size, each body's
 * Balance, and a CellMeasures for each cell. */
typedef struct {
    double integrals[INTEGRAL_COUNT];
    double side_fluxes[];
} Measures;

static inline size_t measures_before_cells(const Operators *operators)
{
    return DOUBLES_IN(Measures) + area(2, operators->problem->side_count) +
           (size_t)operators->bodies.count * DOUBLES_IN(Balance);
}

static inline double *measures_of_flux_sizes(const Operators *operators, const Measures *measures)
{
    return (double *)measures->side_fluxes + operators->problem->side_count;
}

static inline Balance *measures_of_bodies(const Operators *operators, const Measures *measures)
{
    return (Balance *)(measures->side_fluxes + area(2, operators->problem->side_count));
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

typedef struct Gauge Gauge;

/* What the tasks of all slices share. */
typedef struct {
    const Operators *operators;
    const Collocation *collocation;      /* of points that the solve never saw */
    const SharedVector *values, *fluxes; /* at those on the faces, with a part for each slice */
    Buffer *const *measures;             /* by slice */
    const ResidualMoments *moments;      /* or NULL */
    const Gauge *gauge; /* of an energy fit, which has neither those nor `fluxes`; else NULL */
} Measurement;

typedef struct {
    const Measurement *measurement;
    const Data *data;
    const Slice *slice;
    Buffer *coefficients;
} MeasureArguments;

typedef struct {
    const Measurement *measurement;
    const Slice *slice;
} JumpArguments;

/* Submits either fit's codelet for the jumps, with the buffers that the fit has. */
void submit_jumps(Graph *graph, Codelet *codelet, JumpArguments arguments, double flops_per_value);

/* Writes the slice's Measures, its values and fluxes, and its moments. */
void insert_measure_cells(Graph *graph, const Measurement *measurement, const Data *data,
                          const Slice *slice, Buffer *coefficients);
/* Adds the jumps across its faces. */
void insert_measure_jumps(Graph *graph, const Measurement *measurement, const Slice *slice);

/* The same two for an energy fit. Its `values` are each face's Legendre modes. */
void insert_energy_measure(Graph *graph, const Measurement *measurement, const Data *data,
                           const Slice *slice, Buffer *coefficients);
void insert_energy_jumps(Graph *graph, const Measurement *measurement, const Slice *slice);

#endif
