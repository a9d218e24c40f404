/* A mesh whose blocks are split again and again. The pieces are its leaves. In an even forest each
 * split halves every axis, and a leaf differs by at most one level from those across its facets. An
 * uneven one also has cuts across single axes, and only bounds each leaf's contacts. */
#ifndef DDELM_MESH_FOREST_H
#define DDELM_MESH_FOREST_H

#include <math.h>

#include "mesh/mesh.h"

enum { MAX_LEVEL = 44, CUT_BITS = 52, NO_LEAF = -1, MAX_CONTACTS = 24 };

/* A box in a block's reference coordinates, which are multiples of 2^-CUT_BITS, so that
 * their sums are exact. */
typedef struct {
    int block;
    int level; /* the fewest halvings that leave no more than its shortest edge */
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION];
} Leaf;

static inline double leaf_size(const Leaf *leaf, int axis)
{
    return leaf->upper[axis] - leaf->lower[axis];
}

/* From its own unit interval to its block's. */
static inline double leaf_reference(const Leaf *leaf, int axis, double unit)
{
    return leaf->lower[axis] + unit * leaf_size(leaf, axis);
}

/* In an even forest: how many leaves of its size would come before it. */
static inline uint64_t leaf_index(const Leaf *leaf, int axis)
{
    return (uint64_t)ldexp(leaf->lower[axis], leaf->level);
}

/* Whether it lies at its block's lower (0) or upper (1) end along an axis. */
static inline bool leaf_touches(const Leaf *leaf, int axis, int end)
{
    return end ? leaf->upper[axis] == 1 : leaf->lower[axis] == 0;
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
    bool is_uneven;
} Forest;

/* These return NULL if there is no memory. A forest refers to its mesh, and to no other forest. */

/* Each block is a leaf. */
const Forest *forest_create(const Mesh *mesh, Arena *arena);
/* The forest with the leaves of `coarser`, split for as long as `splits` says so and MAX_LEVEL
 * allows, and then as the balance needs. `origin` is the leaf of `coarser` that holds `leaf`. */
typedef bool SplitRule(const Leaf *leaf, int origin, const void *argument);
const Forest *forest_split(const Forest *coarser, SplitRule *splits, const void *argument,
                           Arena *arena);

/* In place of an axis. */
enum { UNCUT = -1, HALVED = MAX_DIMENSION };

typedef struct {
    int axis;
    double at; /* along it, in the block's reference coordinates */
} Cut;

/* At a reference coordinate, or at a share of the leaf. It is UNCUT if a part would be narrower
 * than MAX_LEVEL allows. */
Cut leaf_cut_at(const Leaf *leaf, int axis, double at);
Cut leaf_cut(const Leaf *leaf, int axis, double share);

/* Likewise, but uneven. Leaves with too many contacts are cut further. */
typedef Cut CutRule(const Leaf *leaf, int origin, const void *argument);
const Forest *forest_cut(const Forest *coarser, CutRule *rule, const void *argument, Arena *arena);

const Forest *forest_copy(const Forest *forest, Arena *arena);

/* From leaves that may be anything, as a file's are. NULL with an error unless they tile the mesh
 * in the forest's order. */
const Forest *forest_from_leaves(const Mesh *mesh, const Leaf *leaves, int count, Place place,
                                 Arena *arena, Error *error);

/* One for each node: block by block, and each before those of its parts. */
void forest_list_cuts(const Forest *forest, Cut *cuts);
/* From such a list, which may hold anything. NULL with an error unless it makes a forest. */
const Forest *forest_from_cuts(const Mesh *mesh, const Cut *cuts, int count, Place place,
                               Arena *arena, Error *error);

/* The leaf that holds a reference point of a block. */
int forest_leaf_at(const Forest *forest, int block, const double *reference);
/* The leaf that holds a leaf of a finer forest. */
int forest_holder(const Forest *forest, const Leaf *leaf);
/* The leaf that holds a point, or one nearby. `inside` may be NULL. */
int forest_locate(const Forest *forest, const double *point, bool *inside);

/* What a leaf shares with one neighbour, or with the boundary: a facet, or the part of one
 * that the neighbour covers. Both leaves give it the same coordinates t, in [0, 1] along each of
 * dimension - 1 axes. In the leaf's own unit square or cube it is start + Σ t[i] span[i] e_axis[i].
 * Between blocks whose reference axes agree, the axes ascend and the spans are positive. */
typedef struct {
    int neighbour; /* NO_LEAF on the boundary */
    int side;      /* of the domain, there; else NO_SIDE */
    int facet, neighbour_facet;
    int axis[MAX_DIMENSION - 1];
    double start[MAX_DIMENSION], span[MAX_DIMENSION - 1];
} Contact;

/* In the order of their facets. Returns how many there are. */
int forest_contacts(const Forest *forest, int leaf, Contact contacts[MAX_CONTACTS]);
/* Only their neighbours, which is quicker. */
int forest_neighbours(const Forest *forest, int leaf, int neighbours[MAX_CONTACTS]);

#endif
