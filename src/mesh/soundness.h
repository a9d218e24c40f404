/* Whether blocks that came from a file make a domain. */
#ifndef DDELM_MESH_SOUNDNESS_H
#define DDELM_MESH_SOUNDNESS_H

#include "mesh/mesh.h"

/* Connects the mesh, and refuses blocks that are flat, folded, inverted or apart. `tags` has the
 * file's number for each block's element, and `order` is the file's. `measure` gets the area or
 * the volume. */
bool mesh_check_and_connect(Mesh *mesh, const int64_t *tags, int order, double *measure,
                            Place place, Error *error);

/* The middle of a facet, and an outward normal whose length is about the facet's measure. */
Mapped facet_middle(const Mesh *mesh, int block, int facet, double *normal);

#endif
