#include "codelets/batch.h"

#include "kernels/vectors.h"

static const VectorKind block_kinds[BLOCK_COUNT][2] = {
    [BLOCK_GRAM] = {VECTOR_VALUES, VECTOR_VALUES},
    [BLOCK_FLUX] = {VECTOR_FLUXES, VECTOR_VALUES},
    [BLOCK_LOAD] = {VECTOR_COARSE, VECTOR_VALUES},
    [BLOCK_EXTEND] = {VECTOR_FLUXES, VECTOR_COARSE},
    [BLOCK_NEUMANN] = {VECTOR_FLUXES, VECTOR_FLUXES},
};

VectorKind block_row_kind(OperatorBlock block)
{
    return block_kinds[block][0];
}

VectorKind block_column_kind(OperatorBlock block)
{
    return block_kinds[block][1];
}

Packed block_at(const Batch *batch, OperatorBlock block, Run run, double *storage)
{
    Packed packed = {PACKED_WHOLE, class_entries(run.class, block_row_kind(block)),
                     class_entries(run.class, block_column_kind(block)), storage};
    if (batch->is_for_devices)
        return packed;
    if (block == BLOCK_EXTEND)
        packed.columns = run.class->rows[COARSE_VALUES];
    if (run.count >= FEWEST_GEMM_COLUMNS || batch->layout->plan->scheme == SCHEME_PAPER)
        return packed;
    if (block == BLOCK_GRAM)
        packed.packing = PACKED_SYMMETRIC;
    /* P only weights rows, so a rounded one serves as well. */
    if (block == BLOCK_NEUMANN)
        packed.packing = PACKED_SINGLE;
    return packed;
}

Matrix batch_columns(const Batch *batch, VectorKind kind, Run run, double *vector)
{
    return matrix_at(vector + layout_offset(batch->layout, kind, batch->cells, run.first),
                     class_entries(run.class, kind), run.count);
}

void task_reads_gather(Graph *graph, const SharedVector *vector, const Gather *gather)
{
    for (int i = 0; i < gather->source_count; i++)
        task_reads(graph, vector->parts[gather->sources[i]]);
}

bool task_gather(const Task *task, const SharedVector *vector, const Gather *gather, double *sum)
{
    const double **sources = ARENA_NEW(task->scratch, const double *, gather->source_count);
    if (!sources)
        return false;
    for (int i = 0; i < gather->source_count; i++)
        sources[i] = task_data(task, vector->parts[gather->sources[i]]);
    vector_gather(gather, sources, sum);
    return true;
}

double *task_assemble(const Task *task, const SharedVector *vector, int part)
{
    const Gather *gather = &vector->exchange->gathers[part];
    double *sum = ARENA_DOUBLES(task->scratch, gather->length);
    return sum && task_gather(task, vector, gather, sum) ? sum : NULL;
}

Matrix task_interface_values(const Task *task, const Batch *batch, Unknowns unknowns, Run run)
{
    int coarse_rows = run.class->rows[COARSE_VALUES];
    Matrix values = matrix_new(task->scratch, class_values(run.class), run.count);
    if (!values.data)
        return values;
    Matrix coarse = batch_columns(batch, VECTOR_COARSE, run, task_data(task, unknowns.coarse));
    Matrix fine = batch_columns(batch, VECTOR_VALUES, run, task_data(task, unknowns.fine));
    matrix_copy(matrix_rows(coarse, 0, coarse_rows), matrix_rows(values, 0, coarse_rows));
    matrix_copy(fine, matrix_rows(values, coarse_rows, fine.rows));
    return values;
}
