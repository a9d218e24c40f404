/* Runs the gmsh program, without a shell. */
#ifndef DDELM_DOMAIN_GMSH_H
#define DDELM_DOMAIN_GMSH_H

#include "mesh/msh_file.h"

/* When on the clock a meshing that starts now must end, given --max-seconds or 0. */
double gmsh_deadline(double max_seconds);

/* Meshes the surfaces of a script of ours. Errors are given at `place`. */
bool gmsh_mesh_script(const char *script, Place place, double deadline, MshFile *file, Arena *arena,
                      Error *error);
enum { ANY_ORDER = 1000 };
/* Meshes a user's .geo file, with curved elements unless the file sets their order or makes
 * pyramids, and at most at `highest_order`. */
bool gmsh_mesh_file(const char *path, int highest_order, double deadline, MshFile *file,
                    Arena *arena, Error *error);

#endif
