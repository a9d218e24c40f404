/* Equations that a host program defines, as sums of terms. */
#ifndef DDELM_PROBLEM_CUSTOM_H
#define DDELM_PROBLEM_CUSTOM_H

#include "problem/equation.h"

enum { MAX_CUSTOM_EQUATIONS = 64 };

/* The types that a problem may name beside the built-in ones. Zero is none. */
typedef struct {
    Arena arena;
    const Equation *items[MAX_CUSTOM_EQUATIONS];
    size_t count;
} CustomEquations;

/* Checks the definition, and copies it. */
bool custom_equations_add(CustomEquations *list, const ddelm_operator *definition, Error *error);

#endif
