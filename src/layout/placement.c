#include "layout/placement.h"

/* The balanced scheme scales the inputs and the outputs of a cell's Neumann problem by the cell's
 * share of the stiffness, so that a jump in the material costs no iterations. */
static double neumann_factor(const Layout *layout, RowKind kind, const RowBlock *block)
{
    if (!layout->collocation->rows_without_units || kind == COARSE_VALUES)
        return 1;
    return kind == FINE_FLUXES ? 1 / (2 * block->share) : block->share / 2;
}

int place_block(const Layout *layout, const CellClass *class, const RowBlock *block,
                Placement placements[MAX_PLACEMENTS])
{
    const int *rows = class->rows, values = class_values(class);
    const int dirichlet_start[ROW_KINDS] = {0, rows[COARSE_VALUES], values,
                                            values + rows[COARSE_FLUXES]};
    const int neumann_start[ROW_KINDS] = {
        [FINE_FLUXES] = rows[COARSE_VALUES], [FINE_VALUES] = values};
    Port ports[MAX_PORTS];
    int port_count = collocation_ports(layout->collocation, class->cell, ports);
    int before[ROW_KINDS] = {0}, count = 0;
    for (const Port *port = ports; port < ports + port_count; port++) {
        RowKind kind = port->kind;
        int row = before[kind] + block->condition * port->rows;
        before[kind] += port->rows * layout->condition_count;
        if (port->face != block->face || (kind >= COARSE_FLUXES) != (block->role == ROWS_FLUX))
            continue;
        const double *mixing = port->mixing               ? port->mixing
                               : block->role == ROWS_FLUX ? block->mixing.fluxes[port->part]
                                                          : block->mixing.values[port->part];
        placements[count++] =
            (Placement){false, dirichlet_start[kind] + row, port->rows, mixing, port->factor};
        if (layout->plan->method == METHOD_NN && kind != COARSE_FLUXES)
            placements[count++] = (Placement){true, neumann_start[kind] + row, port->rows, mixing,
                                              neumann_factor(layout, kind, block)};
    }
    return count;
}
