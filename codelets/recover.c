#include "codelets/interface_tasks.h"

#include "codelets/energy_load.h"
#include "codelets/opencl/tasks.h"

/* c = R⁻¹ (Z μ + z), by back substitution from the last panel to the first. */
static void recover_from_rows(const Task *task, const Group *group, Run run, Matrix values,
                              Matrix coefficients)
{
    matrix_multiply(1, task_response(task, group, run.class_index).z, AS_IS, values, 1,
                    coefficients);
    for (int p = group->panel_count - 1; p >= 0; p--) {
        Panel panel = task_panel(task, group, run.class_index, p);
        Matrix solved = matrix_rows(coefficients, panel.first, panel.data.columns);
        matrix_divide_left(panel_row_of(&panel, &panel), solved);
        matrix_multiply(-1, matrix_rows(panel.data, 0, panel.first), AS_IS, solved, 1,
                        matrix_rows(coefficients, 0, panel.first));
    }
}

static bool recover_run(const Task *task, const RecoverArguments *a, Run run)
{
    const Group *group = &a->batch->groups[a->slice->group];
    Matrix coefficients = task_coefficients(task, a->slice, a->coefficients, run);
    Matrix values = task_interface_values(task, a->batch, a->unknowns, run);
    if (!values.data)
        return false;
    if (!group->tables)
        recover_from_rows(task, group, run, values, coefficients);
    else if (!energy_recover(task, group, run, values,
                             task_loads(task, a->slice, a->batch->loads[a->slice->index], run),
                             coefficients,
                             task_passed_fluxes(task, a->slice, a->coefficients, run)))
        return false;
    return matrix_is_finite(coefficients) || blame_features(group, task->error);
}

static bool recover(const Task *task, const void *arguments)
{
    const RecoverArguments *a = arguments;
    FOR_EACH_RUN (run, a->batch->layout, a->slice->cells) {
        arena_reset(task->scratch);
        if (!recover_run(task, a, run))
            return false;
    }
    return true;
}

static Codelet codelet = CODELET(codelet, "recover", .cpu = recover, ON_DEVICE(recover_on_device));

void insert_recover(Graph *graph, const Batch *batch, const Slice *slice, Unknowns unknowns,
                    Buffer *coefficients)
{
    const Group *group = &batch->groups[slice->group];
    task_reads_all(graph, group->panels, group->panel_count);
    task_reads(graph, group->responses);
    if (group->tables) {
        task_reads(graph, group->tables);
        task_reads(graph, batch->loads[slice->index]);
        task_stays_on_cpu(graph);
    }
    task_reads(graph, unknowns.fine);
    task_reads(graph, unknowns.coarse);
    task_updates(graph, coefficients);
    double columns = layout_columns(batch->layout), work = 0;
    FOR_EACH_RUN (run, batch->layout, slice->cells)
        work += run.count * columns * (2 * class_values(run.class) + columns);
    task_submit(graph, &codelet, (TaskLabel){PRIORITY_LOCAL, batch->index, work},
                &(RecoverArguments){batch, slice, unknowns, coefficients},
                sizeof(RecoverArguments));
}
