/* Equations that a host program defines, as sums of terms. */
#ifndef DDELM_PROBLEM_CUSTOM_H
#define DDELM_PROBLEM_CUSTOM_H

#include "problem/equation.h"

enum { MAX_CUSTOM_TERMS = 64, MAX_CUSTOM_EQUATIONS = 64 };

/* The derived keys, which follow the host's coefficients and the source. */
enum { MEAN_DIFFUSION, ELLIPTICITY, PLAIN_COEFFICIENT, DERIVED_KEY_COUNT };

/* outer(coefficient * inner(u)) */
typedef struct {
    Derivative outer, inner;
    const char *coefficient;
} CustomTerm;

typedef struct {
    Equation equation; /* first, so that its rows can find the rest */
    int order;         /* 2 or 4 */
    const char *names[MAX_EQUATION_KEYS];
    int coefficient_count;
    CustomTerm terms[MAX_CUSTOM_TERMS];
    int term_count;
} CustomEquation;

/* The types that a problem may name beside the built-in ones. Zero is none. */
typedef struct {
    Arena arena;
    const Equation *items[MAX_CUSTOM_EQUATIONS];
    size_t count;
} CustomEquations;

/* Checks the definition, and copies it. */
bool custom_equations_add(CustomEquations *list, const ddelm_operator *definition, Error *error);

/* Gives an equation whose terms are known its sides and its rows. */
void custom_set_rows(CustomEquation *custom);

/* Its Equation.derive. */
bool custom_derive(Problem *problem, Error *error);

static inline const CustomEquation *custom_of(const Problem *problem)
{
    return (const CustomEquation *)problem->equation;
}

/* The first of the derived keys. */
static inline int custom_derived_key(const CustomEquation *custom)
{
    return custom->coefficient_count + 1;
}

#endif
