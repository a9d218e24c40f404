/* Elements of order 1 as tetrahedra. A mesh with pyramids needs this, since a pyramid cannot be cut
 * into a block for each corner. */
#ifndef DDELM_MESH_MSH_SPLIT_H
#define DDELM_MESH_MSH_SPLIT_H

#include "mesh/msh_file.h"

/* What the elements beside a quadrilateral must agree on. */
typedef struct {
    const MshFile *file;
    int *rank; /* of each node. A quadrilateral is cut along the diagonal from its lowest. */
    /* Gmsh may put a pyramid's tip so near a warped base that it pierces it. Such a base is taken
     * as the two flat triangles that the tip is above. */
    KeyTable flattened;
} Splitting;

/* False if there is no memory. */
bool splitting_create(Splitting *splitting, const MshFile *file, Arena *arena);

/* A triangle as it is, or a quadrilateral as two. Returns how many triangles there are. */
int split_face(const Splitting *splitting, const int *nodes, int count, int triangles[2][3]);

int tetrahedra_in(const ElementType *type);

/* Of a quadratic tetrahedron: the bulges at the middles of the edges 01, 02, 12, 03, 13 and 23. */
typedef struct {
    double middle[6][MAX_DIMENSION];
} EdgeBulges;

/* Fills tetrahedra_in of each. They cover exactly the element: they are quadratic where a face is
 * warped. */
void split_element(const Splitting *splitting, const MshElement *element, Element *tetrahedra,
                   EdgeBulges *bulges);

/* The Bulge of a list of EdgeBulges. */
void split_bulge(const void *shapes, int element, const double *reference, double *bulge);

#endif
