/* What is known of a function over a box, and how each operation passes that on.
 *
 * The box has the coordinates -1 to 1. A function is taken apart into a gentle part and a rough
 * one. The gentle part needs at least a given distance, the reach, to change its course, so points
 * at that distance cannot miss any of it. An operation whose argument moves too far within the
 * reach, or comes too near to a singular point, is all rough. Where branches meet in the box, this
 * holds for each of them on its own. */
#ifndef DDELM_FORMULA_BOUND_H
#define DDELM_FORMULA_BOUND_H

#include <stdbool.h>

#include "base/numbers.h"
#include "formula/interval.h"

typedef struct {
    Interval range, slope[MAX_DIMENSION];
    double centre; /* the value there */
    /* How far the gentle part moves within the reach: to the first order, and beyond it. */
    double drift, bend;
    double scatter;      /* of a sum: the squares of its terms' movements */
    double rough;        /* the most that the rough part is */
    unsigned rough_axes; /* bit a: halving axis a makes it less */
    bool is_cut, jumps;  /* branches meet in the box, and may not agree there */
} Bound;

enum { NO_OPERAND = -1 };

/* What an operation does with its branches in a box. */
typedef struct {
    int taken;     /* the operand that it equals throughout, or NO_OPERAND */
    bool switches; /* it changes its branch where its test changes sign */
} Choice;

Bound bound_constant(double value);
/* From the range, the slopes and the centre of `given`. `reach` is along each axis of the box. */
Bound bound_variable(const Bound *given, const double *reach);
/* Operands that are the same pointer are the same function. */
Bound bound_operation(Operation operation, const Bound *const *operands, const double *reach,
                      Choice *choice);

/* The test of an operation that switches, and its value from those of the operands. */
Bound bound_test(Operation operation, const Bound *const *operands, const double *reach);
double test_value(Operation operation, double a, double b);

/* The axes with at least half of the largest of these sizes. */
unsigned leading_axes(const double sizes[MAX_DIMENSION]);

#endif
