/* Nested dissection of the coarse problem: a binary tree over the cells. An entry is eliminated in
 * the lowest node that holds all its cells. Entries are the map's unknowns and flux rows alike.
 * Those that other ranks share come last, and are the root's contribution block. */
#ifndef DDELM_COARSE_DISSECTION_H
#define DDELM_COARSE_DISSECTION_H

#include "coarse/coarse_map.h"

enum { NO_FRONT = -1 };

/* Entries are numbered in the order of their elimination. A front's rows are its pivots, fluxes
 * first, and then its contribution block: the entries that it shares with cells outside. */
typedef struct {
    int children[2]; /* NO_FRONT in a leaf */
    int first_below; /* its subtree is the fronts from there up to itself */
    Range cells;     /* in the dissection's order */
    int first_pivot, fluxes, pivots;
    int *contribution, contribution_size; /* ascending */
    double work;                          /* of its subtree, in flops */
} Front;

static inline int front_rows(const Front *front)
{
    return front->pivots + front->contribution_size;
}

typedef struct {
    Front *fronts; /* children before their parent */
    int front_count;
    int *cells;          /* the map's */
    size_t *first_entry; /* of each of the map's cells, in its index */
    int *number;         /* of each of the map's entries */
    int widest;          /* the most rows of a front */
    double flops;
} Dissection;

/* The map is of the layout's own cells. False if there is no memory. */
bool dissection_create(Dissection *dissection, const CoarseMap *map, const Layout *layout,
                       Arena *arena);

#endif
