/* Where cells touch the sides that prescribe u: with a facet, or only with an edge or a corner. */
#ifndef DDELM_FIELD_HELD_PARTS_H
#define DDELM_FIELD_HELD_PARTS_H

#include "linear/space.h"
#include "problem/side_values.h"

/* A set of a cell's facets, edges and corners; 0 is empty. */
typedef uint32_t HeldParts;

/* Its datum is NULL unless that facet of the cell lies on such a side. */
HeldFacet cell_held_facet(const Space *space, const Data *data, int cell, int facet);

/* By cell. NULL if there is no memory. */
const HeldParts *find_held_parts(const Space *space, const Data *data, Arena *arena);

/* From a point of the cell's unit square or cube, along the axes. INFINITY if there are none. */
double held_distance(HeldParts parts, const double unit[MAX_DIMENSION]);

#endif
