/* Sides that prescribe different values where they meet. */
#ifndef DDELM_SOLVER_CONFLICTS_H
#define DDELM_SOLVER_CONFLICTS_H

#include "problem/data.h"
#include "runtime/info.h"

/* Warns of the largest conflict. False if there is no memory. */
bool warn_of_conflicts(const Operators *operators, const Data *data, const Mesh *mesh,
                       Warnings *warnings, Error *error);

#endif
