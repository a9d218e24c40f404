/* Gmsh's types of element, and where their nodes lie. */
#ifndef DDELM_MESH_MSH_TYPES_H
#define DDELM_MESH_MSH_TYPES_H

#include "mesh/elements.h"

enum { MAX_ORDER = 10, MAX_ELEMENT_NODES = 1000 };

/* A point and a line count as simplices. */
typedef struct {
    int number; /* Gmsh's */
    int dimension, order, node_count;
    ElementForm form;
    bool is_complete; /* else all its nodes lie on its edges */
} ElementType;

/* False for all but points, lines, triangles, quadrilaterals, tetrahedra, hexahedra, prisms, and
 * pyramids of order 1. */
bool element_type(int number, ElementType *type);
bool is_curved_pyramid(int number);

/* Which of an element's nodes is a corner in the numbering of Element. */
static inline int corner_node(ElementForm form, int corner)
{
    return form == FORM_CUBE ? corner ^ (corner >> 1 & 1) : corner;
}

/* An element's nodes around one of its faces. */
typedef struct {
    int count, nodes[4];
} ElementFace;

/* Those of a type with three dimensions. Returns how many there are. */
int element_faces(const ElementType *type, const ElementFace **faces);

/* A node's reference coordinates, times the order. */
typedef struct {
    int at[MAX_DIMENSION];
} Station;

/* Those of all nodes of a type with two or three dimensions but a pyramid, in Gmsh's order. */
void element_stations(const ElementType *type, Station stations[MAX_ELEMENT_NODES]);

#endif
