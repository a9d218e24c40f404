#include "coarse/coarse_map.h"

#include <stdlib.h>

static CoarseVolume volume_of(const Layout *layout, const int *cells, int count)
{
    CoarseVolume volume = {0};
    for (int i = 0; i < count; i++) {
        CellClass class = cell_class(layout, cells[i]);
        int entries = class_entries(&class, VECTOR_COARSE);
        volume.entries += (size_t)entries;
        volume.matrix_entries += area(entries, class.rows[COARSE_VALUES]);
    }
    return volume;
}

CoarseVolume coarse_volume(const Layout *layout, Range ranks)
{
    int first = layout->rank_first[ranks.first];
    return volume_of(layout, layout->all_cells + first, layout->rank_first[ranks.end] - first);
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

static void number_cells(CoarseMap *map, const Layout *layout, const int *cells, Numbering *values,
                         Numbering *fluxes)
{
    int conditions = layout->condition_count, *index = map->index;
    for (int i = 0; i < map->cell_count; i++) {
        Port ports[MAX_PORTS];
        int count = collocation_ports(layout->collocation, cells[i], ports);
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

static bool list_shared(CoarseMap *map, SharedPorts shared, const Numbering *values,
                        const Numbering *fluxes, Arena *arena)
{
    for (int p = 0; p < shared.count; p++)
        map->shared_count += shared.items[p].rows;
    int *next = map->shared = ARENA_NEW(arena, int, map->shared_count + 1);
    for (int p = 0; next && p < shared.count; p++) {
        const SharedPort *port = &shared.items[p];
        int first =
            port->is_flux ? map->unknowns + fluxes->first[port->key] : values->first[port->key];
        for (int row = 0; row < port->rows; row++)
            *next++ = first - 1 + row;
    }
    return map->shared != NULL;
}

bool coarse_map_create(CoarseMap *map, const Layout *layout, const int *cells, int count,
                       const Pins *pins, SharedPorts shared, Arena *arena)
{
    *map = (CoarseMap){.cell_count = count, .entry_count = volume_of(layout, cells, count).entries};
    map->cells = ARENA_NEW(arena, CoarseCell, map->cell_count);
    map->index = ARENA_NEW(arena, int, map->entry_count);
    map->pinned = ARENA_NEW(arena, int, pins->count + 1);
    size_t keys = (size_t)decomposition_joints(layout->collocation->decomposition) * PORT_PARTS;
    Numbering values = {COARSE_VALUES, calloc(keys, sizeof(int)), 0};
    Numbering fluxes = {COARSE_FLUXES, calloc(keys, sizeof(int)), 0};
    bool sound = map->cells && map->index && map->pinned && values.first && fluxes.first;
    if (sound)
        number_cells(map, layout, cells, &values, &fluxes);
    for (int a = 0; sound && a < pins->count; a++)
        if (values.first[pins->ports[a]] > 0)
            map->pinned[map->pin_count++] = values.first[pins->ports[a]] - 1;
    sound = sound && list_shared(map, shared, &values, &fluxes, arena);
    free(values.first);
    free(fluxes.first);
    return sound;
}
