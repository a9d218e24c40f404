/* Gmsh's mesh files: versions 2.2 and 4.1, text and binary. */
#ifndef DDELM_MESH_MSH_H
#define DDELM_MESH_MSH_H

#include "mesh/msh_file.h"

/* The elements become a finished mesh of blocks with the same geometry. If any is not a
 * quadrilateral or a hexahedron, all are cut into one block for each corner; if any is a pyramid,
 * all are first split into tetrahedra. `name` is for messages. The result does not refer to `file`.
 */
bool msh_build(const MshFile *file, const char *name, NamedMesh *named, Arena *arena, Error *error);

#endif
