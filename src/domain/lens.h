/* A tensor grid draws a small patch's lines right across the domain, as slivers. A lens keeps them
 * local: a box of the grid holds a smaller grid with as many lines, and rings of tapering blocks
 * join the two. The smaller grid may have lenses of its own. */
#ifndef DDELM_DOMAIN_LENS_H
#define DDELM_DOMAIN_LENS_H

#include "domain/grid.h"

typedef struct {
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION];
} Extent;

/* A part of a plane that must be made of the blocks' facets. */
typedef struct {
    Extent extent;
    int axis;      /* across it */
    bool is_fixed; /* it is too large for a lens of its own, so its plane is one of the grid's */
} Wall;

typedef struct Lens Lens;
struct Lens {
    Extent inner; /* of its own grid */
    Extent outer; /* in the grid around it */
    int rings;
    double growth; /* from ring to ring */
    /* Lines that the rings keep straight, because a wall runs through them. */
    double *pins[MAX_DIMENSION];
    int pin_count[MAX_DIMENSION];
    GridAxis axes[MAX_DIMENSION];
    Lens *lenses;
    int lens_count;
};

/* Along the axis on which they are farthest apart; 0 if they touch. */
double extent_distance(const Extent *a, const Extent *b);
/* The longest edge that does not span the domain. It is infinite unless there are two such. */
double extent_size(const Extent *extent, const Domain *domain);

/* Gathers the walls within `room` that are small beside `width` into boxes that keep clear of each
 * other, and marks the rest as fixed. `clusters` has room for one for each wall. Returns their
 * number, or -1 if there is no memory. */
int walls_cluster(Wall *walls, int count, const Extent *room, double width, const Domain *domain,
                  Extent *clusters, Arena *scratch);

/* The domain's own grid, as a lens without rings. It leaves out oblique borders. False if there is
 * no memory. */
bool lens_plan(Lens *whole, const Domain *domain, double width, bool has_lenses, Arena *scratch);
/* Those in holes too. */
double lens_block_count(const Lens *lens, int dimension);

Mesh *lens_mesh(const Lens *whole, const Domain *domain, Arena *arena, Arena *scratch,
                Error *error);

#endif
