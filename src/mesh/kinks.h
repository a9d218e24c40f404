/* The vertices of a plane mesh at which a solution may be singular: where the boundary, an
 * interface of regions or a formula's border turns, branches, ends or changes its name. */
#ifndef DDELM_MESH_KINKS_H
#define DDELM_MESH_KINKS_H

#include "mesh/forest.h"

/* A mild kink is a slight turn, as between the facets that stand for a curve. */
enum { KINK_NONE, KINK_MILD, KINK_SHARP };
typedef uint8_t Kink;

/* One for each vertex; there are none in three dimensions. NULL if there is no memory. */
const Kink *mesh_kinks(const Mesh *mesh, Arena *arena);

/* The vertex at that corner of the leaf, if it is a corner of its block and a kink; else -1. */
int leaf_kink_at(const Mesh *mesh, const Kink *kinks, const Leaf *leaf, int corner);
bool leaf_has_kink(const Mesh *mesh, const Kink *kinks, const Leaf *leaf);

#endif
