/* The blocks of a grid with lenses. */
#include <string.h>

#include "domain/assembly.h"
#include "domain/lens.h"
#include "domain/shape.h"

/* A block's corner. Those of one vertex have equal bits. */
typedef struct {
    double at[MAX_DIMENSION];
    int block, corner;
} Corner;

typedef struct {
    const Domain *domain;
    Mesh *mesh;
    Corner *corners;
    bool *held;
    Arena *scratch;
} Builder;

/* Where each part of a grid starts, and where the last ends. */
typedef struct {
    const double *at[MAX_DIMENSION];
    int count[MAX_DIMENSION];
} Rulers;

static bool make_rulers(Rulers *rulers, const Lens *lens, Arena *scratch)
{
    for (int a = 0; a < MAX_DIMENSION; a++) {
        const GridAxis *axis = &lens->axes[a];
        rulers->count[a] = axis_part_at(axis, INFINITY);
        double *at = ARENA_NEW(scratch, double, rulers->count[a] + 1);
        if (!at)
            return false;
        rulers->at[a] = at;
        for (int gap = 0; gap < axis->gap_count; gap++)
            for (int part = 0; part < axis->parts[gap]; part++)
                *at++ = axis->lines[gap] +
                        (axis->lines[gap + 1] - axis->lines[gap]) * part / axis->parts[gap];
        *at = axis->lines[axis->gap_count];
    }
    return true;
}

static Corner *next_corners(const Builder *builder)
{
    return builder->corners + area(builder->mesh->block_count, 1 << builder->mesh->dimension);
}

/* Keeps the block at the next corners if it lies in the domain. */
static void add_block(const Builder *builder)
{
    const Domain *domain = builder->domain;
    Mesh *mesh = builder->mesh;
    Corner *corners = next_corners(builder);
    double centre[MAX_DIMENSION] = {0};
    for (int c = 0; c < 1 << mesh->dimension; c++) {
        corners[c].block = mesh->block_count;
        corners[c].corner = c;
        for (int a = 0; a < mesh->dimension; a++)
            centre[a] += corners[c].at[a] / (1 << mesh->dimension);
    }
    for (int i = 0; i < domain_shape_count(domain); i++)
        builder->held[i] = shape_depth(domain_shape(domain, i), domain->dimension, centre) > 0;
    int region = domain_filling(domain, builder->held);
    if (region >= 0)
        mesh->blocks[mesh->block_count++] = (Block){.region = region, .degree = 1};
}

static void find_place(const Rulers *rulers, int cell, int *place)
{
    for (int a = 0; a < MAX_DIMENSION; cell /= rulers->count[a], a++)
        place[a] = cell % rulers->count[a];
}

static int cell_count(const Rulers *rulers)
{
    return rulers->count[0] * rulers->count[1] * rulers->count[2];
}

static bool is_in_lens(const Lens *grid, const Rulers *rulers, const int *place, int dimension)
{
    for (const Lens *lens = grid->lenses; lens < grid->lenses + grid->lens_count; lens++) {
        bool is_inside = true;
        for (int a = 0; is_inside && a < dimension; a++)
            is_inside = rulers->at[a][place[a]] >= lens->outer.lower[a] &&
                        rulers->at[a][place[a]] < lens->outer.upper[a];
        if (is_inside)
            return true;
    }
    return false;
}

/* On the outside of so many rings. */
static double ring_coordinate(const Lens *lens, int rings, double inner, double outer)
{
    if (rings == lens->rings)
        return outer;
    return inner +
           (outer - inner) * (pow(lens->growth, rings) - 1) / (pow(lens->growth, lens->rings) - 1);
}

/* Those that stand on one facet of a cell of the lens's own grid. */
static void add_ring_blocks(const Builder *builder, const Lens *lens, const Rulers *inner,
                            const Rulers *outer, const int *place, int facet)
{
    int dimension = builder->mesh->dimension, across = facet / 2;
    for (int ring = 0; ring < lens->rings; ring++) {
        Corner *corners = next_corners(builder);
        for (int c = 0; c < 1 << dimension; c++)
            for (int a = 0; a < dimension; a++) {
                int line = place[a] + (a == across ? facet % 2 : c >> a & 1);
                corners[c].at[a] = ring_coordinate(lens, ring + corner_on_facet(c, facet),
                                                   inner->at[a][line], outer->at[a][line]);
            }
        add_block(builder);
    }
}

