/* The left-hand sides of an equation's rows, compiled for one problem. */
#ifndef DDELM_PROBLEM_OPERATORS_H
#define DDELM_PROBLEM_OPERATORS_H

#include "problem/bodies.h"
#include "problem/bounded.h"

typedef struct Region Region;

typedef struct {
    const Region *region;
    int term_count;
    Derivative derivative[MAX_TERMS];
    const Program *coefficients; /* the terms, the sizes, then the data that must be positive */
    unsigned varying_axes;       /* bit a: these change along axis a */
    bool sees_constants;         /* it has a term in u itself */
    bool has_derivatives;
    /* By field: the coefficient of the term in the field itself, in an interior or boundary row. */
    Bounded plain[MAX_FIELDS];
    int plain_term[MAX_FIELDS];
    uint64_t likeness; /* a hash of the rows */
    int first_alike;   /* of a side: the first with equal rows, which may be itself */
    int slot; /* of its right-hand side, among those of its region; an interface has none */
} Operator;

/* A coefficient of the problem file, kept apart so that a fault can be traced to it. */
typedef struct {
    const Key *key;
    const Datum *datum;
    Bounded bounded;
    Formula formula; /* the datum's, or in a zone a piece of it */
} Coefficient;

/* The rows of one material. */
struct Region {
    const Problem *problem;
    int index; /* of the domain's region, which for a zone is the one that holds it */
    Operator interior[MAX_FIELDS], continuity[MAX_CONDITIONS], flux[MAX_CONDITIONS];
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
    int dimension, field_count, condition_count;
    Region *regions; /* from region 0 on, and then the zones */
    int region_count;
    bool has_null_space; /* that of the equation: no row removes it */
    bool is_symmetric;   /* as the equation declares, if it has no flow */
    Bodies bodies;
    double conductance;      /* of the whole domain, if it were all of the softest material */
    uint64_t fingerprint;    /* of the rows' terms and coefficients */
    double coefficient_cost; /* of the costliest region's interior rows, at one point */
} Operators;

bool operators_compile(Operators *operators, const Problem *problem, Arena *arena, Error *error);

/* A part of a region, with the pieces that the coefficients have there. */
typedef struct {
    int region;
    Material material;
} Zone;

bool operators_compile_zones(Operators *operators, const Problem *problem, const Zone *zones,
                             int zone_count, Arena *arena, Error *error);

/* Equal only for operators that give equal cells equal matrices. */
uint64_t operators_key(const Operators *operators);

/* The interior rows' right-hand sides have the first slots, and those of the sides follow. */
static inline int boundary_slot(const Problem *problem, int side, int condition)
{
    return problem->equation->field_count + side * problem->equation->condition_count + condition;
}

#endif
