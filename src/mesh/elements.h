/* Finite elements, straight or curved, and how they become blocks. */
#ifndef DDELM_MESH_ELEMENTS_H
#define DDELM_MESH_ELEMENTS_H

#include "mesh/key_table.h"
#include "mesh/mesh.h"

/* A simplex has corner 0 at the reference origin, and corner a + 1 at the end of axis a. Other
 * elements number their corners as blocks do. Either orientation will do. */
typedef struct {
    bool is_simplex;
    int corner[MAX_CORNERS];
    int region;
    int degree; /* of its blocks: 1 if it is straight */
} Element;

static inline int corner_count(int dimension, bool is_simplex)
{
    return is_simplex ? dimension + 1 : 1 << dimension;
}

/* Each corner's share of a reference point in the straight element. */
void corner_weights(int dimension, bool is_simplex, const double *reference, double *weights);

/* What to add to the straight element's point. It is 0 at the corners. */
typedef void Bulge(const void *shapes, int element, const double *reference, double *bulge);

/* The same along the edge from one corner to a later one, at the share `t` of the way. */
typedef void EdgeBulge(const void *shape, int from, int to, double t, double *bulge);
/* Carries the edges' bulges into the element. On a face, only that face's edges count. */
void blend_edges(int dimension, bool is_simplex, EdgeBulge *along, const void *shape,
                 const double *reference, double *bulge);

typedef struct {
    int dimension, count;
    const Element *elements; /* in 3D, all simplices or none */
    const double *vertices;  /* point by point */
    bool cut;                /* each into a block for each corner, as simplices need */
    const KeyTable *facets;  /* those of the elements' facets that have a label */
    Bulge *bulge;
    const void *shapes;
} ElementList;

/* Blocks in the order of their elements, neither connected nor finished. A block's `side` is the
 * number in `facets` of the facet that it lies on, also within the mesh. `origins` gets each
 * block's element, in `scratch`. NULL if there is no memory. */
Mesh *blocks_from_elements(const ElementList *list, int **origins, Arena *arena, Arena *scratch);

#endif
