/* How to integrate over a tile in which branches meet: one axis within the other, each cut where a
 * switch, or its trace on the tile's faces, crosses it. The integrand of every axis is then smooth
 * between its cuts (R. Saye, SIAM J. Sci. Comput. 37, 2015). */
#ifndef DDELM_LAYOUT_CUTS_H
#define DDELM_LAYOUT_CUTS_H

#include "layout/chart.h"

enum { MOST_TRACES = 16, MOST_CUTS = 2 * MOST_TRACES };

/* A switch, on the tile's lower (-1) or upper (1) face across each inner axis, or in between (0).
 */
typedef struct {
    int which;
    int side[MAX_DIMENSION];
} SwitchTrace;

/* By depth, from the innermost axis outwards. */
typedef struct {
    int axis[MAX_DIMENSION];
    int count[MAX_DIMENSION];
    SwitchTrace traces[MAX_DIMENSION][MOST_TRACES];
} Cuts;

typedef struct {
    const Sheet *sheet;
    Survey *survey; /* of the tile */
    Survey *spare;
    double reach;
} Cutter;

/* Returns 0 if the cuts leave smooth integrands. Otherwise they are a makeshift, and it returns the
 * axes of which one should be halved. */
unsigned cuts_plan(const Cutter *cutter, const Tile *tile, Cuts *cuts);

/* The ends of the pieces of the axis at `depth`, where the outer axes are at `t`. Returns the
 * number of pieces. */
int cuts_find(const Cutter *cutter, const Tile *tile, const Cuts *cuts, int depth, const double *t,
              double ends[MOST_CUTS + 2]);

#endif
