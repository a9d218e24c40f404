/* A problem as the user stated it. */
#ifndef DDELM_PROBLEM_PROBLEM_H
#define DDELM_PROBLEM_PROBLEM_H

#include "formula/formula.h"
#include "problem/options.h"

enum { MAX_EQUATION_KEYS = 6, MAX_BOUNDARY_KEYS = 4 };

typedef struct Equation Equation;

/* One formula of the problem file. */
typedef struct {
    bool given;
    bool manufactured; /* to be derived from the exact solution; `formula` is then unused */
    Formula formula;
    const char *text;
    Place place;
} Datum;

typedef struct {
    const char *name;
    Datum data[MAX_BOUNDARY_KEYS]; /* in the order of the equation's boundary keys */
} Side;

/* A box. Side 2a is at lower[a], and side 2a + 1 at upper[a]. */
typedef struct {
    int dimension;
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION];
    Place place;
} Domain;

typedef struct {
    Arena arena; /* holds all that the problem points to, but for the pool */
    FormulaPool *formulas;
    const char *path;
    const char *title; /* or NULL */
    Domain domain;
    const Equation *equation;
    /* In the order of the equation's keys; a scalar is component 0. Defaults are filled in. */
    Datum data[MAX_EQUATION_KEYS][MAX_DIMENSION];
    Side *sides;
    int side_count;
    Datum exact;
    double *probes; /* point by point */
    size_t probe_count;
    Options options;
} Problem;

/* An empty problem, or NULL. */
Problem *problem_create(void);
void problem_destroy(Problem *problem);

/* The boundary counts as inside, to within rounding. */
bool domain_contains(const Domain *domain, const double *point);

#endif
