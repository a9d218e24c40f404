/* Chooses the mesher for a domain with borders. */
#include "domain/assembly.h"
#include "domain/lens.h"
#include "domain/shape.h"
#include "domain/tiling.h"
#include "domain/turning.h"

/* The blocks that borders may add. */
static const double MOST_PLANE_BLOCKS = 6000, MOST_SOLID_BLOCKS = 3000;

static double most_blocks(const Domain *domain, double width)
{
    double places = 1;
    for (int a = 0; a < domain->dimension; a++)
        places *= ceil((domain->upper[a] - domain->lower[a]) / width);
    return fmin(2 * places + (domain->dimension == 2 ? MOST_PLANE_BLOCKS : MOST_SOLID_BLOCKS),
                MAX_DOMAIN_BLOCKS);
}

static Mesh *mesh_by_lenses(const Domain *domain, double width, Arena *arena)
{
    Arena scratch = {0};
    Mesh *mesh = NULL;
    for (int attempt = domain->wants_boxes; !mesh && attempt < 2; attempt++) {
        Lens whole;
        arena_reset(&scratch);
        if (lens_plan(&whole, domain, width, attempt == 0, &scratch) &&
            lens_block_count(&whole, domain->dimension) <= most_blocks(domain, width))
            mesh = lens_mesh(&whole, domain, arena, &scratch, &(Error){0});
    }
    arena_free(&scratch);
    return mesh;
}

static Mesh *mesh_by_counts(const Domain *domain, const int *counts, Arena *arena)
{
    Arena scratch = {0};
    Grid grid;
    Error ignored = {0};
    Mesh *mesh = grid_create(&grid, domain, &scratch) && grid.cell_count > 0 &&
                         grid_share_parts(&grid, counts, &ignored) && grid_fits(&grid)
                     ? grid_mesh(&grid, arena, &scratch, &ignored)
                     : NULL;
    arena_free(&scratch);
    return mesh;
}

/* Where a border ends, or meets one of another direction. */
static bool is_kink(const Domain *domain, Point point)
{
    double tolerance = 8 * domain_tolerance(domain);
    Point direction = {0};
    for (int i = 0; i < domain->border_count; i++) {
        Curve curve = border_curve(&domain->borders[i]);
        if (domain->borders[i].is_in_layer)
            continue;
        if (fmin(distance(point, curve.start), distance(point, curve.end)) <= tolerance)
            return true;
        if (domain->borders[i].is_on_side || curve_distance(&curve, point) > tolerance)
            continue;
        Point own = curve_tangent(&curve, 0);
        if (fabs(cross(direction, own)) > 1e-9)
            return true;
        direction = own;
    }
    return false;
}

static bool mark_kinks(Mesh *mesh, const Domain *domain, Arena *arena)
{
    bool *kinks = ARENA_NEW(arena, bool, mesh->vertex_count);
    for (int v = 0; kinks && mesh->dimension == 2 && v < mesh->vertex_count; v++) {
        const double *at = mesh->vertices + area(v, 2);
        kinks[v] = is_kink(domain, (Point){at[0], at[1]});
    }
    mesh->border_kinks = kinks;
    return kinks;
}

static bool turn_back(Mesh *mesh, const Domain *domain, Arena *arena)
{
    for (int v = 0; v < mesh->vertex_count; v++)
        domain_turn_back(domain, mesh->vertices + area(v, mesh->dimension));
    return !domain_is_turned(domain) || mesh_finish(mesh, arena);
}

Mesh *domain_mesh_on_borders(const Domain *domain, double width, const int *counts,
                             Following *following, Arena *arena)
{
    int oblique = 0;
    for (int i = 0; i < domain->border_count; i++)
        oblique += domain->borders[i].axis == NO_AXIS;
    width = fmin(width, domain_extent(domain));
    bool is_grid = grid_suits(domain);
    Mesh *mesh = is_grid && oblique == 0 && counts ? mesh_by_counts(domain, counts, arena) : NULL;
    *following = mesh ? FOLLOWS_IN_GRID : FOLLOWS_ALL;
    if (!mesh && is_grid && oblique == 0)
        mesh = mesh_by_lenses(domain, width, arena);
    else if (!mesh && domain->dimension == 2)
        mesh = tiled_mesh(domain, width, most_blocks(domain, width), arena, &(Error){0});
    if (!mesh && is_grid && oblique > 0 && oblique < domain->border_count) {
        *following = FOLLOWS_SOME;
        mesh = mesh_by_lenses(domain, width, arena);
    }
    if (mesh && mark_kinks(mesh, domain, arena) && turn_back(mesh, domain, arena))
        return mesh;
    *following = FOLLOWS_NONE;
    return NULL;
}
