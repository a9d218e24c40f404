/* The two ends of a solve, step by step as in project_data.c and recover.c. */
#include "codelets/opencl/tasks.h"

#include "codelets/opencl/job.h"

/* The host evaluates the right-hand sides from all that the task reads but the factors. */
static bool fetch_inputs(Job *job, const ProjectArguments *a)
{
    for (int i = 0; i < job->task->buffer_count; i++) {
        const Buffer *buffer = job->task->buffers[i];
        bool is_input = buffer != a->coefficients && buffer != a->loads;
        for (int p = 0; p < a->group->panel_count; p++)
            is_input &= buffer != a->group->panels[p];
        if (is_input && !job_fetch(job, buffer))
            return false;
    }
    return true;
}

static bool project_run(const Job *job, const ProjectArguments *a, Run run, MomentCursor *cursor)
{
    const Group *group = a->group;
    const Task *host = &job->host;
    Matrix place = task_loads(host, a->slice, a->loads, run);
    Matrix sampled, start = matrix_new(host->scratch, place.rows, place.columns);
    if (!start.data || !project_sample(host, a, run, cursor, &sampled, start))
        return false;
    View data = steps_input(job->steps, sampled), loads = job_view(job, a->loads, place);
    steps_copy(job->steps, steps_input(job->steps, start), loads);
    for (int p = 0; p < group->panel_count; p++) {
        PanelView panel = job_panel(job, group, run.class_index, p);
        View rest = view_rows(data, panel.first, panel.reflectors.at.rows);
        steps_qr_apply(job->steps, panel.reflectors, panel.blocks, rest);
        steps_sweep_apply(job->steps, panel.dirichlet, view_rows(rest, 0, panel.width), loads);
    }
    job_close_balance(job, group, run.class_index, loads);
    Matrix coefficients = task_coefficients(host, a->slice, a->coefficients, run);
    steps_copy(job->steps, view_rows(data, 0, coefficients.rows),
               job_view(job, a->coefficients, coefficients));
    return true;
}

static bool list_project_data(Job *job, const void *arguments)
{
    const ProjectArguments *a = arguments;
    MomentCursor cursor = {0};
    if (!fetch_inputs(job, a))
        return false;
    /* The jumps stay in the task's own scratch. */
    Task lasting = job->host;
    lasting.scratch = job->task->scratch;
    if (a->load.residual && !project_gather_jumps(&lasting, a, &cursor))
        return false;
    FOR_EACH_SIDE_RUN (run, a->slice->layout, a->slice->cells) {
        arena_reset(job->host.scratch);
        steps_start_chain(job->steps);
        if (!project_run(job, a, run, &cursor))
            return false;
    }
    return true;
}

bool project_data_on_device(const Task *task, const void *arguments)
{
    const ProjectArguments *a = arguments;
    return job_run(task, a->group, list_project_data, a);
}

static View unknowns_view(const Job *job, const Batch *batch, const Buffer *buffer, VectorKind kind,
                          Run run)
{
    return job_view(job, buffer, batch_columns(batch, kind, run, task_data(&job->host, buffer)));
}

static void recover_run(const Job *job, const RecoverArguments *a, Run run)
{
    const Group *group = &a->batch->groups[a->slice->group];
    int coarse = run.class->rows[COARSE_VALUES], fine = run.class->rows[FINE_VALUES];
    View coefficients = job_view(job, a->coefficients,
                                 task_coefficients(&job->host, a->slice, a->coefficients, run));
    View z = job_view(job, group->responses, task_response(&job->host, group, run.class_index).z);
    View coarse_entries = unknowns_view(job, a->batch, a->unknowns.coarse, VECTOR_COARSE, run);
    steps_multiply(job->steps, 1, view_columns(z, 0, coarse), view_rows(coarse_entries, 0, coarse),
                   1, coefficients);
    steps_multiply(job->steps, 1, view_columns(z, coarse, fine),
                   unknowns_view(job, a->batch, a->unknowns.fine, VECTOR_VALUES, run), 1,
                   coefficients);
    for (int p = group->panel_count - 1; p >= 0; p--) {
        PanelView panel = job_panel(job, group, run.class_index, p);
        View solved = view_rows(coefficients, panel.first, panel.width);
        steps_divide_left(job->steps, panel_view_row_of(&panel, &panel), solved);
        steps_multiply(job->steps, -1, view_rows(panel.data, 0, panel.first), solved, 1,
                       view_rows(coefficients, 0, panel.first));
    }
    steps_check_finite(job->steps, coefficients);
}

static bool list_recover(Job *job, const void *arguments)
{
    const RecoverArguments *a = arguments;
    FOR_EACH_RUN (run, a->batch->layout, a->slice->cells) {
        steps_start_chain(job->steps);
        recover_run(job, a, run);
    }
    return true;
}

bool recover_on_device(const Task *task, const void *arguments)
{
    const RecoverArguments *a = arguments;
    return job_run(task, &a->batch->groups[a->slice->group], list_recover, a);
}
