/* The factor phase after the assembly, step by step as in qr.c, reduce.c and pack_operator.c. */
#include "codelets/opencl/tasks.h"

#include "codelets/conservation.h"
#include "codelets/opencl/job.h"

/* The steps of one class. */
typedef void ClassListing(const Job *job, const PanelArguments *a, int class_index);

typedef struct {
    const PanelArguments *arguments;
    ClassListing *list;
} EachClass;

static bool list_classes(Job *job, const void *arguments)
{
    const EachClass *each = arguments;
    Range classes = each->arguments->group->classes;
    for (int c = classes.first; c < classes.end; c++) {
        steps_start_chain(job->steps);
        each->list(job, each->arguments, c);
    }
    return true;
}

static bool run_classes(const Task *task, const PanelArguments *a, ClassListing *list)
{
    return job_run(task, a->group, list_classes, &(EachClass){a, list});
}

static void list_qr_panel(const Job *job, const PanelArguments *a, int c)
{
    PanelView panel = job_panel(job, a->group, c, a->panel);
    if (a->group->layout->plan->ridge > 0)
        steps_qr_add_ridge(job->steps, panel.data, a->group->layout->plan->ridge);
    steps_qr_factor(job->steps, panel.reflectors, panel.blocks);
}

bool qr_panel_on_device(const Task *task, const void *arguments)
{
    return run_classes(task, arguments, list_qr_panel);
}

static void list_qr_update(const Job *job, const PanelArguments *a, int c)
{
    PanelView panel = job_panel(job, a->group, c, a->panel);
    PanelView later = job_panel(job, a->group, c, a->later);
    steps_qr_apply(job->steps, panel.reflectors, panel.blocks,
                   view_rows(later.data, panel.first, panel.reflectors.at.rows));
}

bool qr_update_on_device(const Task *task, const void *arguments)
{
    return run_classes(task, arguments, list_qr_update);
}

static void set_sink(const Job *job, const Group *group, int c, const PanelView *panel)
{
    if (!group->layout->plan->conserves)
        return;
    double *sink = task_balance_terms(&job->host, group, c).sink + panel->first;
    View rows = panel->dirichlet.rows;
    steps_copy(job->steps, job_scales(job, group, sink, panel->width),
               view_transposed(view_rows(rows, rows.at.rows - 1, 1)));
}

static void list_reduce_panel(const Job *job, const PanelArguments *a, int c)
{
    PanelView panel = job_panel(job, a->group, c, a->panel);
    if (a->panel == 0)
        set_sink(job, a->group, c, &panel);
    View diagonal = panel_view_row_of(&panel, &panel);
    if (has_neumann_sweep(a->group->layout->plan))
        steps_sweep_factor(job->steps, panel.neumann, steps_duplicate(job->steps, diagonal));
    steps_sweep_factor(job->steps, panel.dirichlet, diagonal);
}

bool reduce_panel_on_device(const Task *task, const void *arguments)
{
    return run_classes(task, arguments, list_reduce_panel);
}

static void list_reduce_update(const Job *job, const PanelArguments *a, int c)
{
    PanelView panel = job_panel(job, a->group, c, a->panel);
    PanelView later = job_panel(job, a->group, c, a->later);
    if (a->panel == 0)
        set_sink(job, a->group, c, &later);
    View top = panel_view_row_of(&panel, &later);
    if (has_neumann_sweep(a->group->layout->plan))
        steps_sweep_apply(job->steps, panel.neumann, steps_duplicate(job->steps, top),
                          later.neumann.rows);
    steps_sweep_apply(job->steps, panel.dirichlet, top, later.dirichlet.rows);
}

bool reduce_update_on_device(const Task *task, const void *arguments)
{
    return run_classes(task, arguments, list_reduce_update);
}

typedef struct {
    View z, dirichlet, gram, neumann;
} ResponseView;

static ResponseView response_view(const Job *job, const Group *group, int c)
{
    Response host = task_response(&job->host, group, c);
    return (ResponseView){
        job_view(job, group->responses, host.z), job_view(job, group->responses, host.dirichlet),
        job_view(job, group->responses, host.gram), job_view(job, group->responses, host.neumann)};
}

/* A sweep on unit data, which the first panel sets. `top` starts as zero. */
static void respond(Steps *steps, SweepView sweep, bool is_first, View top, View rows)
{
    int count = rows.at.columns;
    if (is_first) {
        steps_fill(steps, 0, rows);
        steps_fill(steps, 1, view_diagonal(view_rows(rows, sweep.conditions - count, count)));
    }
    steps_fill(steps, 0, top);
    steps_sweep_apply(steps, sweep, top, rows);
}

