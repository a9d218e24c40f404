/* The features, as in kernels/features.c. A network is its biases, then its weights axis by axis.
 */

/* The CPU's tanh (formula/vector_x86.c), step by step. OpenCL allows its own to be off by 5 units
 * in the last place, which a solution's large coefficients would magnify. */
static double rational_tanh(double x)
{
    const double round_to_integer = 0x1.8p52, saturated = 20;
    const double half_log2_high = 0x1.62e42fefa38p-2, half_log2_low = 0x1.ef35793c7673p-46;
    double size = saturated < fabs(x) ? saturated : fabs(x);

    double shifted = fma(size, 2 / M_LN2, round_to_integer);
    double k = shifted - round_to_integer;
    double r = fma(k, -half_log2_low, fma(k, -half_log2_high, size));
    double scale = as_double((as_ulong(shifted) << 52) + as_ulong((double)0.5)) - 0.5;

    double z = r * r;
    double p = fma(r * z, fma(z, 1.0 / 495, 4.0 / 33), r);
    double q_slope = fma(fma(z, 1.0 / 10395, 2.0 / 99), z, 5.0 / 11);
    double n = fma(scale, fma(q_slope, z, p), p) + scale;
    return copysign(n / ((n + fma(q_slope, z, -p)) + 1), x);
}

static double tanh_derivative(int order, double t)
{
    double s = fma(-t, t, 1);
    switch (order) {
    case 0:
        return t;
    case 1:
        return s;
    case 2:
        return -2 * t * s;
    case 3:
        return s * fma(6 * t, t, -2);
    default:
        return s * t * fma(-24 * t, t, 16);
    }
}

/* `neuron` points to its bias, and the point's coordinates lie `step` apart. */
static double activate(global const double *neuron, int neurons, int dimension,
                       global const double *point, int step)
{
    double z = neuron[0];
    for (int axis = 0; axis < dimension; axis++)
        z = fma(neuron[(axis + 1) * neurons], point[axis * step], z);
    return rational_tanh(z);
}

static double block_entry(global const DeviceBlock *block, global const double *numbers,
                          int dimension, int neurons, int point, int neuron)
{
    double t = activate(numbers + neuron, neurons, dimension, numbers + block->points + point,
                        block->rows);
    double entry = 0;
    for (int term = 0; term < block->term_count; term++) {
        double power = 1;
        int order = 0;
        for (int axis = 0; axis < dimension; axis++)
            for (int n = 0; n < block->along[term][axis]; n++, order++)
                power *= numbers[(axis + 1) * neurons + neuron];
        double coefficient = numbers[block->coefficients + (Offset)term * block->rows + point];
        entry = fma(power * coefficient, tanh_derivative(order, t), entry);
    }
    return entry;
}

/* A work-item for each row and neuron. The data rows come first, and those in no block are zero.
 * `numbers` starts with the network. */
kernel void feature_rows(global const DeviceBlock *blocks, int block_count,
                         global const double *numbers, int dimension, int neurons,
                         global double *panel, Offset data, int data_rows, global double *faces,
                         int face_rows)
{
    int row = get_global_id(0), neuron = get_global_id(1);
    if (row >= data_rows + face_rows)
        return;
    global const DeviceBlock *block = blocks;
    while (block + 1 < blocks + block_count && block[1].first_row <= row)
        block++;
    int point = row - block->first_row;
    double entry =
        point < block->rows ? block_entry(block, numbers, dimension, neurons, point, neuron) : 0;
    if (row < data_rows)
        panel[data + (Offset)neuron * data_rows + row] = entry;
    else
        faces[(Offset)neuron * face_rows + row - data_rows] = entry;
}

/* A work-group for each point, whose items share out the neurons. */
kernel void feature_sums(global const DevicePoint *points, global const double *networks,
                         int dimension, int neurons, global const double *offsets,
                         global const double *coefficients, global double *results)
{
    local double sums[1 + DEVICE_AXES][DEVICE_LANES];
    int lane = get_local_id(0);
    Offset point = get_group_id(0);
    double own[1 + DEVICE_AXES] = {0};
    for (int j = lane; j < neurons; j += DEVICE_LANES) {
        global const double *neuron = networks + points[point].network + j;
        double t = activate(neuron, neurons, dimension, offsets + point * dimension, 1);
        double coefficient = coefficients[points[point].coefficients + j];
        double slope = coefficient * tanh_derivative(1, t);
        own[0] = fma(coefficient, t, own[0]);
        for (int i = 1; i <= dimension; i++)
            own[i] = fma(slope, neuron[i * neurons], own[i]);
    }
    for (int i = 0; i <= DEVICE_AXES; i++)
        sums[i][lane] = own[i];
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int width = DEVICE_LANES / 2; width > 0; width /= 2) {
        if (lane < width)
            for (int i = 0; i <= DEVICE_AXES; i++)
                sums[i][lane] += sums[i][lane + width];
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (lane <= dimension)
        results[point * (1 + dimension) + lane] = sums[lane][0];
}
