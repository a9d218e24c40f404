#include "codelets/opencl/kernels.h"

#include <string.h>

_Static_assert((int)DEVICE_AXES == MAX_DIMENSION && (int)DEVICE_TERMS == MAX_TERMS,
               "the kernels' limits are the equations'");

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

/* Stores the block's points and coefficients from `to` on, and returns their end. */
static double *pack_block(const RowBlock *block, int dimension, const double *numbers, double *to,
                          DeviceBlock *packed)
{
    packed->rows = block->patch->count;
    packed->term_count = block->source->term_count;
    for (int term = 0; term < packed->term_count; term++)
        memcpy(packed->along[term], block->source->derivative[term].along, DEVICE_AXES);
    packed->points = to - numbers;
    for (int axis = 0; axis < dimension; axis++)
        to = pack(to, block->patch->offset[axis], (size_t)packed->rows);
    packed->coefficients = to - numbers;
    return pack(to, block->coefficients, area(packed->rows, packed->term_count));
}

bool device_feature_rows(Device *device, const Network *network, const CellRows *rows,
                         DeviceMatrix data, DeviceMatrix *faces, Arena *arena)
{
    int dimension = network->dimension, neurons = network->neurons;
    size_t length = network_length(dimension, neurons);
    for (const RowBlock *block = rows->blocks; block < rows->blocks + rows->block_count; block++)
        length += area(block->patch->count, dimension + block->source->term_count);
    double *numbers = ARENA_DOUBLES(arena, length);
    if (!numbers)
        return false;

    DeviceBlock blocks[MAX_ROW_BLOCKS] = {0};
    double *next = network_pack(network, numbers);
    int data_row = 0, face_row = data.rows;
    for (int b = 0; b < rows->block_count; b++) {
        int *row = b < rows->data_block_count ? &data_row : &face_row;
        next = pack_block(&rows->blocks[b], dimension, numbers, next, &blocks[b]);
        blocks[b].first_row = *row;
        *row += blocks[b].rows;
    }
    *faces = (DeviceMatrix){.rows = face_row - data.rows};
    faces->memory =
        device_stage(device, STAGE_WORK, NULL, area(faces->rows, neurons) * sizeof(double));
    KernelArgument arguments[] = {
        ARGUMENT(cl_mem, device_stage(device, STAGE_TABLE, blocks, sizeof blocks)),
        ARGUMENT(int, rows->block_count),
        ARGUMENT(cl_mem, device_stage(device, STAGE_NUMBERS, numbers, length * sizeof *numbers)),
        ARGUMENT(int, dimension),
        ARGUMENT(int, neurons),
        ARGUMENT(cl_mem, data.memory),
        ARGUMENT(Offset, (Offset)data.first),
        ARGUMENT(int, data.rows),
        ARGUMENT(cl_mem, faces->memory),
        ARGUMENT(int, faces->rows)};
    Grid grid = {{ceil_div(face_row, DEVICE_LANES), neurons}, {DEVICE_LANES, 1}};
    device_launch(device, KERNEL_FEATURE_ROWS, grid, arguments, COUNT_OF(arguments));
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
