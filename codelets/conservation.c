#include "codelets/conservation.h"

#include <math.h>

#include "kernels/features.h"
#include "kernels/vectors.h"
#include "layout/placement.h"

bool flow_velocity(double *velocity[MAX_DIMENSION], const CellRows *rows,
                   const Decomposition *cells, Arena *arena, Error *error)
{
    const Region *region = rows->blocks->source->region;
    Sites sites;
    if (!coefficient_sites(&sites, &rows->stencil.inside, cells, rows->stencil.cell, region, arena,
                           error))
        return false;
    for (int i = 0; i < region->coefficient_count; i++)
        if (region->coefficients[i].key->is_convection) {
            *velocity =
                sites_evaluate(&sites, region->coefficients[i].bounded.program, 1, arena, error);
            if (!*velocity++)
                return false;
        }
    return true;
}

double condition_share(const Stencil *stencil, const RowBlock *block, int point)
{
    size_t count = (size_t)block->patch->count;
    const double *sizes = block->coefficients + count * (size_t)block->source->term_count + point;
    if (!block->source->has_derivatives)
        return 0;
    double ratio = sizes[0] == 0 ? 0 : sizes[0] * stencil->frame.width / sizes[count];
    return 1 / (1 + ratio * ratio);
}

/* In the same way, a fast flow or a strong reaction takes up what a cell loses. */
static double diffusion_share(const Stencil *stencil, const RowBlock *block, int point)
{
    size_t count = (size_t)block->patch->count;
    const double *sizes = block->coefficients + count * (size_t)block->source->term_count + point;
    double width = stencil->frame.width,
           ratio = (sizes[0] * width + sizes[count]) * width / sizes[2 * count];
    return 1 / (1 + ratio * ratio);
}

static BalanceTerms terms_at(double *scales, const CellClass *class, const Layout *layout)
{
    double *of_data = scales + balance_offset(class), *of_fluxes = of_data + class->data_rows,
           *sink = of_fluxes + class_fluxes(class);
    return (BalanceTerms){of_data, of_fluxes, sink, sink + layout_columns(layout)};
}

BalanceTerms task_balance_terms(const Task *task, const Group *group, int class_index)
{
    return terms_at(task_row_scales(task, group, class_index), &group->layout->classes[class_index],
                    group->layout);
}

/* Adds each neuron's sum of a block's rows with these weights. */
static bool add_sums(const Network *network, const RowBlock *block, double *weights, double *sums,
                     Arena *arena)
{
    Matrix rows = matrix_new(arena, block->patch->count, network->neurons);
    if (!rows.data || !features_rows(network, block, 0, rows, arena))
        return false;
    matrix_multiply(1, rows, TRANSPOSED, matrix_at(weights, rows.rows, 1), 1,
                    matrix_at(sums, rows.columns, 1));
    return true;
}

/* One term, with coefficients that `weights` make an integral of. */
static bool add_term(const Network *network, const Patch *patch, Derivative derivative,
                     double *coefficients, double *weights, double *sums, Arena *arena)
{
    Operator term = {.term_count = 1, .derivative = {derivative}};
    return add_sums(network,
                    &(RowBlock){.source = &term, .patch = patch, .coefficients = coefficients},
                    weights, sums, arena);
}

static bool add_data_block(const Network *network, const RowBlock *block, double *weights,
                           double *sink, Arena *arena)
{
    const Patch *patch = block->patch;
    if (!block->source->has_derivatives)
        return true;
    for (int i = 0; i < patch->count; i++)
        weights[i] = patch->measure[i] / block->scale[i];
    for (int term = 0; term < block->source->term_count; term++)
        if (derivative_order(block->source->derivative[term]) == 0 &&
            !add_term(network, patch, NO_DERIVATIVE, block->coefficients + area(patch->count, term),
                      weights, sink, arena))
            return false;
    return true;
}

static bool add_flow(const Task *task, const Group *group, const CellRows *rows,
                     const Network *network, double *sink)
{
    const Patch *patch = &rows->stencil.inside;
    double *velocity[MAX_DIMENSION] = {0};
    if (group->operators->is_symmetric)
        return true;
    bool sound = flow_velocity(velocity, rows, group->layout->collocation->decomposition,
                               task->scratch, task->error);
    for (int axis = 0; sound && axis < network->dimension; axis++)
        sound = add_term(network, patch, DERIVATIVE(axis), velocity[axis], patch->measure, sink,
                         task->scratch);
    return sound;
}

