/* The Jacobians of blocks: their signs, and their integrals. The mesh need not be finished. */
#ifndef DDELM_MESH_QUALITY_H
#define DDELM_MESH_QUALITY_H

#include "mesh/mesh.h"

/* Below this `worst`, a block is folded. A cusp or a corner of 180 degrees has 0, and rounding. */
#define FOLDED_BLOCK (-1e-5)

typedef struct {
    double measure; /* signed, and exact to rounding */
    /* The least determinant over the product of its columns' lengths, on a grid that resolves it: 1
     * for right angles, and negative where the block is inside out. */
    double worst;
    double worst_at[MAX_DIMENSION]; /* in space */
} Quality;

/* It resets `scratch`. False if there is no memory. */
bool block_quality(const Mesh *mesh, int block, Quality *quality, Arena *scratch);
/* The sum of the measures, and the worst of the worst. False if there is no memory. */
bool mesh_quality(const Mesh *mesh, Quality *quality);

#endif
