/* Boundary that has the mesh on both sides, as where parts do not share their nodes. */
#ifndef DDELM_MESH_CRACKS_H
#define DDELM_MESH_CRACKS_H

#include "mesh/mesh.h"

typedef enum {
    FACES_NOTHING,
    FACES_GAP,  /* a block lies beyond it, much nearer than the facet is wide */
    FACES_BLOCK /* a block touches or covers it */
} Facing;

/* What lies before the middle of a facet on the boundary of a finished mesh. `other` gets that
 * block. */
Facing facet_facing(const Mesh *mesh, int block, int facet, int *other);

#endif
