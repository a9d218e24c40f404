/* The planes on which a formula without branches changes its sign. */
#ifndef DDELM_FORMULA_ZEROS_H
#define DDELM_FORMULA_ZEROS_H

#include "base/numbers.h"
#include "formula/formula.h"

enum { MAX_PLANES = 1024 };

/* normal . point = offset. The normal's largest component is 1. */
typedef struct {
    double normal[MAX_DIMENSION], offset;
} Plane;

/* The axis across it, or -1 if it is oblique. */
int plane_axis(const Plane *plane);
double plane_height(const Plane *plane, const double *point);

/* Those that cut a box, which may be flat. Planes within `tolerance` of each other are one. */
typedef struct {
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION], tolerance;
    bool may_be_oblique;
    Plane items[MAX_PLANES];
    int count;
    double effort; /* operations so far; the search gives up after too many */
} Planes;

/* Adds them. False if the sign may change elsewhere too, or if there are too many. */
bool planes_add_zeros(Planes *planes, FormulaPool *pool, Formula formula);

#endif
