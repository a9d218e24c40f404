#include "codelets/opencl/tasks.h"

#include <string.h>

#include "codelets/opencl/job.h"
#include "codelets/opencl/kernels.h"
#include "layout/placement.h"

/* StarPU gives each variable on an OpenCL device a cl_mem of its own, with no offset: it
 * suballocates only on CUDA devices and in pinned memory. */
static cl_mem task_memory(const Task *task, const Buffer *buffer)
{
    return task_data(task, buffer);
}

/* The products that mix a class's face rows into a panel that lies from `origin` on. */
typedef struct {
    DeviceProduct products[MAX_ROW_BLOCKS * MAX_PLACEMENTS];
    const double *mixings[MAX_ROW_BLOCKS * MAX_PLACEMENTS];
    int count;
    size_t length; /* of all mixing matrices */
} Mixing;

static void list_mixings(Mixing *mixing, const Layout *layout, const CellClass *class,
                         const CellRows *rows, const Panel *panel, const double *origin,
                         int face_rows)
{
    int row = 0;
    for (int b = rows->data_block_count; b < rows->block_count; b++) {
        int points = rows->blocks[b].patch->count;
        Placement placements[MAX_PLACEMENTS];
        int count = place_block(layout, class, &rows->blocks[b], placements);
        for (const Placement *place = placements; place < placements + count; place++) {
            Matrix sweep = place->is_neumann ? panel->neumann.rows : panel->dirichlet.rows;
            if (sweep.rows == 0)
                continue;
            mixing->mixings[mixing->count] = place->mixing;
            mixing->products[mixing->count++] =
                (DeviceProduct){.a = (Offset)mixing->length,
                                .x = row,
                                .y = sweep.data - origin + place->first_row,
                                .factor = place->factor,
                                .rows = place->rows,
                                .columns = sweep.columns,
                                .inner = points,
                                .x_stride = face_rows,
                                .y_stride = sweep.stride};
            mixing->length += area(place->rows, points);
        }
        row += points;
    }
}

static bool mix(const Task *task, Mixing *mixing, cl_mem faces, cl_mem panel)
{
    double *numbers = ARENA_DOUBLES(task->scratch, mixing->length);
    if (!numbers)
        return false;
    for (int i = 0; i < mixing->count; i++) {
        const DeviceProduct *product = &mixing->products[i];
        size_t bytes = area(product->rows, product->inner) * sizeof *numbers;
        if (bytes > 0)
            memcpy(numbers + product->a, mixing->mixings[i], bytes);
    }
    Device *device = task->device;
    int groups = products_assign_groups(mixing->products, mixing->count);
    cl_mem table = device_stage(device, STAGE_TABLE, mixing->products,
                                (size_t)mixing->count * sizeof(DeviceProduct));
    cl_mem a = device_stage(device, STAGE_NUMBERS, numbers, mixing->length * sizeof *numbers);
    device_multiply(
        device,
        &(Multiplication){
            {table, mixing->count, groups}, .alpha = 1, .a = a, .y = panel, .sources = {faces}});
    return true;
}

static bool store_scales(const Task *task, const Group *group, const CellClass *class, size_t first,
                         const CellRows *rows, const Network *network)
{
    size_t count = scales_length(class, group->layout);
    double *scales = ARENA_DOUBLES(task->scratch, count);
    if (!scales || !assemble_scales(task, group, class, rows, network, scales))
        return false;
    device_write(task->device, task_memory(task, group->scales), first, count, scales);
    return true;
}

static bool assemble_class(const Task *task, const AssembleArguments *a, int class_index)
{
    const Group *group = a->group;
    const CellClass *class = &group->layout->classes[class_index];
    const ClassOffsets *offsets = &group->offsets[class_index - group->classes.first];
    CellRows rows;
    Network network;
    Mixing *mixing = ARENA_NEW(task->scratch, Mixing, 1);
    if (!mixing || !assemble_prepare(task, a, class_index, &rows, &network) ||
        (a->panel == 0 && !store_scales(task, group, class, offsets->scale, &rows, &network)))
        return false;

    /* The buffer's home only lends its addresses, to find where each matrix starts. */
    const Buffer *buffer = group->panels[a->panel];
    Panel shape = group_panel_shape(group, class_index, a->panel);
    network = network_part(&network, shape.first, shape.data.columns);
    Panel panel =
        panel_at(class, group->layout, shape.first, network.neurons, buffer->home + offsets->panel);
    DeviceMatrix data = {task_memory(task, buffer), (size_t)(panel.data.data - buffer->home),
                         panel.data.rows};
    DeviceMatrix faces;
    if (!device_feature_rows(task->device, &network, &rows, data, &faces, task->scratch))
        return false;
    list_mixings(mixing, group->layout, class, &rows, &panel, buffer->home, faces.rows);
    return mix(task, mixing, faces.memory, data.memory);
}

bool assemble_on_device(const Task *task, const void *arguments)
{
    const AssembleArguments *a = arguments;
    bool submitted = true;
    for (int c = a->group->classes.first; submitted && c < a->group->classes.end; c++) {
        arena_reset(task->scratch);
        submitted = assemble_class(task, a, c);
    }
    return task_finish_on_device(task) && submitted;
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
                .factor = 1,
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
