/* A grid's blocks. */
#include "domain/assembly.h"
#include "domain/grid.h"
#include "domain/shape.h"

static bool make_ruler(Ruler *ruler, const GridAxis *axis, Arena *scratch)
{
    for (int gap = 0; gap < axis->gap_count; gap++)
        ruler->count += axis->parts[gap];
    ruler->at = ARENA_NEW(scratch, double, ruler->count + 1);
    ruler->gap = ARENA_NEW(scratch, int, ruler->count);
    if (!ruler->at || !ruler->gap)
        return false;
    for (int gap = 0, i = 0; gap < axis->gap_count; gap++)
        for (int part = 0; part < axis->parts[gap]; part++, i++) {
            double start = axis->lines[gap], length = axis->lines[gap + 1] - start;
            ruler->at[i] = start + length * part / axis->parts[gap];
            ruler->gap[i] = gap;
        }
    ruler->at[ruler->count] = axis->lines[axis->gap_count];
    return true;
}

static int filling_at(const GridBuilder *builder, const int *place)
{
    int cell = 0;
    for (int a = MAX_DIMENSION; a-- > 0;) {
        if (place[a] < 0 || place[a] >= builder->rulers[a].count)
            return BEYOND_OUTLINE;
        cell = cell * builder->grid->axes[a].gap_count + builder->rulers[a].gap[place[a]];
    }
    return builder->grid->fillings[cell];
}

int grid_vertex(GridBuilder *builder, const int *place)
{
    Mesh *mesh = builder->mesh;
    int crossing = 0;
    for (int a = mesh->dimension; a-- > 0;)
        crossing = crossing * (builder->rulers[a].count + 1) + place[a];
    if (builder->vertex_numbers[crossing] == 0) {
        for (int a = 0; a < mesh->dimension; a++)
            mesh->vertices[mesh->vertex_count * mesh->dimension + a] =
                builder->rulers[a].at[place[a]];
        builder->vertex_numbers[crossing] = ++mesh->vertex_count;
    }
    return builder->vertex_numbers[crossing] - 1;
}

int grid_side(const GridBuilder *builder, const int *place, int facet)
{
    const Domain *domain = builder->grid->domain;
    int beyond[MAX_DIMENSION] = {place[0], place[1], place[2]};
    beyond[facet / 2] += facet % 2 ? 1 : -1;
    int filling = filling_at(builder, beyond);
    if (filling >= 0 || filling == IN_SOCKET)
        return NO_SIDE;
    double centre[MAX_DIMENSION];
    for (int a = 0; a < MAX_DIMENSION; a++) {
        const double *at = builder->rulers[a].at + place[a];
        centre[a] = a == facet / 2 ? at[facet % 2] : (at[0] + at[1]) / 2;
    }
    if (filling == BEYOND_OUTLINE)
        return domain->outline.kind == SHAPE_BOX
                   ? facet
                   : shape_nearest_side(&domain->outline, (Point){centre[0], centre[1]});
    int nearest = 0;
    for (int hole = 1; hole < domain->hole_count; hole++)
        if (shape_depth(&domain->holes[hole], domain->dimension, centre) >
            shape_depth(&domain->holes[nearest], domain->dimension, centre))
            nearest = hole;
    return domain_side_of(domain, 1 + nearest, 0);
}

static void add_block(GridBuilder *builder, const int *place)
{
    int region = filling_at(builder, place);
    if (region < 0)
        return;
    Mesh *mesh = builder->mesh;
    Block *block = &mesh->blocks[mesh->block_count++];
    *block = (Block){.region = region, .degree = 1};
    for (int corner = 0; corner < 1 << mesh->dimension; corner++)
        block->corner[corner] =
            grid_vertex(builder, (int[]){place[0] + (corner & 1), place[1] + (corner >> 1 & 1),
                                         place[2] + (corner >> 2)});
    for (int facet = 0; facet < MAX_FACETS; facet++)
        block->side[facet] =
            facet < 2 * mesh->dimension ? grid_side(builder, place, facet) : NO_SIDE;
}

bool grid_builder_start(GridBuilder *builder, const Grid *grid, Arena *scratch)
{
    *builder = (GridBuilder){.grid = grid};
    for (int a = 0; a < MAX_DIMENSION; a++)
        if (!make_ruler(&builder->rulers[a], &grid->axes[a], scratch))
            return false;
    return true;
}

bool grid_add_blocks(GridBuilder *builder, size_t spare, Arena *arena, Arena *scratch)
{
    int dimension = builder->grid->domain->dimension;
    size_t crossings = 1, blocks = (size_t)grid_block_count(builder->grid);
    for (int a = 0; a < MAX_DIMENSION; a++)
        crossings *= (size_t)builder->rulers[a].count + (a < dimension);
    size_t corners = blocks << dimension;
    builder->vertex_numbers = ARENA_NEW(scratch, int, crossings);
    builder->mesh = mesh_allocate(dimension, (corners < crossings ? corners : crossings) + spare,
                                  blocks + spare, arena);
    if (!builder->vertex_numbers || !builder->mesh)
        return false;
    builder->mesh->is_regular = true;
    for (int k = 0; k < builder->rulers[2].count; k++)
        for (int j = 0; j < builder->rulers[1].count; j++)
            for (int i = 0; i < builder->rulers[0].count; i++)
                add_block(builder, (int[]){i, j, k});
    return true;
}

Mesh *grid_mesh(const Grid *grid, Arena *arena, Arena *scratch, Error *error)
{
    GridBuilder builder;
    return grid_builder_start(&builder, grid, scratch) &&
                   grid_add_blocks(&builder, 0, arena, scratch)
               ? completed_mesh(builder.mesh, grid->domain->place, arena, error)
               : no_mesh_memory(error);
}
