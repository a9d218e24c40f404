/* The Neumann sweep goes first in each step, and on a copy of R's rows: the Dirichlet sweep then
 * overwrites them, and only its R is kept. */
#include "codelets/factor_tasks.h"

#include "codelets/conservation.h"
#include "codelets/opencl/tasks.h"

static bool has_neumann(const Panel *panel)
{
    return panel->neumann.rows.rows > 0;
}

static Matrix scratch_copy(Matrix original, Arena *scratch)
{
    Matrix copy = matrix_new(scratch, original.rows, original.columns);
    if (copy.data)
        matrix_copy(original, copy);
    return copy;
}

static bool reduce_panel(const Task *task, const void *arguments)
{
    const PanelArguments *a = arguments;
    for (int c = a->group->classes.first; c < a->group->classes.end; c++) {
        Panel panel = task_panel(task, a->group, c, a->panel);
        if (a->panel == 0)
            conservation_set_sink(task, a->group, c, &panel);
        Matrix diagonal = panel_row_of(&panel, &panel);
        arena_reset(task->scratch);
        if (has_neumann(&panel)) {
            Matrix copy = scratch_copy(diagonal, task->scratch);
            if (!copy.data || !sweep_factor(panel.neumann, copy, task->scratch))
                return false;
        }
        if (!sweep_factor(panel.dirichlet, diagonal, task->scratch))
            return false;
    }
    return true;
}

static bool reduce_update(const Task *task, const void *arguments)
{
    const PanelArguments *a = arguments;
    Panel panel = task_panel(task, a->group, a->group->classes.first, a->panel);
    Panel later = task_panel(task, a->group, a->group->classes.first, a->later);
    if (a->panel == 0)
        conservation_set_sink(task, a->group, a->group->classes.first, &later);
    Matrix top = panel_row_of(&panel, &later);
    if (has_neumann(&panel)) {
        Matrix copy = scratch_copy(top, task->scratch);
        if (!copy.data || !sweep_apply(panel.neumann, copy, later.neumann.rows, task->scratch))
            return false;
    }
    return sweep_apply(panel.dirichlet, top, later.dirichlet.rows, task->scratch);
}

/* Unit data on the last of a sweep's conditions, one in each column. */
static void set_unit_data(Sweep sweep, Matrix rows)
{
    matrix_zero(rows);
    for (int j = 0; j < rows.columns; j++)
        matrix_column(rows, j)[sweep.conditions - rows.columns + j] = 1;
}

static bool respond(const Panel *panel, const Response *response, Arena *scratch)
{
    int width = panel->data.columns;
    if (panel->first == 0) {
        matrix_zero(response->z);
        set_unit_data(panel->dirichlet, response->dirichlet);
        if (has_neumann(panel))
            set_unit_data(panel->neumann, response->neumann);
    }
    if (has_neumann(panel)) {
        Matrix top = matrix_new(scratch, width, response->neumann.columns);
        if (!top.data)
            return false;
        matrix_zero(top);
        if (!sweep_apply(panel->neumann, top, response->neumann, scratch))
            return false;
    }
    return sweep_apply(panel->dirichlet, matrix_rows(response->z, panel->first, width),
                       response->dirichlet, scratch);
}

static void scale_rows(const double *scales, Matrix a)
{
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            matrix_column(a, j)[i] *= scales[i];
}

/* `scales` are those of the Neumann problem's rows. */
static bool derive_neumann(const CellClass *class, const double *scales, const Response *response,
                           Arena *scratch)
{
    int coarse = class->rows[COARSE_VALUES], fine = class->rows[FINE_VALUES];
    Matrix columns = matrix_columns(response->dirichlet, coarse, fine);
    Matrix flux = scratch_copy(
        matrix_rows(columns, class_values(class) + class_fluxes(class) - fine, fine), scratch);
    if (!flux.data)
        return false;
    scale_rows(scales + coarse, flux);
    if (!neumann_from_dirichlet(
            matrix_rows(matrix_columns(response->gram, coarse, fine), coarse, fine), flux,
            response->neumann, scratch))
        return false;
    scale_rows(scales + coarse + fine, response->neumann);
    return true;
}

