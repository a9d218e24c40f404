/* Polynomials at scattered points, as tables with a column for each. */
#ifndef DDELM_LAYOUT_POLYNOMIALS_H
#define DDELM_LAYOUT_POLYNOMIALS_H

#include "layout/decomposition.h"
#include "layout/oriented_box.h"

typedef struct {
    unsigned char along[MAX_DIMENSION];
} Degrees;

/* How many there are of at most that total degree. */
int polynomial_count(int degree, int dimension);
/* Those, by ascending total degree. NULL if there is no memory. */
const Degrees *degrees_up_to(int degree, int dimension, Arena *arena);

/* Products of Legendre polynomials on a box whose centre is that of the offsets, at `points` of
 * them, and times `factors` unless that is NULL. NULL if there is no memory. */
double *polynomial_table(const OrientedBox *box, int dimension, double *const *offset, int points,
                         const double *factors, const Degrees *degrees, int count, Arena *arena);

/* Adds the integrals of those up to a degree over a patch. A patch with normals is a part of the
 * rim of the shape that they are integrated over. False if there is no memory. */
bool polynomial_integrals_add(const OrientedBox *box, int dimension, const Patch *patch, int degree,
                              double *sums, Arena *arena);

/* Those of a joined patch, along its axes and made orthonormal in their order. They carry the roots
 * of the patch's weights. One that the points cannot tell from the earlier ones is 0. */
double *orthonormal_table(const Patch *patch, int dimension, const Degrees *degrees, int count,
                          Arena *arena);

/* The normal equations of a table. A shape that fills little of its box makes them singular to
 * rounding; what they then miss is next to 0 on the shape. */
typedef struct {
    const double *table;
    int points, count;
    double *factor; /* Cholesky's */
} Fitter;

bool fitter_create(Fitter *fitter, const double *table, int points, int count, Arena *arena);
/* Adds the least change to `values` that gives their products with the first columns `moments`. */
bool fitter_match(const Fitter *fitter, int columns, const double *moments, double *values,
                  Arena *arena);
/* The coefficients of the first columns that best give `values`, of which it leaves the rest. */
bool fitter_fit(const Fitter *fitter, int columns, double *values, double *coefficients,
                Arena *arena);

#endif
