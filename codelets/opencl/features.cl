/* The features, as in kernels/features.c. A network is its biases, then its weights axis by axis.
 */

/* The CPU's tanh (formula/vector_x86.c), step by step. OpenCL allows its own to be off by 5 units
 * in the last place, which a solution's large coefficients would magnify. */
static double8 rational_tanh(double8 x)
{
    const double8 round_to_integer = 0x1.8p52, saturated = 20, half_of_one = 0.5;
    const double8 half_log2_high = 0x1.62e42fefa38p-2, half_log2_low = 0x1.ef35793c7673p-46;
    double8 size = saturated < fabs(x) ? saturated : fabs(x);

    double8 shifted = fma(size, (double8)(2 / M_LN2), round_to_integer);
    double8 k = shifted - round_to_integer;
    double8 r = fma(k, -half_log2_low, fma(k, -half_log2_high, size));
    double8 scale = as_double8((as_ulong8(shifted) << 52) + as_ulong8(half_of_one)) - half_of_one;

    double8 z = r * r;
    double8 p = fma(r * z, fma(z, (double8)(1.0 / 495), (double8)(4.0 / 33)), r);
    double8 q_slope =
        fma(fma(z, (double8)(1.0 / 10395), (double8)(2.0 / 99)), z, (double8)(5.0 / 11));
    double8 n = fma(scale, fma(q_slope, z, p), p) + scale;
    return copysign(n / ((n + fma(q_slope, z, -p)) + 1), x);
}

static double8 tanh_derivative(int order, double8 t)
{
    double8 s = fma(-t, t, (double8)1);
    switch (order) {
    case 0:
        return t;
    case 1:
        return s;
    case 2:
        return -2 * t * s;
    case 3:
        return s * fma(6 * t, t, (double8)(-2));
    default:
        return s * t * fma(-24 * t, t, (double8)16);
    }
}

/* The rows c of one operator on one patch. Each item takes a point and DEVICE_NEURONS neurons.
 * a is the network. b has a row for each point: its coordinates, then each term's coefficient. d
 * has a column for each term: every neuron's factor from the chain rule, and last the term's order.
 */
kernel void feature_rows(STEP_PARAMETERS)
{
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    View network = view_in(a_buffer, step->a), points = view_in(b_buffer, step->b);
    View c = view_in(c_buffer, step->c), terms = view_in(d_buffer, step->d);
    int item = (get_group_id(0) - step->first_group) * DEVICE_LANES + get_local_id(0);
    int i = item % c.rows, first = item / c.rows * DEVICE_NEURONS, dimension = network.columns - 1;
    if (first >= c.columns)
        return;
    double8 z = vload8(0, &AT(network, first, 0)), sums = 0;
    for (int axis = 0; axis < dimension; axis++)
        z = fma(vload8(0, &AT(network, first, 1 + axis)), (double8)AT(points, i, axis), z);
    double8 t = rational_tanh(z);
    for (int term = 0; term < terms.columns; term++)
        sums = fma(vload8(0, &AT(terms, first, term)) * AT(points, i, dimension + term),
                   tanh_derivative((int)AT(terms, terms.rows - 1, term), t), sums);
    double row[DEVICE_NEURONS];
    vstore8(sums, 0, row);
#pragma unroll
    for (int j = 0; j < DEVICE_NEURONS; j++)
        if (first + j < c.columns)
            AT(c, i, first + j) = row[j];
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
        double z = neuron[0];
        for (int axis = 0; axis < dimension; axis++)
            z = fma(neuron[(axis + 1) * neurons], offsets[point * dimension + axis], z);
        double t = rational_tanh((double8)z).s0;
        double coefficient = coefficients[points[point].coefficients + j];
        double slope = coefficient * fma(-t, t, 1);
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
