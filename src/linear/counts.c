#include "linear/counts.h"

enum { FACTORIZATIONS, UNKNOWNS, COARSE_UNKNOWNS, ITERATION_BYTES, TALLY_COUNT };

static void tally_unknowns(const Layout *layout, double tallies[TALLY_COUNT])
{
    for (int position = 0; position < layout->count; position++) {
        Port ports[MAX_PORTS];
        int count = collocation_ports(layout->collocation, layout->cells[position], ports);
        for (const Port *port = ports; port < ports + count; port++) {
            /* The first of its cells counts a port. */
            if (port->kind > FINE_VALUES || port->joint.cells[0] != layout->cells[position])
                continue;
            int rows = port->rows * layout->condition_count;
            tallies[UNKNOWNS] += rows;
            tallies[COARSE_UNKNOWNS] += port->kind == COARSE_VALUES ? rows : 0;
        }
    }
}

/* W is read once, and D and P twice. */
static double iteration_bytes(const Layout *layout)
{
    double entries = 0;
    for (int c = 0; c < layout->class_count; c++) {
        const CellClass *class = &layout->classes[c];
        double fine = class->rows[FINE_VALUES], fine_fluxes = class->rows[FINE_FLUXES];
        double d = class_fluxes(class) * fine + fine_fluxes * class->rows[COARSE_VALUES];
        double p = layout->plan->method == METHOD_NN ? fine_fluxes * fine : 0;
        entries += class_values(class) * fine + 2 * (d + p);
    }
    return entries * sizeof(double);
}

Counts space_counts(const Space *space, const Ranks *ranks)
{
    const Layout *layout = &space->layout;
    int cells = decomposition_cells(space->decomposition);
    double tallies[TALLY_COUNT] = {
        [FACTORIZATIONS] = layout->class_count, [ITERATION_BYTES] = iteration_bytes(layout)};
    tally_unknowns(layout, tallies);
    ranks_sum(ranks, tallies, TALLY_COUNT);
    Counts counts = {.subdomains = cells,
                     .neurons = (int64_t)cells * space->plan.neurons,
                     .factorizations = (int64_t)tallies[FACTORIZATIONS],
                     .interface_unknowns = (int64_t)tallies[UNKNOWNS],
                     .coarse_unknowns = (int64_t)tallies[COARSE_UNKNOWNS],
                     .iteration_bytes = tallies[ITERATION_BYTES]};
    for (int cell = 0; cell < cells; cell++)
        counts.levels = max_int(counts.levels, cell_level(space->decomposition, cell));
    return counts;
}
