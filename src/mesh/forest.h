/* A mesh whose blocks are halved along every axis, again and again. The pieces are its leaves. A
 * leaf differs by at most one level from those across its facets. */
#ifndef DDELM_MESH_FOREST_H
#define DDELM_MESH_FOREST_H

#include "mesh/mesh.h"

enum { MAX_LEVEL = 44, NO_LEAF = -1, MAX_CONTACTS = 24 };

/* The part of a block from index[a] / 2^level to (index[a] + 1) / 2^level along each axis. */
typedef struct {
    int block, level;
    int64_t index[MAX_DIMENSION];
} Leaf;

/* Whether it lies at its block's lower (0) or upper (1) end along an axis. */
static inline bool leaf_touches(const Leaf *leaf, int axis, int end)
{
    return leaf->index[axis] == (end ? ((int64_t)1 << leaf->level) - 1 : 0);
}

static inline bool leaf_touches_corner(const Leaf *leaf, int dimension, int corner)
{
    for (int axis = 0; axis < dimension; axis++)
        if (!leaf_touches(leaf, axis, corner >> axis & 1))
            return false;
    return true;
}

typedef struct TreeNode TreeNode;

/* Leaves are numbered block by block, and depth first with the first axis fastest. */
typedef struct {
    const Mesh *mesh;
    int leaf_count;
    const Leaf *leaves;
    const TreeNode *nodes;
    int node_count;
    const int *leaf_nodes;
} Forest;

/* These return NULL if there is no memory. A forest refers to its mesh, and to no other forest. */

/* Each block is a leaf. */
const Forest *forest_create(const Mesh *mesh, Arena *arena);
/* The forest with the leaves of `coarser`, split for as long as `splits` says so and MAX_LEVEL
 * allows, and then as the balance needs. `origin` is the leaf of `coarser` that holds `leaf`. */
typedef bool SplitRule(const Leaf *leaf, int origin, const void *argument);
const Forest *forest_split(const Forest *coarser, SplitRule *splits, const void *argument,
                           Arena *arena);

const Forest *forest_copy(const Forest *forest, Arena *arena);

/* From leaves that may be anything, as a file's are. NULL with an error unless they tile the mesh
 * in the forest's order. */
const Forest *forest_from_leaves(const Mesh *mesh, const Leaf *leaves, int count, Place place,
                                 Arena *arena, Error *error);

/* The leaf that holds a reference point of a block. */
int forest_leaf_at(const Forest *forest, int block, const double *reference);
/* The leaf that holds a leaf of a finer forest. */
int forest_holder(const Forest *forest, const Leaf *leaf);
/* The leaf that holds a point, or one nearby. `inside` may be NULL. */
int forest_locate(const Forest *forest, const double *point, bool *inside);

/* What a leaf shares with one neighbour, or with the boundary: a facet, or a half or quarter of one
 * if the neighbour is smaller. Both leaves give it the same coordinates t, in [0, 1] along each of
 * dimension - 1 axes. In the leaf's own unit square or cube it is start + Σ t[i] span[i] e_axis[i].
 * Between blocks whose reference axes agree, the axes ascend and the spans are positive. */
typedef struct {
    int neighbour; /* NO_LEAF on the boundary */
    int side;      /* of the domain, there; else NO_SIDE */
    int facet, neighbour_facet;
    int axis[MAX_DIMENSION - 1];
    double start[MAX_DIMENSION], span[MAX_DIMENSION - 1]; /* a span is ±1 or ±1/2 */
} Contact;

/* In the order of their facets. Returns how many there are. */
int forest_contacts(const Forest *forest, int leaf, Contact contacts[MAX_CONTACTS]);
/* Only their neighbours, which is quicker. */
int forest_neighbours(const Forest *forest, int leaf, int neighbours[MAX_CONTACTS]);

#endif