static void derive_neumann(const Job *job, const Group *group, int c, const ResponseView *response)
{
    const CellClass *class = &group->layout->classes[c];
    int coarse = class->rows[COARSE_VALUES], fine = class->rows[FINE_VALUES];
    double *scales = task_row_scales(&job->host, group, c) + class->data_rows + coarse;
    View columns = view_columns(response->dirichlet, coarse, fine);
    View flux = steps_duplicate(
        job->steps, view_rows(columns, class_values(class) + class_fluxes(class) - fine, fine));
    steps_scale_rows(job->steps, job_scales(job, group, scales, fine), flux);
    steps_neumann_from_dirichlet(
        job->steps, view_rows(view_columns(response->gram, coarse, fine), coarse, fine), flux,
        response->neumann);
    steps_scale_rows(job->steps, job_scales(job, group, scales + fine, fine), response->neumann);
}

static void complete(const Job *job, const Group *group, int c, const ResponseView *response)
{
    job_close_balance(job, group, c, response->dirichlet);
    View w = view_rows(response->dirichlet, 0, response->gram.at.rows);
    steps_multiply(job->steps, 1, view_transposed(w), w, 0, response->gram);
    steps_check_finite(job->steps, response->dirichlet);
    if (!has_neumann_sweep(group->layout->plan) && response->neumann.at.columns > 0)
        derive_neumann(job, group, c, response);
    steps_check_finite(job->steps, response->neumann);
}

static void list_reduce_interface(const Job *job, const PanelArguments *a, int c)
{
    PanelView panel = job_panel(job, a->group, c, a->panel);
    ResponseView response = response_view(job, a->group, c);
    if (has_neumann_sweep(a->group->layout->plan))
        respond(job->steps, panel.neumann, a->panel == 0,
                steps_matrix(job->steps, panel.width, response.neumann.at.columns),
                response.neumann);
    respond(job->steps, panel.dirichlet, a->panel == 0,
            view_rows(response.z, panel.first, panel.width), response.dirichlet);
    if (a->panel == a->group->panel_count - 1)
        complete(job, a->group, c, &response);
}

bool reduce_interface_on_device(const Task *task, const void *arguments)
{
    return run_classes(task, arguments, list_reduce_interface);
}

/* Stores `copies` of a block of `columns` columns at `*next` in a buffer, and moves that on. */
static void pack(const Job *job, const Buffer *responses, Stack from, const Buffer *buffer,
                 double **next, int columns, int copies)
{
    int rows = from.upper.rows + from.lower.rows, filled = from.upper.columns;
    View to = job_view(job, buffer, matrix_at(*next, rows, columns));
    View all = job_view(job, buffer, matrix_at(*next, rows * columns, copies));
    *next += area(rows * columns, copies);
    steps_start_chain(job->steps);
    steps_copy(job->steps, job_view(job, responses, from.upper), to);
    steps_copy(job->steps, job_view(job, responses, from.lower),
               view_rows(to, from.upper.rows, from.lower.rows));
    steps_fill(job->steps, 0, view_columns(to, filled, columns - filled));
    steps_copy(job->steps, view_repeated(all, copies - 1), view_columns(all, 1, copies - 1));
}

static bool list_pack_operator(Job *job, const void *arguments)
{
    const PackArguments *a = arguments;
    const Batch *batch = a->batch;
    PackCursor cursor = pack_cursor(&job->host, a);
    FOR_EACH_RUN (run, batch->layout, batch->cells) {
        const Group *group = pack_group(&cursor, run);
        Response response = task_response(&job->host, group, run.class_index);
        for (OperatorBlock block = 0; block < BLOCK_COUNT; block++)
            if (batch->blocks[block])
                pack(job, group->responses, response_block(run.class, &response, block),
                     batch->blocks[block], &cursor.blocks[block],
                     block_at(batch, block, run, NULL).columns, 1);
        if (a->coarse_matrices)
            pack(job, group->responses, response_coarse_matrix(run.class, &response),
                 a->coarse_matrices, &cursor.coarse_matrices, run.class->rows[COARSE_VALUES],
                 run.count);
    }
    return true;
}

bool pack_operator_on_device(const Task *task, const void *arguments)
{
    return job_run(task, NULL, list_pack_operator, arguments);
}
