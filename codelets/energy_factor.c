/* A cell's energy is a quadratic form in its coefficients y and its faces' moments μ:
 *
 *     ∫ k |∇u|² + c u²  +  Σ ∮ t (Πu - μ)² - 2 k ∂u/∂n (Πu - μ)  +  ∮ transfer u²,
 *
 * where Π takes a face's moments, and on a side with a value μ is given. Eliminating y leaves the
 * Schur complement on μ. */
#include "codelets/factor_tasks.h"

#include <string.h>

#include "codelets/energy_tables.h"
#include "kernels/cholesky.h"
#include "kernels/vectors.h"
#include "layout/polynomials.h"
#include "layout/rows.h"

typedef struct {
    const Layout *layout;
    EnergyTables tables;
    Arena *scratch;
    const CellRows *rows;
    BoxSize size; /* its measure is in the unit of the energy */
    const double *stiffness;
    double stiffest;
    bool is_uniform;
    bool drops_negatives;
    Panel panel;
    Matrix schur;
    EnergyScales scales;
    /* The faces' Πu, and what multiplies it in half of their terms; transposed. */
    Matrix moments, partners;
    int moment_count, value_count;
} Assembly;

/* The form's part in y. Only its lower triangle counts. */
static Matrix own_form(const Assembly *assembly)
{
    return matrix_rows(assembly->panel.data, 0, assembly->panel.data.columns);
}

static void add_form(const Assembly *assembly, double factor, Matrix form)
{
    for (int j = 0; j < form.columns; j++)
        vector_combine((size_t)(form.rows - j), factor, matrix_column(form, j) + j, 1,
                       matrix_column(assembly->panel.data, j) + j);
}

static bool add_weighted_square(const Assembly *assembly, double factor, const double *weights,
                                Matrix samples)
{
    Matrix plain = matrix_transposed(samples, assembly->scratch);
    Matrix weighted = matrix_new(assembly->scratch, samples.columns, samples.rows);
    if (!plain.data || !weighted.data)
        return false;
    for (int i = 0; i < samples.rows; i++)
        vector_combine((size_t)plain.rows,
                       assembly->drops_negatives && weights[i] < 0 ? 0 : factor * weights[i],
                       matrix_column(plain, i), 0, matrix_column(weighted, i));
    add_lower_product(1, plain, weighted, own_form(assembly));
    return true;
}

static bool are_equal(const double *values, int count)
{
    for (int i = 1; i < count; i++)
        if (values[i] != values[0])
            return false;
    return true;
}

static bool add_inside(const Assembly *assembly)
{
    const EnergyTables *tables = &assembly->tables;
    int neurons = tables->values.columns, points = tables->values.rows;
    double mean = block_mean_size(assembly->rows->blocks, 2);
    for (int axis = 0; axis < assembly->layout->dimension; axis++) {
        double edge = assembly->size.edge[axis], factor = assembly->size.measure / edge / edge;
        assembly->scales.conductances[axis] = factor * mean;
        if (assembly->is_uniform)
            add_form(assembly, factor * assembly->stiffest, tables->grams[axis]);
        if (!assembly->is_uniform &&
            !add_weighted_square(assembly, factor, assembly->stiffness, tables->slopes[axis]))
            return false;
    }
    const double *reaction = block_plain_term(assembly->rows->blocks);
    if (reaction && !are_equal(reaction, points))
        return add_weighted_square(assembly, assembly->size.measure, reaction, tables->values);
    for (int j = 0; reaction && j < neurons; j++)
        matrix_column(assembly->panel.data, j)[j] += assembly->size.measure * *reaction;
    return true;
}

/* Of k ∂u/∂n on a facet, over the largest k and in the cell's own coordinates. */
static Matrix varying_outflow(const Assembly *assembly, int facet)
{
    Matrix slopes = assembly->tables.slopes[facet / 2];
    Matrix fluxes = matrix_new(assembly->scratch, slopes.rows, slopes.columns);
    double per_stiffest = 1 / assembly->stiffest;
    for (int j = 0; fluxes.data && j < fluxes.columns; j++)
        for (int i = 0; i < fluxes.rows; i++)
            matrix_column(fluxes, j)[i] =
                assembly->stiffness[i] * per_stiffest * matrix_column(slopes, j)[i];
    return facet_outflow(assembly->layout, facet, fluxes, assembly->scratch);
}

