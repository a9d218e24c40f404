/* What the maximum principle says of a solution before it is known. */
#ifndef DDELM_PROBLEM_CEILING_H
#define DDELM_PROBLEM_CEILING_H

#include "problem/data.h"

/* sign × u is nowhere above both this and its values on the sides that prescribe it. INFINITY if
 * the equation has no maximum principle, or its data are not constants of the right sign. */
double solution_ceiling(const Data *data, const Operators *operators, double sign);

#endif
