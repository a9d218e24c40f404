/* Boxes that are turned to fit what they hold. Every rank must find the same ones, so nothing here
 * depends on a CPU's rounding. */
#ifndef DDELM_LAYOUT_ORIENTED_BOX_H
#define DDELM_LAYOUT_ORIENTED_BOX_H

#include "base/numbers.h"

typedef double Axes[MAX_DIMENSION][MAX_DIMENSION]; /* [axis][space] */

typedef struct {
    double centre[MAX_DIMENSION];
    Axes axes;                    /* orthonormal */
    double extent[MAX_DIMENSION]; /* descending */
} OrientedBox;

/* The parallelogram that has the tangents of a leaf, or of a part of a face, at its middle. */
typedef struct {
    double centre[MAX_DIMENSION];
    Axes edges;
    double measure;
} Tangents;

static inline double dot_product(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double longest_edge(const Tangents *piece);
/* Its extent along a unit vector. */
double reach_along(const Tangents *piece, const double *axis);
/* Of a point along one axis, from 0 to 1 within the box. */
double box_coordinate(const OrientedBox *box, int axis, const double *point);

/* A small box around the pieces with these indices. */
OrientedBox box_around(const Tangents *pieces, const int *indices, int count, int dimension);

/* The interval or rectangle across a unit `normal` that has the pieces' centroid and inertia. */
OrientedBox box_across(const Tangents *pieces, const int *indices, int count, const double *normal);

#endif
