#include "layout/cell_costs.h"

#include <math.h>

#include "layout/classes.h"

/* In a QR's flops, for each entry of a matrix: to make its features, and to take one cell's data
 * and measurements through it. */
static const double FEATURE_COST = 200, CELL_COST = 150;
/* The model cannot tell costs apart that differ by less. */
static const double ALIKE = 1.3;

static double cost_of(const Layout *layout, int cell, double share_of_class)
{
    CellClass class = cell_class(layout, cell);
    double rows = class.data_rows + class_values(&class);
    double factoring = 2.0 * (rows + 2 * class_values(&class)) * layout_columns(layout);
    return CELL_COST * rows + share_of_class * (FEATURE_COST * rows + factoring);
}

/* Boyer and Moore's vote, which finds the cost of most cells if there is such a one. */
static double usual_cost(const double *costs, int count)
{
    double usual = 1;
    for (int cell = 0, lead = 0; cell < count; cell++) {
        usual = lead == 0 ? costs[cell] : usual;
        lead += costs[cell] == usual ? 1 : -1;
    }
    return usual;
}

const double *cell_costs(const Layout *layout, Arena *arena)
{
    const Decomposition *cells = layout->collocation->decomposition;
    int count = decomposition_cells(cells);
    double *costs = ARENA_DOUBLES(arena, (size_t)count);
    int *sizes = ARENA_NEW(arena, int, count);
    int classes =
        costs && sizes ? find_class_sizes(cells, layout->operators, layout->plan->basis, sizes) : 0;
    if (classes == 0)
        return NULL;
    /* Most ranks factor most of a plain box's classes, whichever cells they get. */
    bool are_few = classes <= (layout->dimension == 2 ? 9 : 27);
    for (int cell = 0; cell < count; cell++)
        costs[cell] = cost_of(layout, cell, are_few ? 0 : 1.0 / sizes[cell]);
    double usual = usual_cost(costs, count);
    for (double *cost = costs; cost < costs + count; cost++)
        *cost = *cost < ALIKE * usual && usual < ALIKE * *cost ? 1 : *cost / usual;
    return costs;
}
