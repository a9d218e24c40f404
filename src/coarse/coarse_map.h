/* The coarse problem's numbering, which only its owner needs. */
#ifndef DDELM_COARSE_COARSE_MAP_H
#define DDELM_COARSE_COARSE_MAP_H

#include "layout/pins.h"

typedef struct {
    int values, fluxes;
} CoarseCell;

typedef struct {
    int unknowns, flux_rows;
    int cell_count;
    CoarseCell *cells; /* of all ranks, in their order */
    /* For each coarse entry of those cells: its unknown, or `unknowns` plus its flux row. */
    int *index;
    size_t entry_count;
    /* The unknowns that do not move. */
    int pin_count;
    int *pinned;
} CoarseMap;

bool coarse_is_pinned(const CoarseMap *map, int entry);

/* The layout must have ordered all ranks. */
bool coarse_map_create(CoarseMap *map, const Layout *layout, const Pins *pins, Arena *arena);

/* What the cells of a range of ranks give to the coarse problem. */
typedef struct {
    size_t entries;
    size_t matrix_entries; /* each cell's entries times its values */
} CoarseVolume;

CoarseVolume coarse_volume(const Layout *layout, Range ranks);

#endif
