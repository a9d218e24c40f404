#include "mesh/mesh.h"

#include <string.h>

#include "base/random.h"

Mesh *mesh_allocate(int dimension, size_t vertices, size_t blocks, Arena *arena)
{
    Mesh *mesh = ARENA_NEW(arena, Mesh, 1);
    if (!mesh)
        return NULL;
    mesh->dimension = dimension;
    mesh->vertices = ARENA_DOUBLES(arena, vertices * (size_t)dimension);
    mesh->blocks = ARENA_NEW(arena, Block, blocks);
    return mesh->vertices && mesh->blocks ? mesh : NULL;
}

int facet_vertices(const Mesh *mesh, int block, int facet, int vertices[MAX_CORNERS / 2])
{
    int count = 0;
    for (int c = 0; c < 1 << mesh->dimension; c++)
        if (corner_on_facet(c, facet))
            vertices[count++] = mesh->blocks[block].corner[c];
    return count;
}

double mesh_fingerprint(const Mesh *mesh)
{
    uint64_t hash = 0;
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        hash = hash_mix(hash, (uint64_t)block->degree << 32 | (uint32_t)block->region);
        for (int c = 0; c < 1 << mesh->dimension; c++)
            hash = hash_mix(hash, (uint64_t)block->corner[c]);
        for (int f = 0; f < 2 * mesh->dimension; f++)
            hash = hash_mix(hash, (uint64_t)block->side[f]);
    }
    for (size_t i = 0; i < area(mesh->vertex_count, mesh->dimension); i++) {
        uint64_t bits;
        memcpy(&bits, &mesh->vertices[i], sizeof bits);
        hash = hash_mix(hash, bits);
    }
    return (double)(hash >> 12);
}
