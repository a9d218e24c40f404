/* The curved shapes of a file's elements. */
#ifndef DDELM_MESH_MSH_SHAPES_H
#define DDELM_MESH_MSH_SHAPES_H

#include "mesh/msh_file.h"

typedef struct NodeLayout NodeLayout;

typedef struct {
    const NodeLayout *layout;
    const double *bulges; /* at its nodes, point by point; NULL if it is straight */
} ElementShape;

/* One for each of `elements`, which have two or three dimensions. NULL if there is no memory. */
ElementShape *element_shapes(const MshFile *file, const MshElement *const *elements, int count,
                             Arena *arena);

/* The Bulge of such a list. */
void element_bulge(const void *shapes, int element, const double *reference, double *bulge);

#endif
