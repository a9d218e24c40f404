#include "coarse/operands.h"

size_t coarse_state_length(const CoarseMap *map)
{
    return 2 * (size_t)map->unknowns + (size_t)map->flux_rows;
}

double coarse_move_square(const CoarseMap *map, const double *state)
{
    const double *moved = state + map->unknowns + map->flux_rows;
    double square = 0;
    for (const int *index = map->index; index < map->index + map->entry_count; index++)
        square += *index < map->unknowns ? moved[*index] * moved[*index] : 0;
    return square;
}
