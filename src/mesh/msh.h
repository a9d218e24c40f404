/* Gmsh's mesh files: versions 2.2 and 4.1, text and binary. */
#ifndef DDELM_MESH_MSH_H
#define DDELM_MESH_MSH_H

#include "mesh/msh_file.h"

/* Side s of the mesh has side_names[s], and region r > 0 has region_names[r - 1]. They are the
 * file's physical groups on the boundary and of the full dimension, in the order of their numbers.
 * A group without a name has its number as one. */
typedef struct {
    Mesh *mesh;
    double measure;
    const char **side_names, **region_names;
    int side_count, region_count;
} NamedMesh;

/* The elements become a finished mesh of blocks with the same geometry. If any is not a
 * quadrilateral or a hexahedron, all are cut into one block for each corner. `name` is for
 * messages. The result does not refer to `file`. */
bool msh_build(const MshFile *file, const char *name, NamedMesh *named, Arena *arena, Error *error);

#endif
