/* Chooses the mesher. */
#include "domain/assembly.h"
#include "domain/sockets.h"
#include "domain/tiling.h"

static Mesh *plain_mesh(const Domain *domain, const int *counts, Arena *arena, Error *error)
{
    Mesh *mesh = mesh_grid(domain->dimension, domain->lower, domain->upper, counts, arena);
    return mesh ? mesh : no_mesh_memory(error);
}

/* Lines that nearly coincide, as at a tiny hole, draw slivers right across a grid. Gmsh keeps them
 * local. Along a thin layer it needs far more blocks, and the grid is the better. */
static Mesh *mesh_without_slivers(const Grid *grid, double width, Arena *arena)
{
    if (grid->domain->dimension == 3 || grid->domain->wants_boxes || grid->aspect <= 8)
        return NULL;
    double most_blocks = 1.5 * grid_block_count(grid) + (grid->aspect > 256 ? 4000 : 0);
    return tiled_mesh(grid->domain, width, most_blocks, arena, &(Error){0});
}

static Mesh *mesh_shapes(const Domain *domain, double width, const int *counts, Arena *arena,
                         Arena *scratch, Error *error)
{
    Sockets sockets;
    if (sockets_plan(&sockets, domain, width, scratch))
        return sockets_mesh(&sockets, arena, scratch, error);
    Grid grid = {0};
    if (grid_suits(domain) && !grid_create(&grid, domain, scratch))
        return no_mesh_memory(error);
    if (grid.cell_count == 0 && domain->dimension == 2)
        return tiled_mesh(domain, width, INFINITY, arena, error);
    if (grid.cell_count == 0) {
        error_set_at(error, domain->place,
                     "the holes and regions cut the box into too many parts; align them, or give "
                     "the domain as a 'mesh' file");
        return NULL;
    }
    if (!counts)
        grid_choose_parts(&grid, width);
    else if (!grid_share_parts(&grid, counts, error))
        return NULL;
    if (!grid_fits(&grid)) {
        too_many_blocks(domain, error);
        return NULL;
    }
    if (!domain_is_plain_box(domain)) {
        Mesh *better = counts ? NULL : mesh_without_slivers(&grid, width, arena);
        return better ? better : grid_mesh(&grid, arena, scratch, error);
    }
    int parts[] = {grid.axes[0].parts[0], grid.axes[1].parts[0], grid.axes[2].parts[0]};
    return plain_mesh(domain, parts, arena, error);
}

const Mesh *domain_mesh(const Domain *domain, double width, const int *counts, Arena *arena,
                        Error *error)
{
    if (domain->mesh)
        return domain->mesh;
    if (counts && domain_is_plain_box(domain))
        return plain_mesh(domain, counts, arena, error);
    double extent = domain_extent(domain);
    Arena scratch = {0};
    const Mesh *mesh = mesh_shapes(domain, width > 0 && width < extent ? width : extent, counts,
                                   arena, &scratch, error);
    arena_free(&scratch);
    return mesh;
}
