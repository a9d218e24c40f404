#include "codelets/load_tasks.h"

#include "kernels/features.h"
#include "kernels/vectors.h"
#include "layout/unseen.h"

typedef struct {
    const Slice *slice;
    const Group *group;
    const Data *data;
    Buffer *source, *coefficients, *loads;
} Arguments;

static bool add_source(const Task *task, const Arguments *a, Run run, const RowBlock *block,
                       double *values)
{
    const Layout *layout = a->group->layout;
    Derivative field = of_field(block->condition, NO_DERIVATIVE);
    Matrix added = matrix_new(task->scratch, block->patch->count, run.count);
    Network network;
    if (!added.data ||
        !network_draw(&network, layout->collocation->decomposition, layout->plan, run.class->cell,
                      task->scratch) ||
        !features_combine(&network, block->patch, &field, 1,
                          task_coefficients(task, a->slice, a->source, run), added, task->scratch))
        return false;
    for (int cell = 0; cell < run.count; cell++)
        vector_combine((size_t)added.rows, 1, matrix_column(added, cell), 1,
                       values + area(added.rows, cell));
    return true;
}

/* The right-hand sides of the run's data rows, a column for each cell. */
static bool sample_data(const Task *task, const Arguments *a, Run run, Matrix data)
{
    const Group *group = a->group;
    const Layout *layout = group->layout;
    const double *scale = task_row_scales(task, group, run.class_index);
    CellRows rows;
    if (!rows_list(&rows, layout->collocation, group->operators, run.class->cell, task->scratch,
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
            (a->source && rows.blocks[b].face == INSIDE &&
             !add_source(task, a, run, &rows.blocks[b], values)))
            return false;
        for (int cell = 0; cell < run.count; cell++, values += count)
            for (int i = 0; i < count; i++)
                matrix_column(data, cell)[first + i] = scale[first + i] * values[i];
        first += count;
    }
    matrix_zero(matrix_rows(data, first, data.rows - first));
    return true;
}

static bool project_run(const Task *task, const Arguments *a, Run run)
{
    const Group *group = a->group;
    Matrix data = matrix_new(
        task->scratch, group_panel_shape(group, run.class_index, group->panel_count - 1).data.rows,
        run.count);
    if (!data.data || !sample_data(task, a, run, data))
        return false;
    Matrix loads = task_loads(task, a->slice, a->loads, run);
    matrix_zero(loads);
    for (int p = 0; p < group->panel_count; p++) {
        Panel panel = task_panel(task, group, run.class_index, p);
        Matrix rest = matrix_rows(data, panel.first, panel.data.rows - panel.first);
        if (!qr_apply(panel_reflectors(&panel), panel.data_blocks, rest, task->scratch) ||
            !sweep_apply(panel.dirichlet, matrix_rows(rest, 0, panel.data.columns), loads,
                         task->scratch))
            return false;
    }
    Matrix coefficients = task_coefficients(task, a->slice, a->coefficients, run);
    matrix_copy(matrix_rows(data, 0, coefficients.rows), coefficients);
    return true;
}

static bool project_data(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    FOR_EACH_RUN (run, a->slice->layout, a->slice->cells) {
        arena_reset(task->scratch);
        if (!project_run(task, a, run))
            return false;
    }
    return true;
}

static Codelet codelet = CODELET(codelet, "project_data", .cpu = project_data);

double project_data_work(const Layout *layout, const CellClass *class, const Data *data)
{
    double rows = class->data_rows + class_values(class) + class_fluxes(class);
    return 4 * rows * layout_columns(layout) + class->data_rows * data->cost;
}

void insert_project_data(Graph *graph, const Batch *batch, const Slice *slice, const Data *data,
                         Buffer *source, Buffer *coefficients)
{
    const Group *group = &batch->groups[slice->group];
    Arguments arguments = {slice, group, data, source, coefficients, batch->loads[slice->index]};
    task_reads_all(graph, group->panels, group->panel_count);
    task_reads(graph, group->scales);
    if (source)
        task_reads(graph, source);
    task_writes(graph, coefficients);
    task_writes(graph, arguments.loads);
    double work =
        project_data_work(group->layout, &group->layout->classes[group->classes.first], data);
    TaskLabel label = {PRIORITY_FOLLOW, slice->batch, work * slice_size(slice)};
    task_submit(graph, &codelet, label, &arguments, sizeof arguments);
}
