#include "codelets/interface_tasks.h"

typedef struct {
    const Batch *batch;
    Unknowns unknowns;
    Residual residual;
} Arguments;

static bool residual_of_run(const Task *task, const Arguments *a, const Slice *slice, Run run)
{
    const Batch *batch = a->batch;
    const int *rows = run.class->rows;
    Matrix response = task_response(task, &batch->groups[slice->group], run.class_index).dirichlet;
    Matrix values = task_interface_values(task, batch, a->unknowns, run);
    Matrix answer = matrix_new(task->scratch, response.rows, run.count);
    if (!values.data || !answer.data)
        return false;
    matrix_copy(task_loads(task, slice, batch->loads[slice->index], run), answer);
    matrix_multiply(1, response, AS_IS, values, 1, answer);

    Matrix load =
        batch_columns(batch, VECTOR_COARSE, run, task_data(task, a->residual.coarse_load));
    if (batch->layout->plan->fit == FIT_ENERGY) {
        matrix_copy(answer, load);
        return true;
    }
    Matrix w = matrix_rows(response, 0, values.rows), misfit = matrix_rows(answer, 0, values.rows);
    matrix_multiply(1, matrix_columns(w, 0, rows[COARSE_VALUES]), TRANSPOSED, misfit, 0,
                    matrix_rows(load, 0, rows[COARSE_VALUES]));
    matrix_multiply(
        1, matrix_columns(w, rows[COARSE_VALUES], rows[FINE_VALUES]), TRANSPOSED, misfit, 0,
        batch_columns(batch, VECTOR_VALUES, run, task_data(task, a->residual.gradient)));
    matrix_copy(matrix_rows(answer, values.rows, rows[COARSE_FLUXES]),
                matrix_rows(load, rows[COARSE_VALUES], rows[COARSE_FLUXES]));
    matrix_copy(matrix_rows(answer, values.rows + rows[COARSE_FLUXES], rows[FINE_FLUXES]),
                batch_columns(batch, VECTOR_FLUXES, run, task_data(task, a->residual.flux)));
    return true;
}

static bool true_residual(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    for (int s = 0; s < a->batch->slice_count; s++) {
        const Slice *slice = &a->batch->slices[s];
        FOR_EACH_RUN (run, a->batch->layout, slice->cells) {
            arena_reset(task->scratch);
            if (!residual_of_run(task, a, slice, run))
                return false;
        }
    }
    return true;
}

static Codelet codelet = CODELET(codelet, "true_residual", .cpu = true_residual);

void insert_true_residual(Graph *graph, const Batch *batch, Unknowns unknowns, Residual residual)
{
    double work = 0;
    for (const Slice *slice = batch->slices; slice < batch->slices + batch->slice_count; slice++) {
        task_reads(graph, batch->groups[slice->group].responses);
        task_reads(graph, batch->loads[slice->index]);
        double loads = (double)batch->loads[slice->index]->length;
        work += 2 * loads * loads / slice_size(slice);
    }
    task_reads(graph, unknowns.fine);
    task_reads(graph, unknowns.coarse);
    task_writes(graph, residual.coarse_load);
    task_writes(graph, residual.flux);
    task_writes(graph, residual.gradient);
    task_submit(graph, &codelet, (TaskLabel){PRIORITY_FOLLOW, batch->index, work},
                &(Arguments){batch, unknowns, residual}, sizeof(Arguments));
}
