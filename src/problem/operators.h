/* An equation's rows, compiled for one problem. */
#ifndef DDELM_PROBLEM_OPERATORS_H
#define DDELM_PROBLEM_OPERATORS_H

#include "formula/program.h"
#include "problem/bodies.h"
#include "problem/equation.h"

typedef struct Region Region;

typedef struct {
    const Region *region;
    int term_count;
    Derivative derivative[MAX_TERMS];
    const Program *coefficients; /* the terms, the sizes, then the data that must be positive */
    unsigned varying_axes;       /* bit a: these change along axis a */
    bool sees_constants;         /* it has a term in u itself */
    bool has_derivatives;
    /* The right-hand side. An interface has none. */
    const Datum *datum;
    Formula data_formula;
    const Program *data;
} Operator;

/* A coefficient of the problem file, kept apart so that a fault can be traced to it. */
typedef struct {
    const Key *key;
    const Datum *datum;
    const Program *program;
} Coefficient;

/* The rows of one material. */
struct Region {
    const Problem *problem;
    Operator interior, continuity[MAX_CONDITIONS], flux[MAX_CONDITIONS];
    Operator (*boundary)[MAX_CONDITIONS]; /* by side */
    const Program *stiffness;
    const Program *stiffness_branches; /* NULL if it has none */
    unsigned stiffness_axes;           /* along which it changes */
    Coefficient coefficients[MAX_EQUATION_KEYS * MAX_DIMENSION];
    int coefficient_count, positive_count;
    /* The balanced scheme multiplies the region's rows by this: 1 for the softest material. */
    double weight;
};

typedef struct {
    const Problem *problem;
    int dimension, condition_count;
    Region *regions; /* from region 0 on */
    int region_count;
    const Program *exact; /* u and its gradient, or NULL */
    bool floats;          /* a constant can be added to the solution */
    Bodies bodies;
    /* Of the costliest region's interior rows, at one point. */
    double coefficient_cost, data_cost;
} Operators;

bool operators_compile(Operators *operators, const Problem *problem, Arena *arena, Error *error);

/* The same rows with `source` inside, zeros on the sides and no exact solution. */
bool operators_with_source(Operators *changed, const Operators *operators, Formula source,
                           Arena *arena, Error *error);

#endif
