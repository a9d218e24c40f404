#include "codelets/interface_tasks.h"

#include "codelets/opencl/tasks.h"

PackCursor pack_cursor(const Task *task, const PackArguments *arguments)
{
    const Batch *batch = arguments->batch;
    PackCursor cursor = {batch, .slice = batch->slices};
    for (int block = 0; block < BLOCK_COUNT; block++)
        cursor.blocks[block] = batch->blocks[block] ? task_data(task, batch->blocks[block]) : NULL;
    if (arguments->coarse_matrices)
        cursor.coarse_matrices = task_data(task, arguments->coarse_matrices);
    return cursor;
}

const Group *pack_group(PackCursor *cursor, Run run)
{
    while (cursor->slice->cells.end <= run.first)
        cursor->slice++;
    return &cursor->batch->groups[cursor->slice->group];
}

/* [H_Π; D_Π] on some columns. */
static Stack coarse_rows(const CellClass *class, const Response *response, int first, int count)
{
    return (Stack){
        matrix_rows(matrix_columns(response->gram, first, count), 0, class->rows[COARSE_VALUES]),
        matrix_rows(matrix_columns(response->dirichlet, first, count), class_values(class),
                    class->rows[COARSE_FLUXES])};
}

Stack response_coarse_matrix(const CellClass *class, const Response *response)
{
    return coarse_rows(class, response, 0, class->rows[COARSE_VALUES]);
}

static Stack alone(Matrix a)
{
    return (Stack){a, matrix_rows(a, 0, 0)};
}

Stack response_block(const CellClass *class, const Response *response, OperatorBlock block)
{
    int coarse = class->rows[COARSE_VALUES], fine = class->rows[FINE_VALUES];
    int fine_fluxes = class->rows[FINE_FLUXES];
    Matrix fluxes = matrix_rows(response->dirichlet,
                                class_values(class) + class->rows[COARSE_FLUXES], fine_fluxes);
    switch (block) {
    case BLOCK_GRAM:
        return alone(matrix_rows(matrix_columns(response->gram, coarse, fine), coarse, fine));
    case BLOCK_FLUX:
        return alone(matrix_columns(fluxes, coarse, fine));
    case BLOCK_LOAD:
        return coarse_rows(class, response, coarse, fine);
    case BLOCK_EXTEND:
        return alone(matrix_columns(fluxes, 0, coarse));
    default:
        return alone(
            matrix_rows(response->neumann, response->neumann.rows - fine_fluxes, fine_fluxes));
    }
}

/* Returns the end of the copy. */
static double *store_stack(Stack from, double *to)
{
    Matrix whole = matrix_at(to, from.upper.rows + from.lower.rows, from.upper.columns);
    matrix_copy(from.upper, whole);
    matrix_copy(from.lower, matrix_rows(whole, from.upper.rows, from.lower.rows));
    return to + area(whole.rows, whole.columns);
}

static void pack_run(PackCursor *cursor, Run run, const Response *response)
{
    for (OperatorBlock block = 0; block < BLOCK_COUNT; block++) {
        if (!cursor->blocks[block])
            continue;
        Stack from = response_block(run.class, response, block);
        Packed to = block_at(cursor->batch, block, run, cursor->blocks[block]);
        if (block == BLOCK_LOAD)
            store_stack(from, to.data);
        else
            packed_store(from.upper, to);
        cursor->blocks[block] += packed_length(to);
    }
    Stack coarse = response_coarse_matrix(run.class, response);
    for (int cell = 0; cursor->coarse_matrices && cell < run.count; cell++)
        cursor->coarse_matrices = store_stack(coarse, cursor->coarse_matrices);
}

static bool pack_operator(const Task *task, const void *arguments)
{
    PackCursor cursor = pack_cursor(task, arguments);
    FOR_EACH_RUN (run, cursor.batch->layout, cursor.batch->cells) {
        Response response = task_response(task, pack_group(&cursor, run), run.class_index);
        pack_run(&cursor, run, &response);
    }
    return true;
}

static Codelet codelet = CODELET(codelet, "pack_operator", .cpu = pack_operator,
                                 ON_DEVICE(pack_operator_on_device), .phase = PHASE_FACTOR);

void insert_pack_operator(Graph *graph, const Batch *batch, Buffer *coarse_matrices)
{
    for (int s = 0; s < batch->slice_count; s++)
        task_reads(graph, batch->groups[batch->slices[s].group].responses);
    for (int block = 0; block < BLOCK_COUNT; block++)
        if (batch->blocks[block])
            task_writes(graph, batch->blocks[block]);
    if (coarse_matrices)
        task_writes(graph, coarse_matrices);
    if (batch->layout->plan->fit == FIT_ENERGY)
        task_stays_on_cpu(graph);
    /* It only copies. One for each entry tells its sizes apart in the model. */
    TaskLabel label = {PRIORITY_CHAIN, batch->index,
                       (double)(batch->blocks[BLOCK_GRAM]->length +
                                (coarse_matrices ? coarse_matrices->length : 0))};
    task_submit(graph, &codelet, label, &(PackArguments){batch, coarse_matrices},
                sizeof(PackArguments));
}
