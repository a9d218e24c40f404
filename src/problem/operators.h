/* An equation's rows, compiled for one problem and evaluated with checks on the user's data. */
#ifndef DDELM_PROBLEM_OPERATORS_H
#define DDELM_PROBLEM_OPERATORS_H

#include "formula/program.h"
#include "problem/equation.h"

/* Points, each with a normal where it has one. */
typedef struct {
    int count;
    const double *variable[VARIABLE_COUNT];
} Sites;

typedef struct {
    int term_count;
    Derivative derivative[MAX_TERMS];
    const Program *coefficients; /* the terms, the sizes, then the data that must be positive */
    const Program *data;         /* NULL on an interface */
    const Datum *datum;
} Operator;

/* A coefficient of the problem file, kept apart so that a fault can be traced to it. */
typedef struct {
    const Key *key;
    const Datum *datum;
    const Program *program;
} Coefficient;

typedef struct {
    const Problem *problem;
    int dimension, condition_count;
    Operator interior, continuity[MAX_CONDITIONS], flux[MAX_CONDITIONS];
    Operator (*boundary)[MAX_CONDITIONS]; /* by side */
    const Program *stiffness;
    const Program *stiffness_branches; /* NULL if it has none */
    const Program *exact;              /* u and its gradient, or NULL */
    Coefficient coefficients[MAX_EQUATION_KEYS * MAX_DIMENSION];
    int coefficient_count, positive_count;
    unsigned varying_axes; /* bit a: some row's coefficients change along axis a */
} Operators;

bool operators_compile(Operators *operators, const Problem *problem, Arena *arena, Error *error);

/* These return arrays in `arena`, or NULL with the error. */

/* Unchecked: output j of `program` at site i is at j * count + i. */
double *sites_evaluate(const Sites *sites, const Program *program, int outputs, Arena *arena,
                       Error *error);
/* Each term's coefficient at all sites, then each order's size likewise. */
double *operator_coefficients(const Operators *operators, const Operator *rows, const Sites *sites,
                              Arena *arena, Error *error);
double *operator_data(const Operators *operators, const Operator *rows, const Sites *sites,
                      Arena *arena, Error *error);
double *operators_stiffness(const Operators *operators, const Sites *sites, Arena *arena,
                            Error *error);
/* u at all sites, then each component of its gradient. */
double *operators_exact(const Operators *operators, const Sites *sites, Arena *arena, Error *error);

#endif
