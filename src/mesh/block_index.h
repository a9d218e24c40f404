/* A tree of boxes around a mesh's blocks. */
#ifndef DDELM_MESH_BLOCK_INDEX_H
#define DDELM_MESH_BLOCK_INDEX_H

#include "mesh/mesh.h"

typedef struct {
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION];
} Bounds;

/* A node holds one block, or has two children: the next node, and the one `second` after it. */
struct BlockIndex {
    Bounds bounds;
    int block, second;
};

double bounds_diagonal(const Bounds *bounds);

/* How far a curved block's node is from where it would be in the straight block. */
void node_bulge(const Mesh *mesh, int block, int node, double *bulge);

#endif
