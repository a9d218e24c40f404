/* Gmsh's types of element, and where their nodes lie. */
#ifndef DDELM_MESH_MSH_TYPES_H
#define DDELM_MESH_MSH_TYPES_H

#include "mesh/elements.h"

enum { MAX_ORDER = 10, MAX_ELEMENT_NODES = 1000 };

/* A point and a line count as simplices. */
typedef struct {
    int number; /* Gmsh's */
    int dimension, order, node_count;
    bool is_simplex;
    bool is_complete; /* else all its nodes lie on its edges */
} ElementType;

/* False for all but points, lines, triangles, quadrilaterals, tetrahedra and hexahedra. */
bool element_type(int number, ElementType *type);
/* "prisms" or "pyramids" for those types, else NULL. */
const char *unsupported_type_name(int number);

/* Which of an element's nodes is a corner in the numbering of Element. */
static inline int corner_node(bool is_simplex, int corner)
{
    return is_simplex ? corner : corner ^ (corner >> 1 & 1);
}

/* A node's reference coordinates, times the order. */
typedef struct {
    int at[MAX_DIMENSION];
} Station;

/* Those of all nodes of a type with two or three dimensions, in Gmsh's order. */
void element_stations(const ElementType *type, Station stations[MAX_ELEMENT_NODES]);

#endif