/* After the last panel. */
static bool complete(const Task *task, const Group *group, int class_index,
                     const Response *response)
{
    const CellClass *class = &group->layout->classes[class_index];
    conservation_close(task, group, class_index, response->dirichlet);
    Matrix w = matrix_rows(response->dirichlet, 0, class_values(class));
    matrix_multiply(1, w, TRANSPOSED, w, 0, response->gram);
    if (!has_neumann_sweep(group->layout->plan) && !matrix_is_empty(response->neumann) &&
        !derive_neumann(class, task_row_scales(task, group, class_index) + class->data_rows,
                        response, task->scratch))
        return false;
    return (matrix_is_finite(response->dirichlet) && matrix_is_finite(response->neumann)) ||
           blame_features(group, task->error);
}

static bool reduce_interface(const Task *task, const void *arguments)
{
    const PanelArguments *a = arguments;
    for (int c = a->group->classes.first; c < a->group->classes.end; c++) {
        Panel panel = task_panel(task, a->group, c, a->panel);
        Response response = task_response(task, a->group, c);
        arena_reset(task->scratch);
        if (!respond(&panel, &response, task->scratch))
            return false;
        if (a->panel == a->group->panel_count - 1 && !complete(task, a->group, c, &response))
            return false;
    }
    return true;
}

static Codelet panel_codelet = CODELET(panel_codelet, "reduce_panel", .cpu = reduce_panel,
                                       ON_DEVICE(reduce_panel_on_device), .phase = PHASE_FACTOR);
static Codelet update_codelet = CODELET(update_codelet, "reduce_update", .cpu = reduce_update,
                                        ON_DEVICE(reduce_update_on_device), .phase = PHASE_FACTOR);
static Codelet interface_codelet =
    CODELET(interface_codelet, "reduce_interface", .cpu = reduce_interface,
            ON_DEVICE(reduce_interface_on_device), .phase = PHASE_FACTOR);

/* Of both sweeps on the columns of `later`. On the panel's own, they reach only half. */
static double update_flops(const Group *group, int panel_index, int later)
{
    double flops = 0;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        Panel panel = group_panel_shape(group, c, panel_index);
        flops += (sweep_flops(panel.dirichlet) + sweep_flops(panel.neumann)) *
                 group_panel_shape(group, c, later).data.columns;
    }
    return later == panel_index ? flops / 2 : flops;
}

static double interface_flops(const Group *group, int panel_index)
{
    /* A product, a Cholesky factorization and two divisions. */
    const double neumann_cubes = 2 + 1.0 / 3 + 2;
    double flops = 0;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        Panel panel = group_panel_shape(group, c, panel_index);
        Response response = response_at(&group->layout->classes[c], group->layout, NULL);
        double values = response.gram.columns, fine = response.neumann.columns;
        flops += sweep_flops(panel.dirichlet) * values + sweep_flops(panel.neumann) * fine;
        if (panel_index == group->panel_count - 1)
            flops += 2 * values * values * values +
                     (has_neumann(&panel) ? 0 : neumann_cubes * fine * fine * fine);
    }
    return flops;
}

void insert_reduce_panel(Graph *graph, const Group *group, int panel)
{
    if (panel == 0)
        task_reads(graph, group->scales);
    task_updates(graph, group->panels[panel]);
    if (!device_can_factor(group, panel))
        task_stays_on_cpu(graph);
    TaskLabel label = {PRIORITY_CHAIN, group->batch, update_flops(group, panel, panel)};
    task_submit(graph, &panel_codelet, label, &(PanelArguments){group, panel, panel},
                sizeof(PanelArguments));
}

void insert_reduce_update(Graph *graph, const Group *group, int panel, int later)
{
    if (panel == 0)
        task_reads(graph, group->scales);
    task_reads(graph, group->panels[panel]);
    task_updates(graph, group->panels[later]);
    TaskLabel label = {later == panel + 1 ? PRIORITY_CHAIN : PRIORITY_FOLLOW, group->batch,
                       update_flops(group, panel, later)};
    task_submit(graph, &update_codelet, label, &(PanelArguments){group, panel, later},
                sizeof(PanelArguments));
}

void insert_reduce_interface(Graph *graph, const Group *group, int panel)
{
    task_reads(graph, group->panels[panel]);
    task_reads(graph, group->scales);
    (panel == 0 ? task_writes : task_updates)(graph, group->responses);
    TaskLabel label = {PRIORITY_FOLLOW, group->batch, interface_flops(group, panel)};
    task_submit(graph, &interface_codelet, label, &(PanelArguments){group, panel, panel},
                sizeof(PanelArguments));
}
