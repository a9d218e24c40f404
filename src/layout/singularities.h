/* The singular functions at the kinks of a plane mesh. Each solves the equation's leading part, so
 * it is just one more feature of the cells that have that kink as a corner. */
#ifndef DDELM_LAYOUT_SINGULARITIES_H
#define DDELM_LAYOUT_SINGULARITIES_H

#include "layout/network.h"
#include "problem/operators.h"

enum { MOST_SINGULAR_FEATURES = 20 };

/* The same cells, with the singular functions of those operators; and so are their refinements. It
 * is unchanged where none are known. NULL if there is no memory. */
const Decomposition *decomposition_enrich(const Decomposition *decomposition,
                                          const Operators *operators, Arena *arena);

/* Returns how many there are. `features` may be NULL. */
int cell_singular_features(const Decomposition *decomposition, int cell,
                           SingularFeature features[MOST_SINGULAR_FEATURES]);

/* Whether one of them has its origin at an end of that face. */
bool face_is_singular(const Decomposition *decomposition, int cell, int face);

/* A hash of them, which is 0 if there are none. */
uint64_t cell_singular_hash(const Decomposition *decomposition, int cell);

/* From a point to the nearest origin of one that is steep there, in the cell's width; or INFINITY.
 */
double cell_singular_distance(const Decomposition *decomposition, int cell, const double *point);

/* By how much the steepest of them grows from the nearest points of a rule to that point: at least
 * 1, and INFINITY at its origin. */
double cell_singular_steepness(const Decomposition *decomposition, int cell, const double *point,
                               int points);

#endif
