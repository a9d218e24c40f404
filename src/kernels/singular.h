/* A singular feature and its derivatives up to the second. */
#ifndef DDELM_KERNELS_SINGULAR_H
#define DDELM_KERNELS_SINGULAR_H

#include "kernels/matrix.h"
#include "layout/network.h"
#include "problem/equation.h"

/* Column d of `results` gets derivative d at the patch's points.
 *
 * No Gauss rule integrates a singular flux, and a cell's balance needs just that. So where the
 * patch has its corners, the values and slopes get the least shift that makes their sums the true
 * integrals. Both cells of a face shift them alike. False if there is no memory. */
bool singular_derivatives(const SingularFeature *feature, const Patch *patch,
                          const Derivative *derivatives, Matrix results, Arena *arena);

/* Adds a multiple of its value and its gradient at one point. */
void singular_add_at_point(const SingularFeature *feature, double factor, const double *offset,
                           double *value_and_gradient);

#endif
