/* Whether a contrast of materials can make a junction's singularity arbitrarily strong. It cannot
 * if, around every vertex and edge, the stiffness never falls on the way from any block to the
 * stiffest, or to a side with a value: the exponent is then at least 1/4 (Petzoldt, Z. Anal.
 * Anwend. 20, 2001).
 */
#ifndef DDELM_PROBLEM_JUNCTIONS_H
#define DDELM_PROBLEM_JUNCTIONS_H

#include "problem/bodies.h"

/* By how much the stiffness must fall on the best such way, at the worst junction. It is 1 if all
 * are harmless, and NaN if there is no memory. */
double junctions_contrast(const Mesh *mesh, const Conductance *conductances);

#endif
