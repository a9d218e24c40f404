#include "problem/zones.h"

#include "base/random.h"

/* A region has that of region 0 where it has the same formula. */
static bool applies(const Problem *problem, const Patchwork *patchwork, int region)
{
    const Material *materials = problem->materials;
    int key = patchwork->key, component = patchwork->component;
    return patchwork->region == region ||
           (patchwork->region == 0 && materials[region].data[key][component].formula ==
                                          materials[0].data[key][component].formula);
}

/* Off the block's lines of symmetry, on which a switch without effect may lie. */
static void find_inner_point(const Mesh *mesh, int block, double *point)
{
    block_point(mesh, block, (double[]){0.4142, 0.5773, 0.4472}, point);
}

/* 0 if no patchwork applies. */
static uint64_t zone_name(const Problem *problem, const Borders *borders, int region,
                          const double *point)
{
    uint64_t name = 0;
    for (int i = 0; i < borders->patchwork_count; i++)
        if (applies(problem, &borders->patchworks[i], region))
            name = hash_mix(hash_mix(name, (uint64_t)region),
                            switches_piece(&borders->patchworks[i].switches, point, point).name);
    return name;
}

static void fill_zone(Zone *zone, const Problem *problem, const Borders *borders, int region,
                      const double *point)
{
    *zone = (Zone){region, problem->materials[region]};
    for (const Patchwork *patchwork = borders->patchworks;
         patchwork < borders->patchworks + borders->patchwork_count; patchwork++)
        if (applies(problem, patchwork, region))
            zone->material.data[patchwork->key][patchwork->component].formula =
                switches_piece_formula(&patchwork->switches, problem->formulas, point);
}

bool zones_create(Operators *operators, Mesh *mesh, const Borders *borders, Arena *arena,
                  Error *error)
{
    enum { MOST_ZONES = 2048 };
    const Problem *problem = operators->problem;
    /* A custom equation's rows are not made from its keys' formulas. */
    if (borders->patchwork_count == 0 || problem->materials[0].terms)
        return true;
    Arena scratch = {0};
    uint64_t names[MOST_ZONES];
    Zone *zones =
        arena_reserve(&scratch, (size_t)min_int(MOST_ZONES, mesh->block_count), sizeof(Zone));
    int count = 0;
    for (int b = 0; zones && b < mesh->block_count; b++) {
        Block *block = &mesh->blocks[b];
        double point[MAX_DIMENSION] = {0};
        find_inner_point(mesh, b, point);
        uint64_t name = zone_name(problem, borders, block->region, point);
        int zone = 0;
        while (zone < count && names[zone] != name)
            zone++;
        if (name == 0 || zone == MOST_ZONES)
            continue;
        if (zone == count) {
            names[count] = name;
            fill_zone(&zones[count++], problem, borders, block->region, point);
        }
        block->zone = problem->domain.region_count + 1 + zone;
    }
    bool sound = zones ? operators_compile_zones(operators, problem, zones, count, arena, error)
                       : RAISE_NO_MEMORY(error);
    arena_free(&scratch);
    return sound;
}
