/* Where leaves touch the sides that prescribe u: with a facet, or only with an edge or a corner. */
#ifndef DDELM_FIELD_DIRICHLET_PARTS_H
#define DDELM_FIELD_DIRICHLET_PARTS_H

#include "linear/space.h"
#include "problem/side_values.h"

/* A set of a leaf's facets, edges and corners; 0 is empty. */
typedef uint32_t DirichletParts;

/* Its datum is NULL unless that facet of the leaf lies on such a side. */
DirichletFacet leaf_dirichlet_facet(const Space *space, const Data *data, int leaf, int facet);

/* By leaf. NULL if there is no memory. */
const DirichletParts *find_dirichlet_parts(const Space *space, const Data *data, Arena *arena);

/* From a point of the leaf's unit square or cube, along the axes. INFINITY if there are none. */
double dirichlet_distance(DirichletParts parts, const double unit[MAX_DIMENSION]);

#endif
