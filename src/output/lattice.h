/* A solution on a lattice of points in each subdomain, fine enough to be drawn with flat pieces. */
#ifndef DDELM_OUTPUT_LATTICE_H
#define DDELM_OUTPUT_LATTICE_H

#include "snapshot/snapshot.h"

/* Points stand subdomain by subdomain, the first reference axis fastest. */
typedef struct {
    int steps;              /* along each axis of a subdomain */
    size_t points_per_leaf; /* (steps + 1) ^ dimension */
    size_t count;
    double *values;
    double *points, *gradients; /* with three components each, also in the plane */
    double *fluxes;             /* likewise: -k grad u, or NULL if unknown */
    double *errors;             /* u less the exact solution, or NULL if unknown */
} Lattice;

/* False if there is no memory. */
bool lattice_sample(const Snapshot *snapshot, Lattice *lattice, Arena *arena);

/* The points of a lattice with `along` of them on each axis. */
static inline size_t lattice_size(int dimension, int along)
{
    return area(along, along) * (size_t)(dimension == 3 ? along : 1);
}

#endif
