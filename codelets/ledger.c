#include "codelets/ledger.h"

#include <math.h>

static void add_term(Ledger *ledger, const RowBlock *block, int term, Matrix derivative)
{
    const Patch *patch = block->patch;
    const double *coefficient = block->coefficients + area(patch->count, term);
    double sum = 0, size = 0, rate = 0;
    for (int i = 0; i < patch->count; i++) {
        double weight = patch->measure[i] * coefficient[i] / block->scale[i];
        rate += weight * derivative.columns;
        for (int cell = 0; cell < derivative.columns; cell++) {
            sum += weight * matrix_column(derivative, cell)[i];
            size += fabs(weight * matrix_column(derivative, cell)[i]);
        }
    }
    ledger->measures->integrals[INTEGRAL_OF_TURNOVER] += size;
    if (derivative_order(block->source->derivative[term]) > 0)
        return;
    ledger->reactions += sum;
    ledger->measures->integrals[INTEGRAL_OF_REACTION_RATE] += rate;
}

void ledger_add_interior(Ledger *ledger, const RowBlock *block, Matrix derivatives, Matrix rows,
                         const double *source)
{
    const Patch *patch = block->patch;
    double size = 0;
    for (int cell = 0; cell < rows.columns; cell++)
        for (int i = 0; i < patch->count; i++, source++) {
            ledger->sources += patch->measure[i] * *source;
            ledger->rows += patch->measure[i] * matrix_column(rows, cell)[i] / block->scale[i];
            size += patch->measure[i] * fabs(*source);
        }
    ledger->measures->integrals[INTEGRAL_OF_TURNOVER] += size;
    for (int term = 0; term < block->source->term_count; term++)
        if (derivative_order(block->source->derivative[term]) <= 1)
            add_term(ledger, block, term,
                     matrix_columns(derivatives, term * rows.columns, rows.columns));
}

/* How far the side's condition is trusted for the flux, against the network's derivative. An error
 * in u spoils the one by the transfer, and the other by the stiffness over the cell's width. */
static double condition_share(const Stencil *stencil, const RowBlock *block, int point)
{
    size_t count = (size_t)block->patch->count;
    const double *sizes = block->coefficients + count * (size_t)block->source->term_count + point;
    if (!block->source->has_derivatives)
        return 0;
    double ratio = sizes[0] == 0 ? 0 : sizes[0] * stencil->frame.width / sizes[count];
    return 1 / (1 + ratio * ratio);
}

static void add_offsets(const Ledger *ledger, const Stencil *stencil, const RowBlock *block,
                        Matrix excess)
{
    const Patch *patch = block->patch;
    double *integrals = ledger->measures->integrals;
    for (int cell = 0; cell < excess.columns; cell++) {
        double offset = 0;
        for (int i = 0; i < patch->count; i++) {
            offset += patch->measure[i] * (1 - condition_share(stencil, block, i)) *
                      matrix_column(excess, cell)[i] / sqrt(patch->weight[i]);
            integrals[INTEGRAL_OF_SIDE_MEASURE] += patch->measure[i];
        }
        integrals[INTEGRAL_OF_SIDE_OFFSET] += fabs(offset);
    }
}

void ledger_add_side(Ledger *ledger, const Stencil *stencil, const RowBlock *block, Matrix fluxes,
                     Matrix excess)
{
    Outlet outlet = {.side = stencil->faces[block->face].side};
    double flux = 0, size = 0;
    for (int i = 0; i < fluxes.rows; i++) {
        double measure = block->patch->measure[i], share = condition_share(stencil, block, i);
        outlet.measure += measure * (1 - share);
        outlet.openness = fmax(outlet.openness, 1 - share);
        for (int cell = 0; cell < fluxes.columns; cell++) {
            double correction = -share * matrix_column(excess, cell)[i] / block->scale[i];
            flux += measure * (matrix_column(fluxes, cell)[i] + correction);
            size += measure * fabs(matrix_column(fluxes, cell)[i] + correction);
            ledger->corrections += measure * correction;
        }
    }
    add_offsets(ledger, stencil, block, excess);
    ledger->side_fluxes += flux;
    ledger->measures->side_fluxes[outlet.side] += flux;
    measures_of_flux_sizes(ledger->operators, ledger->measures)[outlet.side] += size;
    if (outlet.measure > 0)
        ledger->outlets[ledger->outlet_count++] = outlet;
}

/* A cell's derivatives are poorest on a side with a value, where no row ties them. What the cell
 * has lost has left there. Returns the rest. */
static double drain(const Ledger *ledger, double imbalance)
{
    double measure = 0, openness = 0;
    const Outlet *end = ledger->outlets + ledger->outlet_count;
    for (const Outlet *outlet = ledger->outlets; outlet < end; outlet++) {
        measure += outlet->measure;
        openness = fmax(openness, outlet->openness);
    }
    for (const Outlet *outlet = ledger->outlets; outlet < end; outlet++)
        ledger->measures->side_fluxes[outlet->side] -=
            imbalance * openness * outlet->measure / measure;
    return imbalance * (1 - openness);
}

void ledger_close(Ledger *ledger)
{
    const Operators *operators = ledger->operators;
    double *integrals = ledger->measures->integrals, residual = ledger->sources - ledger->rows;
    integrals[INTEGRAL_OF_SOURCE] += ledger->sources;
    if (operators->problem->equation->properties.order == 4) {
        integrals[INTEGRAL_OF_IMBALANCE] += residual + ledger->inner_fluxes;
        return;
    }
    /* Where a row's terms do not tell the flow from the diffusion, the divergence theorem does. */
    double own = operators->is_symmetric ? ledger->sources - ledger->reactions +
                                               ledger->side_fluxes + ledger->inner_fluxes
                                         : residual + ledger->corrections;
    integrals[INTEGRAL_OF_IMBALANCE] += drain(ledger, own) - ledger->inner_fluxes;
}
