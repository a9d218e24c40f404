#include "codelets/load_tasks.h"

#include "codelets/conservation.h"
#include "codelets/energy_load.h"
#include "codelets/opencl/tasks.h"
#include "kernels/features.h"
#include "kernels/vectors.h"
#include "layout/placement.h"
#include "layout/unseen.h"

static bool add_source(const Task *task, const ProjectArguments *a, Run run, const RowBlock *block,
                       double *values)
{
    const Layout *layout = a->group->layout;
    Derivative field = of_field(block->condition, NO_DERIVATIVE);
    Matrix added = matrix_new(task->scratch, block->patch->count, run.count);
    Network network;
    if (!added.data ||
        !network_draw(&network, layout->collocation->decomposition, layout->plan, run.cell,
                      task->scratch) ||
        !features_combine(&network, block->patch, &field, 1,
                          task_coefficients(task, a->slice, a->load.source, run), added,
                          task->scratch))
        return false;
    for (int cell = 0; cell < run.count; cell++)
        for (int i = 0; i < added.rows; i++)
            *values++ +=
                matrix_column(added, cell)[i] + (block->condition == 0 ? a->load.source_level : 0);
    return true;
}

/* The right-hand sides of the run's data rows, a column for each cell. */
static bool sample_data(const Task *task, const ProjectArguments *a, Run run, Matrix data)
{
    const Group *group = a->group;
    const Layout *layout = group->layout;
    const double *scale = task_row_scales(task, group, run.class_index);
    CellRows rows;
    if (!rows_list_data(&rows, layout->collocation, group->operators, run.cell, task->scratch,
                        task->error))
        return false;
    int first = 0;
    for (int b = 0; b < rows.data_block_count; b++) {
        int count = rows.blocks[b].patch->count;
        double *values =
            rows_data(&rows.blocks[b], a->data, layout->collocation->decomposition,
                      layout->cells + run.first, run.count, task->scratch, task->error);
        if (!values ||
            !project_rows_data(&rows.blocks[b], a->data, layout->collocation,
                               layout->cells + run.first, run.count, values, NULL, task->scratch,
                               task->error) ||
            (a->load.source && rows.blocks[b].face == INSIDE &&
             !add_source(task, a, run, &rows.blocks[b], values)))
            return false;
        for (int cell = 0; cell < run.count; cell++, values += count)
            for (int i = 0; i < count; i++)
                matrix_column(data, cell)[first + i] = scale[first + i] * values[i];
        first += count;
    }
    return true;
}

/* The error undoes the jumps between cells, half on each side. False if there is no memory. */
bool project_gather_jumps(const Task *task, const ProjectArguments *a, MomentCursor *cursor)
{
    const ResidualMoments *residual = a->load.residual;
    int part = a->slice->index;
    const Buffer *own = residual->values->parts[part];
    *cursor = (MomentCursor){residual->collocation, task_data(task, residual->data[part]),
                             task_assemble(task, residual->values, part),
                             task_assemble(task, residual->fluxes, part)};
    if (!cursor->values || !cursor->fluxes)
        return false;
    vector_combine(own->length, -1, task_data(task, own), 0.5, cursor->values);
    for (size_t i = 0; i < own->length; i++)
        cursor->fluxes[i] *= -0.5;
    return true;
}

static void load_interface_rows(const Layout *layout, const CellClass *class, const RowBlock *block,
                                Matrix values, Matrix loads)
{
    Placement placements[MAX_PLACEMENTS];
    int count = place_block(layout, class, block, placements);
    for (const Placement *place = placements; place < placements + count; place++)
        if (!place->is_neumann)
            matrix_multiply(place->factor,
                            matrix_at((double *)place->mixing, place->rows, values.rows), AS_IS,
                            values, 0, matrix_rows(loads, place->first_row, place->rows));
}

static bool sample_residual(const Task *task, const ProjectArguments *a, Run run,
                            MomentCursor *cursor, Matrix data, Matrix loads)
{
    const Layout *layout = a->group->layout;
    CellRows rows;
    if (!rows_list(&rows, layout->collocation, a->group->operators, run.cell, task->scratch,
                   task->error) ||
        !rows_evaluate_interfaces(&rows, layout->collocation, a->group->operators, task->scratch,
                                  task->error))
        return false;
    RunMoments moments = moments_of_run(cursor, layout, run, &rows);
    for (int b = 0, first = 0; b < rows.block_count; first += rows.blocks[b++].patch->count) {
        const RowBlock *block = &rows.blocks[b];
        int count = block->patch->count;
        Matrix values = b < rows.data_block_count ? matrix_rows(data, first, count)
                                                  : matrix_new(task->scratch, count, run.count);
        if (!values.data || !moments_expand(&moments, layout, block, values, task->scratch))
            return false;
        const double *scale = b < rows.data_block_count
                                  ? task_row_scales(task, a->group, run.class_index) + first
                                  : block->scale;
        for (int cell = 0; cell < run.count; cell++)
            for (int i = 0; i < count; i++)
                matrix_column(values, cell)[i] *= scale[i];
        if (b >= rows.data_block_count)
            load_interface_rows(layout, run.class, block, values, loads);
    }
    return true;
}

