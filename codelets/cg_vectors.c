#include "codelets/cg_tasks.h"

#include <math.h>

#include "kernels/vectors.h"

typedef struct {
    const CgBatch *cg;
} Arguments;

static double residual_square(const Task *task, const CgBatch *cg)
{
    return vector_shared_square(cg->residual->length, task_data(task, cg->shares),
                                task_data(task, cg->residual));
}

/* Of the values among a batch's coarse entries. Those that cells share count once for each. */
static double coarse_square(const Batch *batch, double *entries)
{
    double sum = 0;
    FOR_EACH_RUN (run, batch->layout, batch->cells) {
        Matrix columns = batch_columns(batch, VECTOR_COARSE, run, entries);
        for (int cell = 0; cell < run.count && columns.rows > 0; cell++)
            sum += vector_dot((size_t)run.class->rows[COARSE_VALUES], matrix_column(columns, cell),
                              matrix_column(columns, cell));
    }
    return sum;
}

static bool cg_restart(const Task *task, const void *arguments)
{
    const CgBatch *cg = ((const Arguments *)arguments)->cg;
    size_t length = cg->residual->length;
    const double *gradient = task_assemble(task, cg->image, cg->batch->index);
    if (!gradient)
        return false;
    vector_combine(length, -1, gradient, 0, task_data(task, cg->residual));
    CgSums sums = {.product = residual_square(task, cg),
                   .unknowns_square =
                       vector_shared_square(length, task_data(task, cg->shares),
                                            task_data(task, cg->unknowns.fine)) +
                       coarse_square(cg->batch, task_data(task, cg->unknowns.coarse))};
    for (int s = 0; s < cg->batch->slice_count; s++) {
        const Buffer *loads = cg->batch->loads[cg->batch->slices[s].index];
        sums.loads_square +=
            vector_dot(loads->length, task_data(task, loads), task_data(task, loads));
    }
    for (size_t i = 0; i < length; i++)
        sums.residual_sum += fabs(gradient[i]);
    *(CgSums *)task_data(task, cg->sums) = sums;
    return true;
}

/* The direction is whole in each cell and the image is the cell's own term, so this needs no
 * neighbour, and overlaps the messages that add the image up. */
static bool cg_dot(const Task *task, const void *arguments)
{
    const CgBatch *cg = ((const Arguments *)arguments)->cg;
    double product = vector_dot(cg->direction->length, task_data(task, cg->direction),
                                task_data(task, cg->image->parts[cg->batch->index]));
    *(CgSums *)task_data(task, cg->sums) = (CgSums){.product = product};
    return true;
}

static bool cg_update(const Task *task, const void *arguments)
{
    const CgBatch *cg = ((const Arguments *)arguments)->cg;
    const CgState *state = task_data(task, cg->state);
    if (state->verdict != CG_RUNNING)
        return true;
    size_t length = cg->residual->length;
    const double *image = task_assemble(task, cg->image, cg->batch->index);
    if (!image)
        return false;
    vector_combine(length, state->alpha, task_data(task, cg->direction), 1,
                   task_data(task, cg->unknowns.fine));
    vector_combine(length, -state->alpha, image, 1, task_data(task, cg->residual));
    *(CgSums *)task_data(task, cg->sums) = (CgSums){.product = residual_square(task, cg)};
    return true;
}

static bool cg_direction(const Task *task, const void *arguments)
{
    const CgBatch *cg = ((const Arguments *)arguments)->cg;
    const CgState *state = task_data(task, cg->state);
    vector_combine(cg->residual->length, 1, task_data(task, cg->residual), state->beta,
                   task_data(task, cg->direction));
    return true;
}

static Codelet restart_codelet = CODELET(restart_codelet, "cg_restart", .cpu = cg_restart);
static Codelet dot_codelet = CODELET(dot_codelet, "cg_dot", .cpu = cg_dot);
static Codelet update_codelet = CODELET(update_codelet, "cg_update", .cpu = cg_update);
static Codelet direction_codelet = CODELET(direction_codelet, "cg_direction", .cpu = cg_direction);

static void submit(Graph *graph, Codelet *codelet, Priority priority, const CgBatch *cg)
{
    TaskLabel label = {priority, cg->batch->index, 2 * (double)cg->residual->length};
    task_submit(graph, codelet, label, &(Arguments){cg}, sizeof(Arguments));
}

static void reads_image(Graph *graph, const CgBatch *cg)
{
    task_reads_gather(graph, cg->image, &cg->image->exchange->gathers[cg->batch->index]);
    task_reads(graph, cg->shares);
}

void insert_cg_restart(Graph *graph, const CgBatch *cg)
{
    reads_image(graph, cg);
    task_reads(graph, cg->unknowns.fine);
    task_reads(graph, cg->unknowns.coarse);
    for (int s = 0; s < cg->batch->slice_count; s++)
        task_reads(graph, cg->batch->loads[cg->batch->slices[s].index]);
    task_writes(graph, cg->residual);
    task_writes(graph, cg->sums);
    submit(graph, &restart_codelet, PRIORITY_CHAIN, cg);
}

void insert_cg_dot(Graph *graph, const CgBatch *cg)
{
    task_reads(graph, cg->direction);
    task_reads(graph, cg->image->parts[cg->batch->index]);
    task_writes(graph, cg->sums);
    submit(graph, &dot_codelet, PRIORITY_CHAIN, cg);
}

void insert_cg_update(Graph *graph, const CgBatch *cg)
{
    reads_image(graph, cg);
    task_reads(graph, cg->state);
    task_reads(graph, cg->direction);
    task_updates(graph, cg->unknowns.fine);
    task_updates(graph, cg->residual);
    task_writes(graph, cg->sums);
    submit(graph, &update_codelet, PRIORITY_CHAIN, cg);
}

void insert_cg_direction(Graph *graph, const CgBatch *cg)
{
    task_reads(graph, cg->state);
    task_reads(graph, cg->residual);
    task_updates(graph, cg->direction);
    submit(graph, &direction_codelet, PRIORITY_COARSE, cg);
}
