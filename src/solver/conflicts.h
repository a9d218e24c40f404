/* Sides that prescribe different values where they meet. */
#ifndef DDELM_SOLVER_CONFLICTS_H
#define DDELM_SOLVER_CONFLICTS_H

#include "problem/operators.h"
#include "runtime/info.h"

/* Warns of the largest conflict. False if there is no memory. */
bool warn_of_conflicts(const Operators *operators, const Mesh *mesh, Warnings *warnings,
                       Error *error);

#endif