static void add_rings(const Builder *builder, const Lens *lens, const Rulers *inner,
                      const Rulers *outer)
{
    for (int cell = 0; cell < cell_count(inner); cell++) {
        int place[MAX_DIMENSION];
        find_place(inner, cell, place);
        for (int facet = 0; facet < 2 * builder->mesh->dimension; facet++) {
            int a = facet / 2, line = place[a] + facet % 2;
            if (line == facet % 2 * inner->count[a] && inner->at[a][line] != outer->at[a][line])
                add_ring_blocks(builder, lens, inner, outer, place, facet);
        }
    }
}

static bool add_grid(const Builder *builder, const Lens *grid, Rulers *rulers)
{
    int dimension = min_int(builder->mesh->dimension, MAX_DIMENSION);
    if (!make_rulers(rulers, grid, builder->scratch))
        return false;
    for (int cell = 0; cell < cell_count(rulers); cell++) {
        int place[MAX_DIMENSION];
        find_place(rulers, cell, place);
        if (is_in_lens(grid, rulers, place, dimension))
            continue;
        Corner *corners = next_corners(builder);
        for (int c = 0; c < 1 << dimension; c++)
            for (int a = 0; a < dimension; a++)
                corners[c].at[a] = rulers->at[a][place[a] + (c >> a & 1)];
        add_block(builder);
    }
    for (const Lens *lens = grid->lenses; lens < grid->lenses + grid->lens_count; lens++) {
        Rulers inner, outer = *rulers;
        if (!add_grid(builder, lens, &inner))
            return false;
        for (int a = 0; a < dimension; a++)
            outer.at[a] += axis_part_at(&grid->axes[a], lens->outer.lower[a]);
        add_rings(builder, lens, &inner, &outer);
    }
    return true;
}

static int compare_corners(const void *left, const void *right)
{
    const Corner *a = left, *b = right;
    int order = ORDER(a->at[2], b->at[2]);
    return order ? order : ORDER_THEN(a->at[1], b->at[1], a->at[0], b->at[0]);
}

static void number_vertices(Mesh *mesh, Corner *corners)
{
    size_t count = area(mesh->block_count, 1 << mesh->dimension);
    qsort(corners, count, sizeof *corners, compare_corners);
    for (const Corner *corner = corners; corner < corners + count; corner++) {
        if (corner == corners || compare_corners(corner - 1, corner) != 0)
            memcpy(mesh->vertices + area(mesh->vertex_count++, mesh->dimension), corner->at,
                   (size_t)mesh->dimension * sizeof(double));
        mesh->blocks[corner->block].corner[corner->corner] = mesh->vertex_count - 1;
    }
}

static int side_at(const Domain *domain, const Mesh *mesh, int block, int facet)
{
    double centre[MAX_DIMENSION] = {0};
    for (int c = 0; c < 1 << mesh->dimension; c++)
        for (int a = 0; corner_on_facet(c, facet) && a < mesh->dimension; a++)
            centre[a] += 2 * block_corner(mesh, block, c)[a] / (1 << mesh->dimension);
    for (int hole = 0; hole < domain->hole_count; hole++)
        if (shape_depth(&domain->holes[hole], mesh->dimension, centre) > -domain_tolerance(domain))
            return domain_side_of(domain, 1 + hole, 0);
    return domain->outline.kind == SHAPE_BOX
               ? facet
               : shape_nearest_side(&domain->outline, (Point){centre[0], centre[1]});
}

Mesh *lens_mesh(const Lens *whole, const Domain *domain, Arena *arena, Arena *scratch, Error *error)
{
    int dimension = domain->dimension;
    size_t blocks = (size_t)lens_block_count(whole, dimension), corners = blocks << dimension;
    Builder builder = {domain, mesh_allocate(dimension, corners, blocks, arena),
                       ARENA_NEW(scratch, Corner, corners),
                       ARENA_NEW(scratch, bool, domain_shape_count(domain)), scratch};
    Mesh *mesh = builder.mesh;
    if (!mesh || !builder.corners || !builder.held || !add_grid(&builder, whole, &(Rulers){0}))
        return no_mesh_memory(error);
    number_vertices(mesh, builder.corners);
    if (!mesh_connect(mesh, domain->place, error))
        return NULL;
    for (int b = 0; b < mesh->block_count; b++)
        for (int facet = 0; facet < MAX_FACETS; facet++)
            mesh->blocks[b].side[facet] =
                facet < 2 * dimension && mesh->blocks[b].neighbour[facet] == NO_BLOCK
                    ? side_at(domain, mesh, b, facet)
                    : NO_SIDE;
    return mesh_finish(mesh, arena) ? mesh : no_mesh_memory(error);
}
