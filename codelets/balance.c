#include "codelets/balance.h"

#include <math.h>

static int body_of_cell(const Layout *layout, const Operators *operators, int cell)
{
    const Decomposition *cells = layout->collocation->decomposition;
    return body_of_block(&operators->bodies,
                         decomposition_forest(cells)->leaves[cell_leaf(cells, cell, 0)].block);
}

static void add(const Operators *operators, Measures *measures, int body, Balance part)
{
    if (body == NO_BODY)
        return;
    measures_of_bodies(operators, measures)[body].excess += part.excess;
    measures_of_bodies(operators, measures)[body].turnover += part.turnover;
}

static void add_term(Balance *balance, double term)
{
    balance->excess += term;
    balance->turnover += fabs(term);
}

void balance_add_rows(const Layout *layout, const Operators *operators, Measures *measures, Run run,
                      const RowBlock *block, Matrix derivatives, const double *data)
{
    const Patch *patch = block->patch;
    for (int c = 0; operators->bodies.count > 0 && c < run.count; c++) {
        Balance part = {0};
        for (int i = 0; i < patch->count; i++)
            add_term(&part, -patch->measure[i] * data[area(patch->count, c) + (size_t)i]);
        for (int term = 0; term < block->source->term_count; term++) {
            if (derivative_order(block->source->derivative[term]) > 0)
                continue;
            const double *coefficient = block->coefficients + area(patch->count, term);
            const double *u = matrix_column(derivatives, term * run.count + c);
            for (int i = 0; i < patch->count; i++)
                add_term(&part, patch->measure[i] / block->scale[i] * coefficient[i] * u[i]);
        }
        add(operators, measures, body_of_cell(layout, operators, layout->cells[run.first + c]),
            part);
    }
}

void balance_add_fluxes(const Layout *layout, const Operators *operators, Measures *measures,
                        Run run, const RowBlock *block, Matrix fluxes)
{
    const Decomposition *decomposition = layout->collocation->decomposition;
    const Bodies *bodies = &operators->bodies;
    for (int c = 0; bodies->of_block && c < run.count; c++) {
        Face faces[MAX_FACES];
        int cell = layout->cells[run.first + c];
        cell_faces(decomposition, cell, faces);
        int other = faces[block->face].neighbour;
        if (body_of_cell(layout, operators, cell) == body_of_cell(layout, operators, other) ||
            bodies->conductances[cell_region(decomposition, cell)].stiffness >
                bodies->conductances[cell_region(decomposition, other)].stiffness)
            continue;
        Balance part = {0};
        for (int i = 0; i < fluxes.rows; i++)
            add_term(&part,
                     block->patch->measure[i] / block->scale[i] * matrix_column(fluxes, c)[i]);
        add(operators, measures, body_of_cell(layout, operators, other), part);
        add(operators, measures, body_of_cell(layout, operators, cell),
            (Balance){-part.excess, part.turnover});
    }
}
