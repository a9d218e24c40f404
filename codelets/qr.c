#include "codelets/factor_tasks.h"

typedef struct {
    const Group *group;
    int panel, later;
} Arguments;

static bool qr_panel(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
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
    const Arguments *a = arguments;
    Panel panel = task_panel(task, a->group, a->group->classes.first, a->panel);
    Panel later = task_panel(task, a->group, a->group->classes.first, a->later);
    Matrix reflectors = panel_reflectors(&panel);
    return qr_apply(reflectors, panel.data_blocks,
                    matrix_rows(later.data, panel.first, reflectors.rows), task->scratch);
}

static Codelet panel_codelet =
    CODELET(panel_codelet, "qr_panel", .cpu = qr_panel, .phase = PHASE_FACTOR);
static Codelet update_codelet =
    CODELET(update_codelet, "qr_update", .cpu = qr_update, .phase = PHASE_FACTOR);

/* The entries of all the group's reflectors in a panel. */
static double reflector_entries(const Group *group, int panel_index)
{
    double entries = 0;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        Panel panel = group_panel_shape(group, c, panel_index);
        entries += (double)area(panel.data.rows - panel.first, panel.data.columns);
    }
    return entries;
}

void insert_qr_panel(Graph *graph, const Group *group, int panel)
{
    task_updates(graph, group->panels[panel]);
    TaskLabel label = {PRIORITY_CHAIN, group->batch,
                       2 * reflector_entries(group, panel) * group->panel_width};
    task_submit(graph, &panel_codelet, label, &(Arguments){group, panel, panel}, sizeof(Arguments));
}

void insert_qr_update(Graph *graph, const Group *group, int panel, int later)
{
    task_reads(graph, group->panels[panel]);
    task_updates(graph, group->panels[later]);
    /* The next panel goes first, so that its QR overlaps the other updates. */
    TaskLabel label = {later == panel + 1 ? PRIORITY_CHAIN : PRIORITY_FOLLOW, group->batch,
                       4 * reflector_entries(group, panel) * group->panel_width};
    task_submit(graph, &update_codelet, label, &(Arguments){group, panel, later},
                sizeof(Arguments));
}
