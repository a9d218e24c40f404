/* The trees of a forest, one for each block. */
#ifndef DDELM_MESH_TREE_H
#define DDELM_MESH_TREE_H

#include "mesh/forest.h"

enum { NO_NODE = -1 };

/* Node b is the root of block b. Child c of a halved node lies at its corner c. */
struct TreeNode {
    int block, parent;
    int children; /* the first; NO_NODE in a leaf */
    int leaf;
    Cut cut;
    /* Of a node that has children, in an even forest: those of its own level. */
    int neighbour[MAX_FACETS];
};

static inline Leaf whole_block(int block)
{
    return (Leaf){.block = block, .upper = {1, 1, 1}};
}

static inline int cut_parts(Cut cut, int dimension)
{
    return cut.axis == UNCUT ? 0 : cut.axis == HALVED ? 1 << dimension : 2;
}

Leaf leaf_part(const Leaf *leaf, int dimension, Cut cut, int part);

/* Which corner of block `other` is this corner of `block`, on a facet that they share. */
int matching_corner(const Mesh *mesh, int block, int corner, int other);

/* Returns how many there are, and lists the first `room`. */
int leaf_contacts(const Forest *forest, int leaf, Contact *contacts, int room);

/* Without the further cuts of forest_cut. NULL also if a tree grows too deep. */
const Forest *forest_grow(const Forest *coarser, CutRule *rule, const void *argument, Arena *arena);

#endif
