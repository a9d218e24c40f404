/* A solution and what follows from it, on a lattice of points in each subdomain. */
#ifndef DDELM_OUTPUT_LATTICE_H
#define DDELM_OUTPUT_LATTICE_H

#include "output/piece.h"

/* Points stand subdomain by subdomain, the first reference axis fastest. */
typedef struct {
    const int *steps; /* along each axis of a subdomain, by its level */
    size_t count, element_count;
    double *values;
    double *points, *gradients; /* with three components each, also in the plane */
    double *fluxes;             /* likewise: -k grad u, or NULL if unknown */
    double *errors;             /* u less the exact solution, or NULL if unknown */
} Lattice;

/* Of the leaves that the snapshot holds. False if there is no memory. */
bool lattice_sample(const Snapshot *snapshot, const int steps[MAX_LEVEL + 1], Lattice *lattice,
                    Arena *arena);

#endif
