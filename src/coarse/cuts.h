/* Cuts sets of cells in two, through few faces. */
#ifndef DDELM_COARSE_CUTS_H
#define DDELM_COARSE_CUTS_H

#include "layout/layout.h"

typedef struct {
    double centre[MAX_DIMENSION];
    int cell; /* of the decomposition */
    int name; /* the caller's */
} CutItem;

typedef struct {
    const Decomposition *decomposition;
    /* These are NULL unless the cells are graded. */
    int *first_neighbour, *neighbours;
    int *place; /* of each cell of the set that is being cut, or -1 */
    int *crossings;
    /* Only in a solid: the best order so far; and by cell, what sorts it, then its longest edge. */
    CutItem *best;
    double *heights;
} Cutter;

/* False if there is no memory. */
bool cutter_create(Cutter *cutter, const Decomposition *decomposition, Arena *arena);

/* Reorders the items, and returns how many are in the first part: more than 0, and not all. */
int cutter_cut(const Cutter *cutter, CutItem *items, int count);

#endif
