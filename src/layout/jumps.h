/* Finds a jump of the stiffness inside a cell, however small the patch that it surrounds. */
#ifndef DDELM_LAYOUT_JUMPS_H
#define DDELM_LAYOUT_JUMPS_H

#include "layout/composite.h"
#include "problem/operators.h"

/* Refuses it if it lies where `coefficient` changes its branch. */
bool check_for_jumps(const Region *region, const Bounded *coefficient, const Sheet *sheet,
                     Arena *scratch, Error *error);

#endif
