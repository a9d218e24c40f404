/* The trees of a forest, one for each block. */
#ifndef DDELM_MESH_TREE_H
#define DDELM_MESH_TREE_H

#include "mesh/forest.h"

enum { NO_NODE = -1 };

/* Node b is the root of block b. Child c of a node lies at its corner c. */
struct TreeNode {
    int block, parent;
    int children; /* the first; NO_NODE in a leaf */
    int leaf;
    /* Of a node that has children: the balance gives it neighbours of its own level. */
    int neighbour[MAX_FACETS];
};

/* The node across a facet: of the same level if there is one, else the leaf one level coarser.
 * NO_NODE on the boundary. */
int node_across(const Mesh *mesh, const TreeNode *nodes, int node, int facet, bool *is_coarser);

#endif