static Matrix product_of(Matrix left, Matrix right, Arena *arena)
{
    Matrix product = matrix_new(arena, left.rows, right.columns);
    if (!left.data || !right.data || !product.data)
        return (Matrix){0};
    matrix_multiply(1, left, AS_IS, right, 0, product);
    return product;
}

static bool is_whole_facet(const Chart *chart)
{
    return chart->span[0] == 1 &&
           (chart->dimension == 1 || (chart->span[1] == 1 && chart->axis[0] < chart->axis[1]));
}

static void keep_moments(Assembly *assembly, double factor, Matrix values, Matrix fluxes)
{
    double penalty = energy_penalty(assembly->layout->plan->points);
    for (int i = 0; i < values.rows; i++, assembly->moment_count++)
        for (int j = 0; j < values.columns; j++) {
            double value = matrix_column(values, j)[i];
            matrix_column(assembly->moments, assembly->moment_count)[j] = value;
            matrix_column(assembly->partners, assembly->moment_count)[j] =
                factor * (penalty / 2 * value - matrix_column(fluxes, j)[i]);
        }
}

/* `side` is NULL on an inner face. */
static bool add_tied_face(Assembly *assembly, const Chart *chart, const Matrix *side)
{
    const Layout *layout = assembly->layout;
    const EnergyTables *tables = &assembly->tables;
    int degree = energy_face_degree(layout->plan, layout->dimension, side), facet = chart->facet;
    int count = polynomial_count(degree, chart->dimension), neurons = tables->values.columns;
    Matrix values = matrix_rows(tables->trace_moments[facet], 0, count), map = {0};
    Matrix fluxes = matrix_rows(tables->outflow_moments[facet], 0, count);
    if (side || !is_whole_facet(chart) || !assembly->is_uniform)
        map = face_moment_map(&layout->collocation->face_rule, chart, degree, assembly->scratch);
    if (!is_whole_facet(chart))
        values = product_of(map, tables->traces[facet], assembly->scratch);
    if (!is_whole_facet(chart) || !assembly->is_uniform)
        fluxes = product_of(
            map, assembly->is_uniform ? tables->outflows[facet] : varying_outflow(assembly, facet),
            assembly->scratch);
    Matrix coupling =
        side ? matrix_new(assembly->scratch, count, neurons)
             : matrix_rows(assembly->panel.data, neurons + assembly->value_count, count);
    if (!values.data || !fluxes.data || !coupling.data || (side && !map.data))
        return false;

    double edge = assembly->size.edge[facet / 2], penalty = energy_penalty(layout->plan->points);
    double factor = assembly->stiffest * assembly->size.measure / edge / edge * chart_share(chart);
    for (int j = 0; j < neurons; j++)
        for (int i = 0; i < count; i++)
            matrix_column(coupling, j)[i] =
                factor * (matrix_column(fluxes, j)[i] - penalty * matrix_column(values, j)[i]);
    if (!side && is_whole_facet(chart) && assembly->is_uniform)
        add_form(assembly, factor, tables->face_forms[facet]);
    else
        keep_moments(assembly, factor, values, fluxes);
    if (side)
        matrix_multiply(-1, map, TRANSPOSED, coupling, 0, *side);
    for (int i = 0; side && i < side->rows; i++)
        assembly->scales.penalties[side->data - assembly->panel.sides.data + i] = factor * penalty;
    for (int i = 0; !side && i < count; i++, assembly->value_count++)
        matrix_column(assembly->schur, assembly->value_count)[assembly->value_count] =
            factor * penalty;
    return true;
}

static bool add_open_side(const Assembly *assembly, int facet, const RowBlock *block, Matrix side)
{
    double measure = assembly->size.measure / assembly->size.edge[facet / 2];
    const double *transfer = block_plain_term(block);
    matrix_copy(assembly->tables.traces[facet], side);
    matrix_scale(measure, side);
    return !transfer ||
           add_weighted_square(assembly, measure, transfer, assembly->tables.traces[facet]);
}

