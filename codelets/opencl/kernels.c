#include "codelets/opencl/kernels.h"

#include <string.h>

_Static_assert((int)DEVICE_AXES == MAX_DIMENSION, "the kernels' limits are the equations'");

static double *pack(double *to, const double *from, size_t count)
{
    memcpy(to, from, count * sizeof *to);
    return to + count;
}

double *network_pack(const Network *network, double *to)
{
    to = pack(to, network->bias, (size_t)network->neurons);
    for (int axis = 0; axis < network->dimension; axis++)
        to = pack(to, network->weight[axis], (size_t)network->neurons);
    return to;
}

/* Zeros, with a row for each neuron, for as many more as an item may read, and `further` ones. */
static Matrix neuron_matrix(const Network *network, int further, int columns, Arena *arena)
{
    int rows = ceil_div(network->neurons, DEVICE_NEURONS) * DEVICE_NEURONS + further;
    return matrix_at(ARENA_NEW(arena, double, area(rows, columns)), rows, columns);
}

bool steps_network(Steps *steps, const Network *network, View *uploaded, Arena *scratch)
{
    Matrix columns = neuron_matrix(network, 0, 1 + network->dimension, scratch);
    if (!columns.data)
        return false;
    for (int j = 0; j < columns.columns; j++)
        pack(matrix_column(columns, j), j == 0 ? network->bias : network->weight[j - 1],
             (size_t)network->neurons);
    *uploaded = steps_input(steps, columns);
    return true;
}

static void store_term(const Network *network, Derivative derivative, Matrix column)
{
    for (int j = 0; j < network->neurons; j++)
        column.data[j] = 1;
    for (int axis = 0; axis < network->dimension; axis++)
        for (int n = 0; n < derivative.along[axis]; n++)
            for (int j = 0; j < network->neurons; j++)
                column.data[j] *= network->weight[axis][j];
    column.data[column.rows - 1] = derivative_order(derivative);
}

bool steps_feature_rows(Steps *steps, const Network *network, View uploaded, const RowBlock *block,
                        View rows, Arena *scratch)
{
    int count = block->patch->count, dimension = network->dimension;
    Matrix terms = neuron_matrix(network, 1, block->source->term_count, scratch);
    Matrix points = matrix_new(scratch, count, dimension + terms.columns);
    if (!terms.data || !points.data)
        return false;
    for (int term = 0; term < terms.columns; term++)
        store_term(network, block->source->derivative[term], matrix_columns(terms, term, 1));
    for (int axis = 0; axis < dimension; axis++)
        matrix_copy(matrix_at(block->patch->offset[axis], count, 1),
                    matrix_columns(points, axis, 1));
    matrix_copy(matrix_at(block->coefficients, count, terms.columns),
                matrix_columns(points, dimension, terms.columns));
    Step step = {KERNEL_FEATURE_ROWS,
                 ceil_div(count * ceil_div(network->neurons, DEVICE_NEURONS), DEVICE_LANES),
                 .a = uploaded, .c = rows};
    step.b = steps_input(steps, points);
    step.d = steps_input(steps, terms);
    steps_add(steps, step);
    return true;
}

void device_feature_sums(Device *device, const FeatureSums *sums)
{
    size_t points = (size_t)sums->point_count * sizeof *sums->points;
    size_t networks = (size_t)sums->network_count * network_length(sums->dimension, sums->neurons) *
                      sizeof(double);
    KernelArgument arguments[] = {
        ARGUMENT(cl_mem, device_stage(device, STAGE_TABLE, sums->points, points)),
        ARGUMENT(cl_mem, device_stage(device, STAGE_NUMBERS, sums->networks, networks)),
        ARGUMENT(int, sums->dimension),
        ARGUMENT(int, sums->neurons),
        ARGUMENT(cl_mem, sums->offsets),
        ARGUMENT(cl_mem, sums->coefficients),
        ARGUMENT(cl_mem, sums->results)};
    Grid grid = {{sums->point_count, 1}, {DEVICE_LANES, 1}};
    device_launch(device, KERNEL_FEATURE_SUMS, grid, arguments, COUNT_OF(arguments));
}

int products_assign_groups(DeviceProduct *products, int count)
{
    int groups = 0;
    for (DeviceProduct *product = products; product < products + count; product++) {
        product->first_group = groups;
        groups += ceil_div(product->rows, DEVICE_TILE) * ceil_div(product->columns, DEVICE_TILE);
    }
    return groups;
}

/* The most terms of any entry, and at least 1. */
static int gather_depth(const Gather *gather, int *counts)
{
    int depth = 1;
    for (const Segment *s = gather->segments; s < gather->segments + gather->segment_count; s++)
        for (int i = 0; i < s->length; i++)
            depth = max_int(depth, ++counts[s->to + i]);
    return depth;
}

bool device_gather_table(Device *device, const Gather *gather, DeviceTable *table, Arena *arena)
{
    if (table->memory)
        return true;
    int *counts = ARENA_NEW(arena, int, gather->length);
    if (!counts)
        return false;
    int depth = gather_depth(gather, counts);
    size_t total = (size_t)depth * gather->length;
    DeviceTerm *terms = ARENA_NEW(arena, DeviceTerm, total);
    if (!terms)
        return false;
    for (size_t i = 0; i < total; i++)
        terms[i].source = -1;
    memset(counts, 0, gather->length * sizeof *counts);
    for (const Segment *s = gather->segments; s < gather->segments + gather->segment_count; s++)
        for (int i = 0; i < s->length; i++) {
            int entry = s->to + i, layer = counts[entry]++;
            terms[(size_t)layer * gather->length + (size_t)entry] =
                (DeviceTerm){s->source, s->from + i};
        }
    *table = (DeviceTable){device_array(device, terms, total * sizeof *terms), .count = depth};
    return true;
}

void device_multiply(Device *device, const Multiplication *multiplication)
{
    enum { BEFORE_SOURCES = 9 };
    const Multiplication *m = multiplication;
    KernelArgument arguments[BEFORE_SOURCES + GATHER_SOURCES] = {
        ARGUMENT(cl_mem, m->products.memory),
        ARGUMENT(int, m->products.count),
        ARGUMENT(double, m->alpha),
        ARGUMENT(double, m->beta),
        ARGUMENT(cl_mem, m->a),
        ARGUMENT(cl_mem, m->y),
        ARGUMENT(cl_mem, m->terms.memory),
        ARGUMENT(int, m->terms.count),
        ARGUMENT(Offset, (Offset)m->length)};
    for (int i = 0; i < GATHER_SOURCES; i++)
        arguments[BEFORE_SOURCES + i] = (KernelArgument){sizeof(cl_mem), &m->sources[i]};
    Grid grid = {{m->products.groups, 1}, {DEVICE_TILE, DEVICE_TILE}};
    device_launch(device, KERNEL_MULTIPLY, grid, arguments, COUNT_OF(arguments));
}
