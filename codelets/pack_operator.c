#include "codelets/interface_tasks.h"

typedef struct {
    const Batch *batch;
    Buffer *coarse_matrices;
} Arguments;

/* The next free place in each output. */
typedef struct {
    const Batch *batch;
    double *blocks[BLOCK_COUNT];
    double *coarse_matrices;
} Cursor;

static Packed next_block(Cursor *cursor, OperatorBlock block, Run run)
{
    Packed packed = block_at(cursor->batch, block, run, cursor->blocks[block]);
    cursor->blocks[block] += packed_length(packed);
    return packed;
}

/* [H_Π; D_Π] on the columns from `first` on. */
static void coarse_rows(const CellClass *class, const Response *response, int first, Matrix out)
{
    int coarse = class->rows[COARSE_VALUES], fluxes = class->rows[COARSE_FLUXES];
    matrix_copy(matrix_rows(matrix_columns(response->gram, first, out.columns), 0, coarse), out);
    matrix_copy(matrix_rows(matrix_columns(response->dirichlet, first, out.columns),
                            class_values(class), fluxes),
                matrix_rows(out, coarse, fluxes));
}

static void pack_run(Cursor *cursor, Run run, const Response *response)
{
    const CellClass *class = run.class;
    int fine_fluxes = class->rows[FINE_FLUXES];
    int first_fine_flux = class_values(class) + class->rows[COARSE_FLUXES];
    Matrix coarse = matrix_columns(response->dirichlet, 0, class->rows[COARSE_VALUES]);
    Matrix fine = matrix_columns(response->dirichlet, coarse.columns, class->rows[FINE_VALUES]);

    packed_store(matrix_rows(matrix_columns(response->gram, coarse.columns, fine.columns),
                             coarse.columns, fine.columns),
                 next_block(cursor, BLOCK_GRAM, run));
    packed_store(matrix_rows(fine, first_fine_flux, fine_fluxes),
                 next_block(cursor, BLOCK_FLUX, run));
    Packed load = next_block(cursor, BLOCK_LOAD, run);
    coarse_rows(class, response, coarse.columns, matrix_at(load.data, load.rows, load.columns));
    packed_store(matrix_rows(coarse, first_fine_flux, fine_fluxes),
                 next_block(cursor, BLOCK_EXTEND, run));
    if (cursor->blocks[BLOCK_NEUMANN])
        packed_store(
            matrix_rows(response->neumann, response->neumann.rows - fine_fluxes, fine_fluxes),
            next_block(cursor, BLOCK_NEUMANN, run));
    if (!cursor->coarse_matrices)
        return;

    Matrix own =
        matrix_at(cursor->coarse_matrices, class_entries(class, VECTOR_COARSE), coarse.columns);
    coarse_rows(class, response, 0, own);
    size_t size = area(own.rows, own.columns);
    for (int cell = 1; cell < run.count; cell++)
        matrix_copy(own, matrix_at(own.data + (size_t)cell * size, own.rows, own.columns));
    cursor->coarse_matrices += (size_t)run.count * size;
}

static bool pack_operator(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const Batch *batch = a->batch;
    Cursor cursor = {batch, .coarse_matrices =
                                a->coarse_matrices ? task_data(task, a->coarse_matrices) : NULL};
    for (int block = 0; block < BLOCK_COUNT; block++)
        cursor.blocks[block] = batch->blocks[block] ? task_data(task, batch->blocks[block]) : NULL;
    const Slice *slice = batch->slices;
    FOR_EACH_RUN (run, batch->layout, batch->cells) {
        while (slice->cells.end <= run.first)
            slice++;
        Response response = task_response(task, &batch->groups[slice->group], run.class_index);
        pack_run(&cursor, run, &response);
    }
    return true;
}

static Codelet codelet =
    CODELET(codelet, "pack_operator", .cpu = pack_operator, .phase = PHASE_FACTOR);

void insert_pack_operator(Graph *graph, const Batch *batch, Buffer *coarse_matrices)
{
    for (int s = 0; s < batch->slice_count; s++)
        task_reads(graph, batch->groups[batch->slices[s].group].responses);
    for (int block = 0; block < BLOCK_COUNT; block++)
        if (batch->blocks[block])
            task_writes(graph, batch->blocks[block]);
    if (coarse_matrices)
        task_writes(graph, coarse_matrices);
    TaskLabel label = {PRIORITY_CHAIN, batch->index,
                       (double)(batch->blocks[BLOCK_GRAM]->length +
                                (coarse_matrices ? coarse_matrices->length : 0))};
    task_submit(graph, &codelet, label, &(Arguments){batch, coarse_matrices}, sizeof(Arguments));
}