/* A face's first moment is its mean. On a bent face that is not quite the integral, and the rest
 * goes to the sink. */
static bool add_inner_face(const Task *task, const Layout *layout, const CellClass *class,
                           const RowBlock *block, const Network *network, BalanceTerms terms)
{
    const double rounding = 1e-13;
    const Patch *patch = block->patch;
    Placement placements[MAX_PLACEMENTS], *mean = placements;
    place_block(layout, class, block, placements);
    double *rest = ARENA_DOUBLES(task->scratch, (size_t)patch->count), measure = 0, entries = 0;
    if (!rest)
        return false;
    for (int i = 0; i < patch->count; i++) {
        measure += patch->measure[i];
        entries += rest[i] = mean->factor * mean->mixing[area(mean->rows, i)] * block->scale[i];
    }
    terms.of_fluxes[mean->first_row - class_values(class)] = measure / entries;
    bool is_bent = false;
    for (int i = 0; i < patch->count; i++) {
        rest[i] = rest[i] * (measure / entries) - patch->measure[i];
        is_bent |= fabs(rest[i]) > rounding * patch->measure[i];
        rest[i] /= block->scale[i];
    }
    return !is_bent || add_sums(network, block, rest, terms.sink, task->scratch);
}

bool conservation_assemble(const Task *task, const Group *group, const CellClass *class,
                           const CellRows *rows, const Network *network, double *scales)
{
    const Layout *layout = group->layout;
    if (!layout->plan->conserves)
        return true;
    BalanceTerms terms = terms_at(scales, class, layout);
    double closure = 1, *weights = terms.of_data;
    for (const RowBlock *block = rows->blocks; block < rows->blocks + rows->data_block_count;
         block++) {
        for (int i = 0; i < block->patch->count; i++)
            closure = fmin(closure, (block->face == INSIDE ? diffusion_share : condition_share)(
                                        &rows->stencil, block, i));
        if (!add_data_block(network, block, weights, terms.sink, task->scratch))
            return false;
        weights += block->patch->count;
    }
    for (int b = rows->data_block_count; b < rows->block_count; b++)
        if (rows->blocks[b].role == ROWS_FLUX &&
            !add_inner_face(task, layout, class, &rows->blocks[b], network, terms))
            return false;
    double square = vector_dot((size_t)class_fluxes(class), terms.of_fluxes, terms.of_fluxes);
    *terms.closure = square > 0 ? closure / square : 0;
    return add_flow(task, group, rows, network, terms.sink);
}

void conservation_set_sink(const Task *task, const Group *group, int class_index,
                           const Panel *panel)
{
    Matrix rows = panel->dirichlet.rows;
    for (int j = 0; group->layout->plan->conserves && j < rows.columns; j++)
        matrix_column(rows, j)[rows.rows - 1] =
            task_balance_terms(task, group, class_index).sink[panel->first + j];
}

/* The sweep takes the fit's outputs off these rows, so the data start with the opposite sign to the
 * sink. */
void conservation_add_data(const Task *task, const Group *group, int class_index, Matrix data,
                           Matrix outputs)
{
    if (!group->layout->plan->conserves)
        return;
    const CellClass *class = &group->layout->classes[class_index];
    BalanceTerms terms = task_balance_terms(task, group, class_index);
    for (int j = 0; j < data.columns; j++) {
        double *column = matrix_column(outputs, j);
        /* What the flux rows start with is no flux of the fit. */
        column[outputs.rows - 1] =
            vector_dot((size_t) class->data_rows, terms.of_data, matrix_column(data, j)) +
            vector_dot((size_t)class_fluxes(class), terms.of_fluxes, column + class_values(class));
    }
}

void conservation_close(const Task *task, const Group *group, int class_index, Matrix outputs)
{
    if (!group->layout->plan->conserves)
        return;
    const CellClass *class = &group->layout->classes[class_index];
    BalanceTerms terms = task_balance_terms(task, group, class_index);
    size_t count = (size_t)class_fluxes(class);
    for (int j = 0; j < outputs.columns; j++) {
        double *fluxes = matrix_column(outputs, j) + class_values(class);
        double defect = fluxes[count] - vector_dot(count, terms.of_fluxes, fluxes);
        vector_combine(count, *terms.closure * defect, terms.of_fluxes, 1, fluxes);
    }
}