bool project_sample(const Task *task, const ProjectArguments *a, Run run, MomentCursor *cursor,
                    Matrix *data, Matrix loads)
{
    const Group *group = a->group;
    *data = matrix_new(task->scratch,
                       group_panel_shape(group, run.class_index, group->panel_count - 1).data.rows,
                       run.count);
    if (!data->data)
        return false;
    matrix_zero(loads);
    matrix_zero(matrix_rows(*data, run.class->data_rows, data->rows - run.class->data_rows));
    if (!(a->load.residual ? sample_residual(task, a, run, cursor, *data, loads)
                           : sample_data(task, a, run, *data)))
        return false;
    conservation_add_data(task, group, run.class_index, *data, loads);
    return true;
}

static bool project_run(const Task *task, const ProjectArguments *a, Run run, MomentCursor *cursor)
{
    const Group *group = a->group;
    Matrix data, loads = task_loads(task, a->slice, a->loads, run);
    if (!project_sample(task, a, run, cursor, &data, loads))
        return false;
    for (int p = 0; p < group->panel_count; p++) {
        Panel panel = task_panel(task, group, run.class_index, p);
        Matrix rest = matrix_rows(data, panel.first, panel.data.rows - panel.first);
        if (!qr_apply(panel_reflectors(&panel), panel.data_blocks, rest, task->scratch) ||
            !sweep_apply(panel.dirichlet, matrix_rows(rest, 0, panel.data.columns), loads,
                         task->scratch))
            return false;
    }
    conservation_close(task, group, run.class_index, loads);
    Matrix coefficients = task_coefficients(task, a->slice, a->coefficients, run);
    matrix_copy(matrix_rows(data, 0, coefficients.rows), coefficients);
    return true;
}

static bool load_energy(const Task *task, const ProjectArguments *a, Run run)
{
    Matrix products = task_coefficients(task, a->slice, a->coefficients, run);
    Matrix fluxes = task_passed_fluxes(task, a->slice, a->coefficients, run);
    matrix_zero(fluxes);
    if (a->load.errors) {
        if (!energy_load_errors(task, a->group, run,
                                task_coefficients(task, a->slice, a->load.source, run),
                                a->load.errors, products))
            return false;
    } else {
        Matrix data = matrix_new(task->scratch, run.class->data_rows, run.count);
        if (!data.data || !sample_data(task, a, run, data))
            return false;
        energy_load_data(task, a->group, run, data, products, fluxes);
    }
    return energy_eliminate(task, a->group, run, products,
                            task_loads(task, a->slice, a->loads, run));
}

static bool project_data(const Task *task, const void *arguments)
{
    const ProjectArguments *a = arguments;
    MomentCursor cursor = {0};
    bool sound = !a->load.residual || project_gather_jumps(task, a, &cursor);
    /* The jumps stay in the task's own scratch. */
    Arena scratch = {0};
    Task inner = *task;
    inner.scratch = a->load.residual ? &scratch : task->scratch;
    FOR_EACH_SIDE_RUN (run, a->slice->layout, a->slice->cells) {
        arena_reset(inner.scratch);
        sound = sound && (a->group->tables ? load_energy(&inner, a, run)
                                           : project_run(&inner, a, run, &cursor));
    }
    arena_free(&scratch);
    return sound;
}

static Codelet codelet =
    CODELET(codelet, "project_data", .cpu = project_data, ON_DEVICE(project_data_on_device));

static double cell_flops(const ProjectArguments *a, Run run)
{
    const Group *group = a->group;
    bool has_formulas = !a->load.residual && !a->load.errors;
    double flops = has_formulas ? run.class->data_rows * a->data->cost : 0;
    /* A product with the data, and a forward substitution. */
    if (group->tables) {
        double columns = layout_columns(group->layout);
        return flops + columns * (2 * (run.class->data_rows + class_values(run.class)) + columns);
    }
    for (int p = 0; p < group->panel_count; p++) {
        Panel panel = group_panel_shape(group, run.class_index, p);
        flops += panel_reflection_flops(&panel) + sweep_flops(panel.dirichlet);
    }
    return flops;
}

static void task_reads_residual(Graph *graph, const ResidualMoments *residual, int part)
{
    const Gather *gather = &residual->values->exchange->gathers[part];
    task_reads(graph, residual->data[part]);
    task_reads(graph, residual->values->parts[part]);
    task_reads_gather(graph, residual->values, gather);
    task_reads_gather(graph, residual->fluxes, gather);
}

void insert_project_data(Graph *graph, const Batch *batch, const Slice *slice, SliceLoad load,
                         Buffer *coefficients)
{
    const Group *group = &batch->groups[slice->group];
    ProjectArguments arguments = {slice, group,        load.data,
                                  load,  coefficients, batch->loads[slice->index]};
    task_reads_all(graph, group->panels, group->panel_count);
    task_reads(graph, group->scales);
    if (group->tables)
        task_reads(graph, group->tables);
    if (load.source)
        task_reads(graph, load.source);
    if (load.residual)
        task_reads_residual(graph, load.residual, slice->index);
    task_writes(graph, coefficients);
    task_writes(graph, arguments.loads);
    if (group->tables)
        task_stays_on_cpu(graph);
    TaskLabel label = {PRIORITY_FOLLOW, slice->batch, 0};
    FOR_EACH_RUN (run, slice->layout, slice->cells)
        label.work += run.count * cell_flops(&arguments, run);
    task_submit(graph, &codelet, label, &arguments, sizeof arguments);
}
