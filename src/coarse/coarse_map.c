#include "coarse/coarse_map.h"

#include <stdlib.h>

CoarseVolume coarse_volume(const Layout *layout, Range ranks)
{
    CoarseVolume volume = {0};
    for (int i = layout->rank_first[ranks.first]; i < layout->rank_first[ranks.end]; i++) {
        CellClass class = cell_class(layout, layout->all_cells[i]);
        int entries = class_entries(&class, VECTOR_COARSE);
        volume.entries += (size_t)entries;
        volume.matrix_entries += area(entries, class.rows[COARSE_VALUES]);
    }
    return volume;
}

/* Numbers the rows of one kind as they first appear. */
typedef struct {
    RowKind kind;
    int *first; /* by port key, plus 1 */
    int count;
} Numbering;

/* Returns how many rows of the numbering's kind the ports have. */
static int number_ports(Numbering *numbering, const Port *ports, int port_count, int conditions,
                        int *index)
{
    int written = 0;
    for (int p = 0; p < port_count; p++) {
        if (ports[p].kind != numbering->kind)
            continue;
        int *first = &numbering->first[port_key(&ports[p])], rows = ports[p].rows * conditions;
        if (*first == 0) {
            *first = numbering->count + 1;
            numbering->count += rows;
        }
        for (int row = 0; row < rows; row++)
            index[written++] = *first - 1 + row;
    }
    return written;
}

static void number_cells(CoarseMap *map, const Layout *layout, Numbering *values, Numbering *fluxes)
{
    int conditions = layout->condition_count, *index = map->index;
    for (int i = 0; i < map->cell_count; i++) {
        Port ports[MAX_PORTS];
        int count = collocation_ports(layout->collocation, layout->all_cells[i], ports);
        index += map->cells[i].values = number_ports(values, ports, count, conditions, index);
        index += map->cells[i].fluxes = number_ports(fluxes, ports, count, conditions, index);
    }
    map->unknowns = values->count;
    map->flux_rows = fluxes->count;
    index = map->index;
    for (int i = 0; i < map->cell_count; i++) {
        index += map->cells[i].values;
        for (int row = 0; row < map->cells[i].fluxes; row++)
            *index++ += map->unknowns;
    }
}

bool coarse_is_pinned(const CoarseMap *map, int entry)
{
    for (int a = 0; a < map->pin_count; a++)
        if (map->pinned[a] == entry)
            return true;
    return false;
}

bool coarse_map_create(CoarseMap *map, const Layout *layout, const Pins *pins, Arena *arena)
{
    *map = (CoarseMap){.cell_count = layout->rank_first[layout->ranks],
                       .entry_count = coarse_volume(layout, (Range){0, layout->ranks}).entries};
    map->cells = ARENA_NEW(arena, CoarseCell, map->cell_count);
    map->index = ARENA_NEW(arena, int, map->entry_count);
    map->pinned = ARENA_NEW(arena, int, pins->count + 1);
    size_t keys = (size_t)decomposition_joints(layout->collocation->decomposition) * PORT_PARTS;
    Numbering values = {COARSE_VALUES, calloc(keys, sizeof(int)), 0};
    Numbering fluxes = {COARSE_FLUXES, calloc(keys, sizeof(int)), 0};
    bool allocated = map->cells && map->index && map->pinned && values.first && fluxes.first;
    if (allocated)
        number_cells(map, layout, &values, &fluxes);
    while (allocated && map->pin_count < pins->count) {
        map->pinned[map->pin_count] = values.first[pins->ports[map->pin_count]] - 1;
        map->pin_count++;
    }
    free(values.first);
    free(fluxes.first);
    return allocated;
}
