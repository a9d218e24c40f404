/* The last step of each mesher. */
#ifndef DDELM_DOMAIN_ASSEMBLY_H
#define DDELM_DOMAIN_ASSEMBLY_H

#include "mesh/mesh.h"

static inline Mesh *no_mesh_memory(Error *error)
{
    (void)RAISE_NO_MEMORY(error);
    return NULL;
}

static inline Mesh *completed_mesh(Mesh *mesh, Place place, Arena *arena, Error *error)
{
    if (!mesh_connect(mesh, place, error))
        return NULL;
    return mesh_finish(mesh, arena) ? mesh : no_mesh_memory(error);
}

#endif
