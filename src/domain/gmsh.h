/* Runs the gmsh program, without a shell. */
#ifndef DDELM_DOMAIN_GMSH_H
#define DDELM_DOMAIN_GMSH_H

#include "mesh/msh_file.h"

/* Meshes the surfaces of a script of ours. Errors are given at `place`. */
bool gmsh_mesh_script(const char *script, Place place, MshFile *file, Arena *arena, Error *error);
/* Meshes a user's .geo file, with curved elements unless the file sets their order. */
bool gmsh_mesh_file(const char *path, MshFile *file, Arena *arena, Error *error);

#endif
