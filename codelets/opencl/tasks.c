/* The tasks of one launch: an iteration's products, and the values at points. */
#include "codelets/opencl/tasks.h"

#include "codelets/opencl/job.h"
#include "codelets/opencl/kernels.h"

/* StarPU gives each variable on an OpenCL device a cl_mem of its own, with no offset: it
 * suballocates only on CUDA devices and in pinned memory. */
static cl_mem task_memory(const Task *task, const Buffer *buffer)
{
    return task_data(task, buffer);
}

/* A product for each run of the batch, uploaded by the first task that needs them. */
static bool list_runs(const Task *task, const ProductArguments *a, DeviceTable *found)
{
    const Batch *batch = a->batch;
    bool is_transposed = a->orientation == TRANSPOSED;
    DeviceTable *table = device_table(task->device, batch, 2 * (int)a->block + is_transposed);
    if (table && !table->memory) {
        DeviceProduct *products =
            ARENA_NEW(task->scratch, DeviceProduct, batch->cells.end - batch->cells.first);
        if (!products)
            return false;
        VectorKind from = product_input_kind(a), to = product_output_kind(a);
        int count = 0;
        Offset block = 0;
        FOR_EACH_RUN (run, batch->layout, batch->cells) {
            int rows = class_entries(run.class, to), inner = class_entries(run.class, from);
            products[count++] = (DeviceProduct){
                .a = block,
                .x = (Offset)layout_offset(batch->layout, from, batch->cells, run.first),
                .y = (Offset)layout_offset(batch->layout, to, batch->cells, run.first),
                .rows = rows,
                .columns = run.count,
                .inner = inner,
                .is_transposed = is_transposed,
                .x_stride = inner,
                .y_stride = rows};
            block += (Offset)area(rows, inner);
        }
        int groups = products_assign_groups(products, count);
        *table = (DeviceTable){
            device_array(task->device, products, (size_t)count * sizeof *products), count, groups};
    }
    if (table)
        *found = *table;
    return table;
}

static bool list_sources(const Task *task, const SharedVector *vector, int part, Multiplication *m)
{
    enum { GATHER_VARIANT = -1 };
    const Gather *gather = &vector->exchange->gathers[part];
    DeviceTable *table = device_table(task->device, gather, GATHER_VARIANT);
    if (!table || !device_gather_table(task->device, gather, table, task->scratch))
        return false;
    m->terms = *table;
    m->length = gather->length;
    for (int i = 0; i < gather->source_count; i++)
        m->sources[i] = task_memory(task, vector->parts[gather->sources[i]]);
    return true;
}

bool product_on_device(const Task *task, const void *arguments)
{
    const ProductArguments *a = arguments;
    const Product *product = &a->product;
    Multiplication m = {.alpha = product->alpha,
                        .beta = product->beta,
                        .a = task_memory(task, a->batch->blocks[a->block]),
                        .y = task_memory(task, product->output)};
    bool listed = list_runs(task, a, &m.products);
    if (product->shared_input)
        listed = listed && list_sources(task, product->shared_input, a->batch->index, &m);
    else
        m.sources[0] = task_memory(task, product->input);
    if (listed)
        device_multiply(task->device, &m);
    return task_finish_on_device(task) && listed;
}

bool evaluate_on_device(const Task *task, const void *arguments)
{
    const Query *query = arguments;
    const Slice *slice = query->slice;
    const Layout *layout = slice->layout;
    int dimension = layout->dimension, neurons = layout->plan->neurons;
    size_t length = network_length(dimension, neurons);
    double *networks =
        ARENA_DOUBLES(task->scratch, length * (size_t)min_int(query->count, slice_size(slice)));
    DevicePoint *points = ARENA_NEW(task->scratch, DevicePoint, query->count);
    if (!networks || !points)
        return false;
    int network_count = 0, point = 0;
    FOR_EACH_RUN (run, layout, slice->cells) {
        int end = run.first + run.count;
        if (point == query->count || query->positions[point] >= end)
            continue;
        Network network;
        if (!network_draw(&network, layout->collocation->decomposition, layout->plan, run.cell,
                          task->scratch))
            return false;
        size_t start = length * (size_t)network_count++;
        network_pack(&network, networks + start);
        for (; point < query->count && query->positions[point] < end; point++)
            points[point] = (DevicePoint){
                (Offset)start, (Offset)area(neurons, query->positions[point] - slice->cells.first)};
    }
    FeatureSums sums = {.dimension = dimension,
                        .neurons = neurons,
                        .network_count = network_count,
                        .point_count = query->count,
                        .networks = networks,
                        .points = points,
                        .offsets = task_memory(task, query->offsets),
                        .coefficients = task_memory(task, query->coefficients),
                        .results = task_memory(task, query->results)};
    device_feature_sums(task->device, &sums);
    return task_finish_on_device(task);
}
