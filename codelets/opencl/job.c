#include "codelets/opencl/job.h"

#include "codelets/conservation.h"

bool task_finish_on_device(const Task *task)
{
    Error fault = {0};
    return device_finish(task->device, &fault) ||
           RAISE(task->error, DDELM_FAILURE,
                 "a task failed on a device, with %s: set STARPU_NOPENCL=0 to use the CPUs alone",
                 fault.message);
}

static bool lend_addresses(Task *host, Arena *arena)
{
    struct starpu_variable_interface *variables =
        ARENA_NEW(arena, struct starpu_variable_interface, host->buffer_count);
    host->interfaces = ARENA_NEW(arena, void *, host->buffer_count);
    if (!variables || !host->interfaces)
        return false;
    for (int i = 0; i < host->buffer_count; i++) {
        variables[i] = (struct starpu_variable_interface){.id = STARPU_VARIABLE_INTERFACE_ID,
                                                          .ptr = (uintptr_t)host->buffers[i]->home};
        host->interfaces[i] = &variables[i];
    }
    return true;
}

bool job_run(const Task *task, const Group *group, JobListing *list, const void *arguments)
{
    Arena scratch = {0};
    Steps steps = {task->device, .arena = task->scratch};
    Job job = {task, *task, &steps};
    job.host.scratch = &scratch;
    job.host.device = NULL;
    bool launched =
        lend_addresses(&job.host, task->scratch) && list(&job, arguments) && steps_run(&steps);
    arena_free(&scratch);
    bool overflows = launched && steps_raised_alarm(&steps);
    return task_finish_on_device(task) && launched &&
           (!overflows || blame_features(group, task->error));
}

bool job_fetch(Job *job, const Buffer *buffer)
{
    const Task *task = job->task;
    double *copy = ARENA_NEW(task->scratch, double, buffer->length);
    if (!copy)
        return false;
    device_read(task->device, task_data(task, buffer), 0, buffer->length, copy);
    for (int i = 0; i < task->buffer_count; i++)
        if (task->buffers[i] == buffer)
            ((struct starpu_variable_interface *)job->host.interfaces[i])->ptr = (uintptr_t)copy;
    return true;
}

View job_view(const Job *job, const Buffer *buffer, Matrix matrix)
{
    return view_of(task_data(job->task, buffer), task_data(&job->host, buffer), matrix);
}

static SweepView sweep_view(const Job *job, const Buffer *buffer, Sweep sweep)
{
    return (SweepView){job_view(job, buffer, sweep.rows), sweep.conditions,
                       job_view(job, buffer, sweep.blocks)};
}

PanelView job_panel(const Job *job, const Group *group, int class_index, int panel)
{
    const Buffer *buffer = group->panels[panel];
    Panel host = task_panel(&job->host, group, class_index, panel);
    return (PanelView){host.first,
                       host.data.columns,
                       job_view(job, buffer, host.data),
                       job_view(job, buffer, panel_reflectors(&host)),
                       job_view(job, buffer, host.data_blocks),
                       sweep_view(job, buffer, host.dirichlet),
                       sweep_view(job, buffer, host.neumann)};
}

View job_scales(const Job *job, const Group *group, double *first, int count)
{
    return job_view(job, group->scales, matrix_at(first, count, 1));
}

void job_close_balance(const Job *job, const Group *group, int class_index, View outputs)
{
    if (!group->layout->plan->conserves)
        return;
    const CellClass *class = &group->layout->classes[class_index];
    BalanceTerms terms = task_balance_terms(&job->host, group, class_index);
    View weights = job_scales(job, group, terms.of_fluxes, class_fluxes(class));
    View fluxes = view_rows(outputs, class_values(class), class_fluxes(class));
    View defects = steps_duplicate(job->steps, view_rows(outputs, outputs.at.rows - 1, 1));
    steps_multiply(job->steps, -1, view_transposed(weights), fluxes, 1, defects);
    steps_scale_rows(job->steps, job_scales(job, group, terms.closure, 1), defects);
    steps_multiply(job->steps, 1, weights, defects, 1, fluxes);
}
