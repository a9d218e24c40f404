/* Where a plate's `laplacian: 0` is not a simple support. That has no bending moment, which means
 * lap(u) = (1 - Poisson's ratio) × curvature × du/dn, and it has a finite bending energy. */
#ifndef DDELM_PROBLEM_SUPPORTS_H
#define DDELM_PROBLEM_SUPPORTS_H

#include "problem/data.h"

typedef struct {
    int curved_side;            /* or NO_SIDE */
    bool is_faceted;            /* it is straight, but one of many that turn like a curve */
    const double *inner_corner; /* a vertex of the mesh, or NULL */
} FalseSupports;

/* False if there is no memory. */
bool find_false_supports(const Operators *operators, const Data *data, const Mesh *mesh,
                         FalseSupports *found);

#endif
