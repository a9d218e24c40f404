/* The vertices of a plane mesh at which a solution may be singular: where the boundary, an
 * interface of regions or a formula's border turns, branches, ends or changes its name. */
#ifndef DDELM_MESH_KINKS_H
#define DDELM_MESH_KINKS_H

#include "mesh/forest.h"

/* A flag for each vertex; none is set in three dimensions. NULL if there is no memory. */
const bool *mesh_kinks(const Mesh *mesh, Arena *arena);

/* Whether that corner of the leaf is the same corner of its block, and a kink. */
bool leaf_has_kink_at(const Mesh *mesh, const bool *kinks, const Leaf *leaf, int corner);
bool leaf_has_kink(const Mesh *mesh, const bool *kinks, const Leaf *leaf);

#endif