static bool add_faces(Assembly *assembly)
{
    const Stencil *stencil = &assembly->rows->stencil;
    int neurons = assembly->layout->plan->neurons, side_rows = 0;
    int most = stencil->face_count * assembly->tables.trace_moments[0].rows;
    assembly->moments = matrix_new(assembly->scratch, neurons, most);
    assembly->partners = matrix_new(assembly->scratch, neurons, most);
    assembly->moment_count = assembly->value_count = 0;
    const RowBlock *block = assembly->rows->blocks;
    bool sound = assembly->moments.data && assembly->partners.data;
    for (int face = 0; sound && face < stencil->face_count; face++) {
        Chart chart = cell_chart(assembly->layout->collocation->decomposition, stencil->cell, face);
        if (stencil->faces[face].neighbour != NO_CELL) {
            sound = add_tied_face(assembly, &chart, NULL);
            continue;
        }
        Matrix side = matrix_rows(assembly->panel.sides, side_rows, (++block)->patch->count);
        side_rows += side.rows;
        sound = block->source->has_derivatives ? add_open_side(assembly, chart.facet, block, side)
                                               : add_tied_face(assembly, &chart, &side);
    }
    if (!sound)
        return false;
    Matrix moments = matrix_columns(assembly->moments, 0, assembly->moment_count);
    Matrix partners = matrix_columns(assembly->partners, 0, assembly->moment_count);
    add_lower_product(1, moments, partners, own_form(assembly));
    add_lower_product(1, partners, moments, own_form(assembly));
    return true;
}

static void set_scales(const Assembly *assembly)
{
    double *scales = assembly->scales.of_data;
    memset(assembly->scales.penalties, 0, (size_t)assembly->panel.sides.rows * sizeof *scales);
    const CellRows *rows = assembly->rows;
    for (const RowBlock *block = rows->blocks; block < rows->blocks + rows->data_block_count;
         block++)
        for (int i = 0; i < block->patch->count; i++)
            *scales++ = sqrt(block->patch->weight[i] / block->patch->count) *
                        (block->face == INSIDE ? assembly->size.measure : 1);
}

static void complete_schur(const Assembly *assembly)
{
    Matrix schur = assembly->schur;
    add_lower_square(
        -1, matrix_rows(assembly->panel.data, assembly->panel.data.columns, schur.rows), schur);
    matrix_mirror(schur);
}

static bool factor_class(const Task *task, const Group *group, int class_index)
{
    const Layout *layout = group->layout;
    const CellClass *class = &layout->classes[class_index];
    CellRows rows;
    if (!rows_list_data(&rows, layout->collocation, group->operators, class->cell, task->scratch,
                        task->error) ||
        !rows_evaluate(&rows, layout->collocation, group->operators, 1, task->scratch, task->error))
        return false;
    int points = rows.stencil.inside.count;
    Assembly assembly = {layout,
                         energy_tables_at(layout, task_data(task, group->tables)),
                         task->scratch,
                         &rows,
                         cell_box_size(layout->collocation->decomposition, class->cell),
                         block_sizes(rows.blocks, 2),
                         .panel = task_panel(task, group, class_index, 0),
                         .schur = task_response(task, group, class_index).gram,
                         .scales = task_energy_scales(task, group, class_index)};
    assembly.size.measure /= group->operators->conductance;
    assembly.is_uniform = are_equal(assembly.stiffness, points);
    for (int i = 0; i < points; i++)
        assembly.stiffest = greater(assembly.stiffest, assembly.stiffness[i]);
    set_scales(&assembly);
    /* A narrow coefficient's projection swings below 0, which may cost the form its sign. */
    for (int attempt = 0; attempt < 2; attempt++) {
        assembly.drops_negatives = attempt > 0;
        matrix_zero(assembly.panel.data);
        matrix_zero(assembly.schur);
        if (!add_inside(&assembly) || !add_faces(&assembly))
            return false;
        if (cholesky_factor(assembly.panel.data))
            break;
    }
    complete_schur(&assembly);
    return matrix_is_finite(assembly.schur) || blame_features(group, task->error);
}

typedef struct {
    const Group *group;
} Arguments;

static bool factor_group(const Task *task, const void *arguments)
{
    const Group *group = ((const Arguments *)arguments)->group;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        arena_reset(task->scratch);
        if (!factor_class(task, group, c))
            return false;
    }
    return true;
}

static Codelet codelet =
    CODELET(codelet, "energy_factor", .cpu = factor_group, .phase = PHASE_FACTOR);

void insert_energy_factor(Graph *graph, const Group *group)
{
    task_reads(graph, group->tables);
    task_writes(graph, group->panels[0]);
    task_writes(graph, group->scales);
    task_writes(graph, group->responses);
    TaskLabel label = {PRIORITY_LOCAL, group->batch,
                       group_work(group, 0, 2.0 * group->layout->plan->neurons)};
    task_submit(graph, &codelet, label, &(Arguments){group}, sizeof(Arguments));
}
