#include "codelets/ledger.h"

#include <math.h>

#include "codelets/conservation.h"

static void take_off(Ledger *ledger, const Patch *patch, const double *coefficient,
                     const double *scale, Matrix derivative)
{
    double size = 0;
    for (int cell = 0; cell < derivative.columns; cell++) {
        double sum = 0;
        for (int i = 0; i < patch->count; i++) {
            double term = patch->measure[i] * coefficient[i] / (scale ? scale[i] : 1) *
                          matrix_column(derivative, cell)[i];
            sum += term;
            size += fabs(term);
        }
        ledger->losses[cell] -= sum;
        ledger->outer -= sum;
    }
    ledger->measures->integrals[INTEGRAL_OF_TURNOVER] += size;
}

void ledger_add_interior(Ledger *ledger, const RowBlock *block, Matrix derivatives, Matrix rows,
                         const double *source)
{
    const Patch *patch = block->patch;
    double *integrals = ledger->measures->integrals;
    for (int cell = 0; cell < rows.columns; cell++) {
        double sum = 0, size = 0, fitted = 0;
        for (int i = 0; i < patch->count; i++, source++) {
            sum += patch->measure[i] * *source;
            size += patch->measure[i] * fabs(*source);
            fitted += patch->measure[i] * matrix_column(rows, cell)[i] / block->scale[i];
        }
        ledger->losses[cell] += sum;
        ledger->outer += sum;
        ledger->residual += sum - fitted;
        integrals[INTEGRAL_OF_SOURCE] += sum;
        integrals[INTEGRAL_OF_TURNOVER] += size;
    }
    for (int term = 0; term < block->source->term_count; term++) {
        const double *coefficient = block->coefficients + area(patch->count, term);
        if (derivative_order(block->source->derivative[term]) > 0)
            continue;
        take_off(ledger, patch, coefficient, block->scale,
                 matrix_columns(derivatives, term * rows.columns, rows.columns));
        for (int i = 0; i < patch->count; i++)
            integrals[INTEGRAL_OF_REACTION_RATE] +=
                rows.columns * patch->measure[i] * coefficient[i] / block->scale[i];
    }
}

void ledger_add_flow(Ledger *ledger, const Patch *patch, const double *velocity, Matrix derivative)
{
    take_off(ledger, patch, velocity, NULL, derivative);
}

void ledger_add_interface(Ledger *ledger, const RowBlock *block, Matrix fluxes)
{
    for (int cell = 0; cell < fluxes.columns; cell++) {
        double flux = 0;
        for (int i = 0; i < fluxes.rows; i++)
            flux += block->patch->measure[i] / block->scale[i] * matrix_column(fluxes, cell)[i];
        ledger->losses[cell] += flux;
        ledger->inner_fluxes += flux;
    }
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
                     Matrix excess, const double *data)
{
    Outlet outlet = {.side = stencil->faces[block->face].side};
    double flux = 0, size = 0;
    for (int i = 0; i < fluxes.rows; i++) {
        double measure = block->patch->measure[i], share = condition_share(stencil, block, i);
        outlet.measure += measure * (1 - share);
        outlet.openness = fmax(outlet.openness, 1 - share);
        for (int cell = 0; cell < fluxes.columns; cell++) {
            double own = matrix_column(fluxes, cell)[i];
            double best = block->source->sees_constants || share == 0
                              ? own - share * matrix_column(excess, cell)[i] / block->scale[i]
                              : data[area(fluxes.rows, cell) + (size_t)i];
            flux += measure * best;
            size += measure * fabs(best);
            ledger->losses[cell] += measure * own;
            ledger->corrections += measure * (best - own);
            ledger->outer += measure * best;
        }
    }
    add_offsets(ledger, stencil, block, excess);

    ledger->measures->side_fluxes[outlet.side] += flux;
    measures_of_flux_sizes(ledger->operators, ledger->measures)[outlet.side] += size;
    if (outlet.measure > 0)
        ledger->outlets[ledger->outlet_count++] = outlet;
}

/* A cell's derivatives are poorest on a side with a value, where no row ties them. What the cell
 * has lost has left there. Returns the share of it that has. */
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
    return openness;
}

void ledger_close(Ledger *ledger)
{
    const Operators *operators = ledger->operators;
    double *integrals = ledger->measures->integrals;
    if (operators->problem->equation->properties.order == 4) {
        integrals[INTEGRAL_OF_IMBALANCE] += ledger->residual + ledger->inner_fluxes;
        return;
    }
    /* Where a row's terms do not tell the flow from the diffusion, the divergence theorem does. */
    double inner = ledger->inner_fluxes;
    double outer = equation_has_divergence_form(operators->problem->equation)
                       ? ledger->outer
                       : ledger->residual + ledger->corrections - inner;
    /* In a stiff material the inner fluxes are mostly rounding, which must not come in needlessly.
     */
    double drained = drain(ledger, outer + inner);
    integrals[INTEGRAL_OF_IMBALANCE] += (1 - drained) * outer - drained * inner;
}
