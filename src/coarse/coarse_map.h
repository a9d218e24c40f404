/* The coarse problem's numbering on some cells: a rank's own, or all. */
#ifndef DDELM_COARSE_COARSE_MAP_H
#define DDELM_COARSE_COARSE_MAP_H

#include "coarse/shared_ports.h"
#include "layout/pins.h"

typedef struct {
    int values, fluxes;
} CoarseCell;

typedef struct {
    int unknowns, flux_rows;
    int cell_count;
    CoarseCell *cells;
    /* For each coarse entry of those cells: its unknown, or `unknowns` plus its flux row. */
    int *index;
    size_t entry_count;
    /* The unknowns that do not move. */
    int pin_count;
    int *pinned;
    /* The entries that other ranks have too, in the order of their elimination. */
    int shared_count;
    int *shared;
} CoarseMap;

bool coarse_is_pinned(const CoarseMap *map, int entry);

/* For `count` cells, of which only the `shared` ports reach others. False if there is no memory. */
bool coarse_map_create(CoarseMap *map, const Layout *layout, const int *cells, int count,
                       const Pins *pins, SharedPorts shared, Arena *arena);

/* What the cells of a range of ranks give to the coarse problem. */
typedef struct {
    size_t entries;
    size_t matrix_entries; /* each cell's entries times its values */
} CoarseVolume;

CoarseVolume coarse_volume(const Layout *layout, Range ranks);

#endif
