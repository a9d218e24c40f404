/* A custom equation as a sum of terms. */
#ifndef DDELM_PROBLEM_CUSTOM_TERMS_H
#define DDELM_PROBLEM_CUSTOM_TERMS_H

#include "problem/equation.h"

enum { MAX_CUSTOM_TERMS = 64 };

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
