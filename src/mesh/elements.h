/* Finite elements, straight or curved, and how they become blocks. */
#ifndef DDELM_MESH_ELEMENTS_H
#define DDELM_MESH_ELEMENTS_H

#include "mesh/key_table.h"
#include "mesh/mesh.h"

/* A cube, which in the plane is a square, numbers its corners as blocks do. A simplex has corner 0
 * at the reference origin, and corner a + 1 at the end of axis a. A prism has a triangle's corners
 * at the start of the last axis, and again at its end. Only files have pyramids: they make no
 * blocks, and have no reference points. */
typedef enum { FORM_CUBE, FORM_SIMPLEX, FORM_PRISM, FORM_PYRAMID } ElementForm;

/* Either orientation will do. */
typedef struct {
    ElementForm form;
    int corner[MAX_CORNERS];
    int region;
    int degree; /* of its blocks: 1 if it is straight */
} Element;

static inline int corner_count(int dimension, ElementForm form)
{
    if (form == FORM_CUBE)
        return 1 << dimension;
    return form == FORM_SIMPLEX ? dimension + 1 : form == FORM_PRISM ? 6 : 5;
}

/* An element is a simplex along so many axes, and an interval along each of the others. */
static inline int simplex_axes(int dimension, ElementForm form)
{
    return form == FORM_SIMPLEX ? dimension : form == FORM_PRISM ? 2 : 0;
}

/* A corner's reference coordinate: 0 or 1. */
static inline int corner_coordinate(ElementForm form, int corner, int axis)
{
    if (form == FORM_PRISM)
        return axis < 2 ? corner % 3 == axis + 1 : corner / 3;
    return form == FORM_SIMPLEX ? corner == axis + 1 : corner >> axis & 1;
}

/* Each corner's share of a reference point in the straight element. */
void corner_weights(int dimension, ElementForm form, const double *reference, double *weights);

/* What to add to the straight element's point. It is 0 at the corners. */
typedef void Bulge(const void *shapes, int element, const double *reference, double *bulge);

/* The same along the edge from one corner to a later one, at the share `t` of the way. */
typedef void EdgeBulge(const void *shape, int from, int to, double t, double *bulge);
/* Carries the edges' bulges into the element. On a face, only that face's edges count. */
void blend_edges(int dimension, ElementForm form, EdgeBulge *along, const void *shape,
                 const double *reference, double *bulge);

typedef struct {
    int dimension, count;
    const Element *elements;
    const double *vertices; /* point by point */
    bool cut;               /* each into a block for each corner, as all but cubes need */
    const KeyTable *facets; /* those of the elements' facets that have a label */
    Bulge *bulge;
    const void *shapes;
} ElementList;

/* Blocks in the order of elements_in_order, neither connected nor finished. A block's `side` is the
 * number in `facets` of the facet that it lies on, also within the mesh. `origins` gets each
 * block's element, in `scratch`. NULL if there is no memory. */
Mesh *blocks_from_elements(const ElementList *list, int **origins, Arena *arena, Arena *scratch);

#endif
