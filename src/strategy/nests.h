/* A grid draws a small patch's borders right across the domain, as slivers. Where the cells are
 * boxes that can be cut anywhere, a nest keeps them local: boxes within boxes close in on the
 * patch, and only the innermost is cut on its borders. */
#ifndef DDELM_STRATEGY_NESTS_H
#define DDELM_STRATEGY_NESTS_H

#include "domain/lens.h"
#include "layout/decomposition.h"

typedef struct {
    Wall *walls;
    Extent *clusters;
    int wall_count, cluster_count;
    double width;
} Nests;

/* Takes the borders of small patches of data out of a solid's list, which it replaces. False if
 * there is no memory. */
bool nests_take(Nests *nests, Domain *domain, double width, Arena *scratch);

/* The blocks must lie along the axes. NULL if there is no memory. */
const Decomposition *nests_cut(const Nests *nests, const Domain *domain, const Decomposition *cells,
                               Arena *arena);

#endif
