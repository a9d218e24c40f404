#include "codelets/interface_tasks.h"

#include "codelets/opencl/tasks.h"

static bool multiply(const Task *task, const void *arguments)
{
    const ProductArguments *a = arguments;
    const Product *product = &a->product;
    VectorKind from = product_input_kind(a), to = product_output_kind(a);
    double *input = product->shared_input
                        ? task_assemble(task, product->shared_input, a->batch->index)
                        : task_data(task, product->input);
    if (!input)
        return false;
    double *blocks = task_data(task, a->batch->blocks[a->block]);
    double *output = task_data(task, product->output);
    FOR_EACH_RUN (run, a->batch->layout, a->batch->cells) {
        Packed block = block_at(a->batch, a->block, run, blocks);
        Matrix in = batch_columns(a->batch, from, run, input);
        Matrix out = batch_columns(a->batch, to, run, output);
        if (a->orientation == AS_IS) {
            in.rows = block.columns;
        } else {
            matrix_scale(product->beta, matrix_rows(out, block.columns, out.rows - block.columns));
            out.rows = block.columns;
        }
        packed_multiply(product->alpha, block, a->orientation, in, product->beta, out);
        blocks += packed_length(block);
    }
    return true;
}

#define PRODUCT(kind, text, its_block, its_orientation, its_priority, its_role)                    \
    [kind] = {CODELET(kinds[kind].codelet, text, .cpu = multiply, ON_DEVICE(product_on_device),    \
                      .role = (its_role)),                                                         \
              its_block, its_orientation, its_priority}

/* The delta products come last, so that they are what is left to do during a coarse solve. */
static struct {
    Codelet codelet;
    OperatorBlock block;
    Orientation orientation;
    Priority priority;
} kinds[PRODUCT_COUNT] = {
    PRODUCT(COARSE_LOAD, "coarse_load", BLOCK_LOAD, AS_IS, PRIORITY_COARSE, ROLE_OTHER),
    PRODUCT(COARSE_EXTEND, "coarse_extend", BLOCK_EXTEND, AS_IS, PRIORITY_CHAIN, ROLE_OTHER),
    PRODUCT(COARSE_RESTRICT, "coarse_restrict", BLOCK_EXTEND, TRANSPOSED, PRIORITY_COARSE,
            ROLE_OTHER),
    PRODUCT(COARSE_CORRECT, "coarse_correct", BLOCK_LOAD, TRANSPOSED, PRIORITY_CHAIN, ROLE_OTHER),
    PRODUCT(DELTA_FLUX, "delta_flux", BLOCK_FLUX, AS_IS, PRIORITY_FOLLOW, ROLE_DELTA),
    PRODUCT(DELTA_TRANSPOSE, "delta_transpose", BLOCK_FLUX, TRANSPOSED, PRIORITY_FOLLOW,
            ROLE_DELTA),
    PRODUCT(DELTA_GRAM, "delta_gram", BLOCK_GRAM, AS_IS, PRIORITY_LOCAL, ROLE_DELTA),
    PRODUCT(NEUMANN_APPLY, "neumann_apply", BLOCK_NEUMANN, AS_IS, PRIORITY_CHAIN, ROLE_OTHER),
    PRODUCT(NEUMANN_TRANSPOSE, "neumann_transpose", BLOCK_NEUMANN, TRANSPOSED, PRIORITY_CHAIN,
            ROLE_OTHER),
};

static double product_flops(const Batch *batch, OperatorBlock block)
{
    double rows = (double)layout_length(batch->layout, block_row_kind(block), batch->cells);
    double columns = (double)layout_length(batch->layout, block_column_kind(block), batch->cells);
    return 2 * rows * columns / (batch->cells.end - batch->cells.first);
}

void insert_product(Graph *graph, ProductKind kind, const Batch *batch, Product product)
{
    OperatorBlock block = kinds[kind].block;
    task_reads(graph, batch->blocks[block]);
    if (product.shared_input) {
        const Gather *gather = &product.shared_input->exchange->gathers[batch->index];
        task_reads_gather(graph, product.shared_input, gather);
        if (gather->source_count > GATHER_SOURCES)
            task_stays_on_cpu(graph);
    } else {
        task_reads(graph, product.input);
    }
    if (product.after)
        task_reads(graph, product.after);
    (product.beta == 0 ? task_writes : task_updates)(graph, product.output);
    TaskLabel label = {kinds[kind].priority, batch->index, product_flops(batch, block)};
    ProductArguments arguments = {batch, block, kinds[kind].orientation, product};
    task_submit(graph, &kinds[kind].codelet, label, &arguments, sizeof arguments);
}
