/* An order in which elements that are near in space are near in memory. Meshers write them in the
 * order of their making, and each visit to a neighbour would then miss the caches. */
#ifndef DDELM_MESH_ELEMENT_ORDER_H
#define DDELM_MESH_ELEMENT_ORDER_H

#include "mesh/elements.h"

/* The elements' numbers along a Z curve. Those of a mesh that the caches hold stay in their order.
 * NULL if there is no memory. */
int *elements_in_order(const ElementList *list, Arena *arena);

#endif
