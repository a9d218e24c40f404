/* Finds each block's neighbours. */
#include "mesh/key_table.h"
#include "mesh/mesh.h"

static bool connect_facets(Mesh *mesh, Place place, Arena *scratch, Error *error)
{
    int facets = 2 * mesh->dimension;
    size_t capacity = area(mesh->block_count, facets);
    KeyTable table;
    if (!key_table_create(&table, capacity, scratch))
        return RAISE_NO_MEMORY(error);
    int *first_user = ARENA_NEW(scratch, int, capacity);
    if (!first_user)
        return RAISE_NO_MEMORY(error);
    for (int b = 0; b < mesh->block_count; b++)
        for (int f = 0; f < facets; f++) {
            int vertices[MAX_CORNERS / 2], count = facet_vertices(mesh, b, f, vertices);
            int known = table.count, number = key_table_add(&table, key_of(vertices, count));
            mesh->blocks[b].neighbour[f] = NO_BLOCK;
            if (number == known) {
                first_user[number] = b * facets + f;
                continue;
            }
            int other = first_user[number] / facets;
            int *back = &mesh->blocks[other].neighbour[first_user[number] % facets];
            if (*back != NO_BLOCK)
                return RAISE_AT(error, place,
                                "more than two elements share the %s at %s; remove the parts of "
                                "the mesh that overlap",
                                mesh->dimension == 2 ? "edge" : "face",
                                facet_text(mesh, b, f).text);
            *back = b;
            mesh->blocks[b].neighbour[f] = other;
        }
    return true;
}

bool mesh_connect(Mesh *mesh, Place place, Error *error)
{
    Arena scratch = {0};
    bool connected = connect_facets(mesh, place, &scratch, error);
    arena_free(&scratch);
    return connected;
}
