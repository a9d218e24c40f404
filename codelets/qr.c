#include "codelets/factor_tasks.h"

#include "codelets/opencl/tasks.h"

static bool qr_panel(const Task *task, const void *arguments)
{
    const PanelArguments *a = arguments;
    for (int c = a->group->classes.first; c < a->group->classes.end; c++) {
        Panel panel = task_panel(task, a->group, c, a->panel);
        arena_reset(task->scratch);
        if (a->group->layout->plan->ridge > 0)
            qr_add_ridge(panel.data, a->group->layout->plan->ridge);
        if (!qr_factor(panel_reflectors(&panel), panel.data_blocks, task->scratch))
            return false;
    }
    return true;
}

static bool qr_update(const Task *task, const void *arguments)
{
    const PanelArguments *a = arguments;
    Panel panel = task_panel(task, a->group, a->group->classes.first, a->panel);
    Panel later = task_panel(task, a->group, a->group->classes.first, a->later);
    Matrix reflectors = panel_reflectors(&panel);
    return qr_apply(reflectors, panel.data_blocks,
                    matrix_rows(later.data, panel.first, reflectors.rows), task->scratch);
}

static Codelet panel_codelet = CODELET(panel_codelet, "qr_panel", .cpu = qr_panel,
                                       ON_DEVICE(qr_panel_on_device), .phase = PHASE_FACTOR);
static Codelet update_codelet = CODELET(update_codelet, "qr_update", .cpu = qr_update,
                                        ON_DEVICE(qr_update_on_device), .phase = PHASE_FACTOR);

static double factor_flops(const Group *group, int panel_index)
{
    double flops = 0;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        Panel panel = group_panel_shape(group, c, panel_index);
        double rows = panel.data.rows - panel.first, width = panel.data.columns;
        flops += 2 * (rows - width / 3) * width * width;
    }
    return flops;
}

static double update_flops(const Group *group, int panel_index, int later)
{
    Panel panel = group_panel_shape(group, group->classes.first, panel_index);
    return panel_reflection_flops(&panel) *
           group_panel_shape(group, group->classes.first, later).data.columns;
}

void insert_qr_panel(Graph *graph, const Group *group, int panel)
{
    task_updates(graph, group->panels[panel]);
    if (!device_can_factor(group, panel))
        task_stays_on_cpu(graph);
    TaskLabel label = {PRIORITY_CHAIN, group->batch, factor_flops(group, panel)};
    task_submit(graph, &panel_codelet, label, &(PanelArguments){group, panel, panel},
                sizeof(PanelArguments));
}

void insert_qr_update(Graph *graph, const Group *group, int panel, int later)
{
    task_reads(graph, group->panels[panel]);
    task_updates(graph, group->panels[later]);
    /* The next panel goes first, so that its QR overlaps the other updates. */
    TaskLabel label = {later == panel + 1 ? PRIORITY_CHAIN : PRIORITY_FOLLOW, group->batch,
                       update_flops(group, panel, later)};
    task_submit(graph, &update_codelet, label, &(PanelArguments){group, panel, later},
                sizeof(PanelArguments));
}
