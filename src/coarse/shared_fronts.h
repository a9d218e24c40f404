/* The top of the dissection, which is the bisection of the ranks. Each of its fronts eliminates
 * what its two halves share and no other rank has. Its rows are cut into strips, which are dealt
 * out to some of its ranks: its members. A rank knows the fronts above it, and their children. */
#ifndef DDELM_COARSE_SHARED_FRONTS_H
#define DDELM_COARSE_SHARED_FRONTS_H

#include "coarse/shared_ports.h"
#include "layout/pins.h"

/* Rows of a front's lower triangle: all fluxes' pivots, all values' pivots, or none. */
typedef struct {
    Range rows;
    int rank;
} Strip;

/* Rows of a contribution block that go from one strip to one strip of the parent. */
typedef struct {
    Range rows; /* of the block */
    int from, to;
} Parcel;

/* That of a single rank stands for its whole subtree, and has only a contribution block. */
typedef struct SharedFront SharedFront;
struct SharedFront {
    Range ranks, members;
    int head; /* the member that adds up a solve's vectors */
    int depth;
    int fluxes, pivots, rows; /* as in a Front */
    Strip *strips;
    int strip_count, pivot_strips;
    int *pinned, pin_count; /* pivots */
    int *parent_rows;       /* of the contribution block's; ascending */
    Parcel *parcels;
    int parcel_count;
    SharedFront *parent, *children[2];
};

/* Returns this rank's own front, and sets `own_ports` to its rows; or NULL if there is no memory.
 */
const SharedFront *shared_fronts_create(const Layout *layout, const Pins *pins,
                                        SharedPorts *own_ports, Arena *arena);

#endif
