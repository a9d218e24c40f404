/* A box cut into equal blocks. */
#include <limits.h>

#include "mesh/mesh.h"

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
