/* The first and the last step of each mesher. */
#ifndef DDELM_DOMAIN_ASSEMBLY_H
#define DDELM_DOMAIN_ASSEMBLY_H

#include "mesh/mesh.h"

/* With room for so many vertices and blocks. NULL if there is no memory. */
static inline Mesh *empty_mesh(int dimension, size_t vertices, size_t blocks, Arena *arena)
{
    Mesh *mesh = ARENA_NEW(arena, Mesh, 1);
    if (!mesh)
        return NULL;
    mesh->dimension = dimension;
    mesh->vertices = ARENA_DOUBLES(arena, vertices * (size_t)dimension);
    mesh->blocks = ARENA_NEW(arena, Block, blocks);
    return mesh->vertices && mesh->blocks ? mesh : NULL;
}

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
