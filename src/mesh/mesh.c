#include "mesh/mesh.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "mesh/key_table.h"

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

PositionText position_text(int dimension, const double *point)
{
    PositionText shown;
    if (dimension == 2)
        snprintf(shown.text, sizeof shown.text, "(%.7g, %.7g)", point[0], point[1]);
    else
        snprintf(shown.text, sizeof shown.text, "(%.7g, %.7g, %.7g)", point[0], point[1], point[2]);
    return shown;
}

PositionText facet_text(const Mesh *mesh, int block, int facet)
{
    double middle[MAX_DIMENSION] = {0.5, 0.5, 0.5};
    middle[facet / 2] = facet % 2;
    Mapped mapped = block_map(mesh, block, middle);
    for (int a = 0; a < mesh->dimension; a++)
        mapped.offset[a] += block_corner(mesh, block, 0)[a];
    return position_text(mesh->dimension, mapped.offset);
}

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

double mesh_fingerprint(const Mesh *mesh)
{
    uint64_t hash = 0;
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        hash = hash_mix(hash, (uint64_t)block->region);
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

static void place_grid_vertices(Mesh *mesh, const double *lower, const double *upper,
                                const int *counts)
{
    double *coordinate = mesh->vertices;
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int a = 0, rest = v; a < mesh->dimension; rest /= counts[a] + 1, a++) {
            int i = rest % (counts[a] + 1);
            *coordinate++ =
                i == counts[a] ? upper[a] : lower[a] + (upper[a] - lower[a]) * i / counts[a];
        }
}

static Block grid_block(int dimension, const int *counts, int number)
{
    Block block = {.degree = 1};
    for (int f = 0; f < MAX_FACETS; f++) {
        block.neighbour[f] = NO_BLOCK;
        block.side[f] = NO_SIDE;
    }
    int block_stride = 1, vertex_stride = 1;
    for (int a = 0; a < dimension; a++) {
        int i = number / block_stride % counts[a];
        for (int c = 0; c < 1 << dimension; c++)
            block.corner[c] += (i + (c >> a & 1)) * vertex_stride;
        for (int end = 0; end < 2; end++) {
            int facet = 2 * a + end;
            if (i == (end ? counts[a] - 1 : 0))
                block.side[facet] = facet;
            else
                block.neighbour[facet] = end ? number + block_stride : number - block_stride;
        }
        block_stride *= counts[a];
        vertex_stride *= counts[a] + 1;
    }
    return block;
}

Mesh *mesh_grid(int dimension, const double *lower, const double *upper, const int *counts,
                Arena *arena)
{
    double vertices = 1, blocks = 1;
    for (int a = 0; a < dimension; a++) {
        vertices *= counts[a] + 1.0;
        blocks *= counts[a];
    }
    Mesh *mesh = ARENA_NEW(arena, Mesh, 1);
    if (!mesh || vertices > INT_MAX)
        return NULL;
    *mesh = (Mesh){.dimension = dimension,
                   .vertex_count = (int)vertices,
                   .block_count = (int)blocks,
                   .vertices = ARENA_DOUBLES(arena, area((int)vertices, dimension)),
                   .blocks = arena_reserve(arena, (size_t)blocks, sizeof(Block))};
    if (!mesh->vertices || !mesh->blocks)
        return NULL;
    place_grid_vertices(mesh, lower, upper, counts);
    for (int b = 0; b < mesh->block_count; b++)
        mesh->blocks[b] = grid_block(dimension, counts, b);
    return mesh_finish(mesh, arena) ? mesh : NULL;
}
