/* A formula's L2 projection on the tensor polynomials of a Gauss rule. Its values take the place of
 * the formula's own where the rule could miss something: their Gauss sums, with the patch's
 * measure, are the formula's true integral and lower moments. */
#ifndef DDELM_LAYOUT_PROJECTION_H
#define DDELM_LAYOUT_PROJECTION_H

#include "layout/composite.h"

/* High degrees are dropped while their square is at most this many times the remainder's. */
#define FUTILE 8.0

/* What the projection leaves of the formula, as integrals over the sheet. */
typedef struct {
    double size, square;
    double relative; /* its size over the formula's value or mean size, whichever is less */
    double whole;    /* the size of the formula itself */
    double width;    /* of a square or cube of the measure at its middle */
    int dimension;
    double measure;            /* of the sheet */
    double at[VARIABLE_COUNT]; /* where it is largest */
    /* Where the formula has no finite value, or else its lowest one: the place to check it. */
    double suspect[VARIABLE_COUNT];
} Remainder;

/* Sets `values` at the rule's points, unless it is NULL; they lack the high degrees that are no
 * better than the remainder. False if there is no memory. */
bool project_formula(const Sheet *sheet, const Composite *composite, const Rule *gauss,
                     double *values, Remainder *remainder);

/* The mean square of a smooth function that acts as the remainder does. What is narrower than the
 * `spacing` of the points acts as if it were spread over that. */
double remainder_mean_square(const Remainder *remainder, double spacing);
bool remainder_is_narrow(const Remainder *remainder, double spacing);

#endif
