#include "problem/junctions.h"

#include <math.h>

#include "base/order.h"

/* A block at a vertex or an edge where materials meet. */
typedef struct {
    int64_t key;
    int block;
    int ends[2]; /* its corners there */
    double fall; /* on the best way found so far */
} Sector;

static int compare_sectors(const void *left, const void *right)
{
    const Sector *a = left, *b = right;
    return ORDER_THEN(a->key, b->key, a->block, b->block);
}

static bool *find_mixed_vertices(const Mesh *mesh, Arena *arena)
{
    int *zones = ARENA_NEW(arena, int, mesh->vertex_count); /* plus 1 */
    bool *is_mixed = ARENA_NEW(arena, bool, mesh->vertex_count);
    for (int b = 0; zones && is_mixed && b < mesh->block_count; b++)
        for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
            int vertex = mesh->blocks[b].corner[corner], own = block_zone(&mesh->blocks[b]) + 1;
            is_mixed[vertex] |= zones[vertex] != 0 && zones[vertex] != own;
            zones[vertex] = own;
        }
    return zones ? is_mixed : NULL;
}

/* Without `sectors`, it only counts. */
static size_t list_sectors(const Mesh *mesh, const bool *is_mixed, Sector *sectors)
{
    size_t count = 0;
    for (int b = 0; b < mesh->block_count; b++)
        for (int from = 0; from < 1 << mesh->dimension; from++)
            for (int step = 0; step <= (mesh->dimension == 3 ? 3 : 0); step++) {
                int to = from | (1 << step) / 2, *corner = mesh->blocks[b].corner;
                if ((step > 0 && to == from) || !is_mixed[corner[from]] || !is_mixed[corner[to]])
                    continue;
                if (sectors)
                    sectors[count] = (Sector){(int64_t)min_int(corner[from], corner[to]) << 32 |
                                                  max_int(corner[from], corner[to]),
                                              b,
                                              {from, to},
                                              INFINITY};
                count++;
            }
    return count;
}

typedef struct {
    const Mesh *mesh;
    const Conductance *conductances;
    Sector *first, *end;
} Star;

static const Conductance *conductance_of(const Star *star, const Sector *sector)
{
    return &star->conductances[block_zone(&star->mesh->blocks[sector->block])];
}

static bool touches(const Sector *sector, int facet)
{
    return corner_on_facet(sector->ends[0], facet) && corner_on_facet(sector->ends[1], facet);
}

static void find_goals(const Star *star)
{
    Sector *stiffest = star->first;
    bool is_held = false;
    for (Sector *sector = star->first; sector < star->end; sector++) {
        const Conductance *own = conductance_of(star, sector);
        stiffest = own->stiffness > conductance_of(star, stiffest)->stiffness ? sector : stiffest;
        for (int facet = 0; facet < 2 * star->mesh->dimension; facet++) {
            int side = star->mesh->blocks[sector->block].side[facet];
            if (side != NO_SIDE && touches(sector, facet) && isinf(own->transfers[side])) {
                sector->fall = 1;
                is_held = true;
            }
        }
    }
    if (!is_held)
        stiffest->fall = 1;
}

/* Returns whether a way through a neighbour was better. */
static bool improve(const Star *star, Sector *sector)
{
    double before = sector->fall, own = conductance_of(star, sector)->stiffness;
    for (int facet = 0; facet < 2 * star->mesh->dimension; facet++) {
        Sector key = {sector->key, .block = star->mesh->blocks[sector->block].neighbour[facet]};
        const Sector *other = bsearch(&key, star->first, (size_t)(star->end - star->first),
                                      sizeof key, compare_sectors);
        if (other)
            sector->fall = fmin(
                sector->fall, other->fall * fmax(own / conductance_of(star, other)->stiffness, 1));
    }
    return sector->fall < before;
}

/* A block that no way leads from touches the others in this place alone, and passes nothing on. */
static double star_contrast(const Star *star)
{
    find_goals(star);
    for (bool has_improved = true; has_improved;) {
        has_improved = false;
        for (Sector *sector = star->first; sector < star->end; sector++)
            has_improved |= improve(star, sector);
    }
    double worst = 1;
    for (const Sector *sector = star->first; sector < star->end; sector++)
        worst = isfinite(sector->fall) ? fmax(worst, sector->fall) : worst;
    return worst;
}

double junctions_contrast(const Mesh *mesh, const Conductance *conductances)
{
    Arena arena = {0};
    const bool *is_mixed = find_mixed_vertices(mesh, &arena);
    size_t count = is_mixed ? list_sectors(mesh, is_mixed, NULL) : 0;
    Sector *sectors = is_mixed ? arena_reserve(&arena, count + 1, sizeof *sectors) : NULL;
    double worst = sectors ? 1 : NAN;
    if (sectors) {
        list_sectors(mesh, is_mixed, sectors);
        qsort(sectors, count, sizeof *sectors, compare_sectors);
    }
    for (Star star = {mesh, conductances, sectors, sectors}; sectors && star.end < sectors + count;
         star.first = star.end) {
        while (star.end < sectors + count && star.end->key == star.first->key)
            star.end++;
        worst = fmax(worst, star_contrast(&star));
    }
    arena_free(&arena);
    return worst;
}
