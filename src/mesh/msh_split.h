/* Elements of order 1 as tetrahedra. A mesh with pyramids needs this, since a pyramid cannot be cut
 * into a block for each corner. */
#ifndef DDELM_MESH_MSH_SPLIT_H
#define DDELM_MESH_MSH_SPLIT_H

#include "mesh/msh_file.h"

/* A triangle as it is, or a quadrilateral cut along the diagonal from its lowest node, on which
 * both of its elements agree. Returns how many triangles there are. */
int split_face(const int *nodes, int count, int triangles[2][3]);

int tetrahedra_in(const ElementType *type);

/* Of a quadratic tetrahedron: the bulges at the middles of the edges 01, 02, 12, 03, 13 and 23. */
typedef struct {
    double middle[6][MAX_DIMENSION];
} EdgeBulges;

/* Fills tetrahedra_in of each. They cover exactly the element: they are quadratic where a face is
 * warped. */
void split_element(const MshFile *file, const MshElement *element, Element *tetrahedra,
                   EdgeBulges *bulges);

/* The Bulge of a list of EdgeBulges. */
void split_bulge(const void *shapes, int element, const double *reference, double *bulge);

#endif
