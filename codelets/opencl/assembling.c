/* The assembly, as in assemble.c. Each block of rows is a chain of its own. */
#include "codelets/opencl/tasks.h"

#include "codelets/opencl/job.h"
#include "codelets/opencl/kernels.h"
#include "layout/placement.h"

static bool store_scales(const Job *job, const Group *group, int class_index, const CellRows *rows,
                         const Network *network)
{
    const CellClass *class = &group->layout->classes[class_index];
    Matrix scales = matrix_new(job->host.scratch, (int)scales_length(class, group->layout), 1);
    if (!scales.data || !assemble_scales(&job->host, group, class, rows, network, scales.data))
        return false;
    steps_start_chain(job->steps);
    steps_copy(
        job->steps, steps_input(job->steps, scales),
        job_scales(job, group, task_row_scales(&job->host, group, class_index), scales.rows));
    return true;
}

static void mix(Steps *steps, const Layout *layout, const CellClass *class, const RowBlock *block,
                View at_points, const PanelView *panel)
{
    Placement placements[MAX_PLACEMENTS];
    int count = place_block(layout, class, block, placements);
    for (const Placement *place = placements; place < placements + count; place++) {
        View sweep = place->is_neumann ? panel->neumann.rows : panel->dirichlet.rows;
        if (sweep.at.rows == 0)
            continue;
        Matrix mixing = matrix_at((double *)place->mixing, place->rows, at_points.at.rows);
        steps_multiply(steps, place->factor, steps_input(steps, mixing), at_points, 0,
                       view_rows(sweep, place->first_row, place->rows));
    }
}

static bool assemble_class(const Job *job, const AssembleArguments *a, int class_index)
{
    const Layout *layout = a->group->layout;
    Steps *steps = job->steps;
    CellRows rows;
    Network network;
    if (!assemble_prepare(&job->host, a, class_index, &rows, &network) ||
        (a->panel == 0 && !store_scales(job, a->group, class_index, &rows, &network)))
        return false;
    PanelView panel = job_panel(job, a->group, class_index, a->panel);
    network = network_part(&network, panel.first, panel.width);
    View uploaded;
    if (!steps_network(steps, &network, &uploaded, job->host.scratch))
        return false;
    int row = 0;
    for (int b = 0; b < rows.block_count; b++) {
        const RowBlock *block = &rows.blocks[b];
        int count = block->patch->count;
        bool is_data = b < rows.data_block_count;
        View at_points =
            is_data ? view_rows(panel.data, row, count) : steps_matrix(steps, count, panel.width);
        steps_start_chain(steps);
        if (!steps_feature_rows(steps, &network, uploaded, block, at_points, job->host.scratch))
            return false;
        if (is_data)
            row += count;
        else
            mix(steps, layout, &layout->classes[class_index], block, at_points, &panel);
    }
    steps_start_chain(steps);
    steps_fill(steps, 0, view_rows(panel.data, row, panel.data.at.rows - row));
    return true;
}

static bool list_assemble(Job *job, const void *arguments)
{
    const AssembleArguments *a = arguments;
    for (int c = a->group->classes.first; c < a->group->classes.end; c++) {
        arena_reset(job->host.scratch);
        if (!assemble_class(job, a, c))
            return false;
    }
    return true;
}

bool assemble_on_device(const Task *task, const void *arguments)
{
    const AssembleArguments *a = arguments;
    return job_run(task, a->group, list_assemble, a);
}
