/* The leaves of a forest in connected groups, and how those are cut into narrower ones. */
#ifndef DDELM_LAYOUT_GROUPING_H
#define DDELM_LAYOUT_GROUPING_H

#include "layout/oriented_box.h"
#include "mesh/forest.h"

typedef struct {
    const Forest *forest;
    const Tangents *leaves;
    int count;
    int *of_leaf;
    int *first,
        *members; /* the leaves of each group, ascending; `first` has one more for the end */
    int *origin;  /* each one's group in the grouping that was cut; they ascend */
    OrientedBox *boxes;
} LeafGroups;

/* False means no memory. */

/* The connected sets of blocks with equal labels. */
bool grouping_create(LeafGroups *grouping, const Mesh *mesh, const uint64_t *labels, Arena *arena);

/* Cuts each group whose width is not 0 by a grid of about that width across its box. Leaves that
 * are wider are halved first. If none is, `finer` shares the forest. */
bool grouping_cut(LeafGroups *finer, const LeafGroups *coarser, const double *widths, Arena *arena);

/* Copies all into `arena`, but for a forest that is that of `kept`. */
bool grouping_move(LeafGroups *grouping, const LeafGroups *kept, Arena *arena);

#endif
