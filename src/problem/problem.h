/* A problem as the user stated it. */
#ifndef DDELM_PROBLEM_PROBLEM_H
#define DDELM_PROBLEM_PROBLEM_H

#include "domain/domain.h"
#include "formula/formula.h"
#include "problem/options.h"

enum { MAX_EQUATION_KEYS = 20, MAX_BOUNDARY_KEYS = 8, MAX_REMARKS = 7 };

typedef struct Equation Equation;

/* One formula of the problem file. */
typedef struct {
    bool given;
    bool inherited;    /* a material's from `equation`, or a side's from `default` */
    bool manufactured; /* to be derived from the exact solution; `formula` is then unused */
    Formula formula;
    const char *text;
    Place place;
} Datum;

typedef struct {
    const char *name;
    /* In the order of the equation's boundary keys. Those that are not given are 0. */
    Datum data[MAX_BOUNDARY_KEYS];
} Side;

/* The equation's keys, in their order; a scalar is component 0. Defaults are filled in. */
typedef struct {
    Datum data[MAX_EQUATION_KEYS][MAX_DIMENSION];
    const Formula *terms; /* the coefficients of a custom equation's terms */
} Material;

typedef struct Problem Problem;
struct Problem {
    int users;
    Problem *lender; /* that read the mesh file, if this one did not */
    Arena arena;     /* holds all that the problem points to, but for the pool */
    FormulaPool *formulas;
    const char *path;
    const char *title; /* or NULL */
    Domain domain;
    const char *remarks[MAX_REMARKS]; /* on its mesh file, for the reports' warnings */
    int remark_count;
    const Equation *equation;
    Material *materials; /* one for each region of the domain, from region 0 on */
    Side *sides;         /* those of the domain, and after them `default` */
    int side_count;
    Datum exact;
    double *probes; /* point by point */
    size_t probe_count;
    Options options;
};

/* An empty problem with one user, or NULL. */
Problem *problem_create(void);
/* Adds a user. Each destroys the problem, which goes with the last. */
Problem *problem_share(Problem *problem);
void problem_destroy(Problem *problem);

#endif
