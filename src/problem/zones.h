/* A zone is the blocks of a region in which each coefficient is the same piece of its formula. It
 * gets rows of its own, and so is weighed, pinned and factored as a material is. */
#ifndef DDELM_PROBLEM_ZONES_H
#define DDELM_PROBLEM_ZONES_H

#include "problem/borders.h"
#include "problem/operators.h"

/* Sets the zones of a mesh that follows all the borders, and adds them to the operators' regions.
 */
bool zones_create(Operators *operators, Mesh *mesh, const Borders *borders, Arena *arena,
                  Error *error);

#endif
