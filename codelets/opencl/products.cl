/* Many small matrix products in one launch. */

/* OpenCL 1.2 cannot keep pointers to buffers in a table, so each source is an argument. */
#define EACH_SOURCE(F)                                                                             \
    F(0) F(1) F(2) F(3) F(4) F(5) F(6) F(7) F(8) F(9) F(10) F(11) F(12) F(13) F(14) F(15)
#define SOURCE_PARAMETER(n) , global const double *source##n
#define SOURCE_ARGUMENT(n) , source##n
#define SOURCE_CASE(n)                                                                             \
    case n:                                                                                        \
        sum += source##n[term.index];                                                              \
        break;

/* Adds the terms in the CPU's order, so that all copies of a shared entry have the same bits. */
static double gather(global const DeviceTerm *terms, int depth,
                     Offset length EACH_SOURCE(SOURCE_PARAMETER))
{
    double sum = 0;
    for (int layer = 0; layer < depth; layer++) {
        DeviceTerm term = terms[layer * length];
        switch (term.source) {
            EACH_SOURCE(SOURCE_CASE)
        }
    }
    return sum;
}

static int product_of_group(global const DeviceProduct *products, int count, int group)
{
    int low = 0, high = count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (products[middle].first_group <= group)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* y = alpha a x + beta y. With a depth of 0, x is the first source; otherwise `terms` has
 * that many layers of `length`. Both operands pass through local memory in tiles, which are read
 * along their columns whether or not a is transposed. */
kernel void multiply(global const DeviceProduct *products, int count, double alpha, double beta,
                     global const double *a, global double *y, global const DeviceTerm *terms,
                     int depth, Offset length EACH_SOURCE(SOURCE_PARAMETER))
{
    /* The spare column keeps a transposed store off a single bank. */
    local double a_tile[DEVICE_TILE][DEVICE_TILE + 1], x_tile[DEVICE_TILE][DEVICE_TILE];
    int i = get_local_id(0), j = get_local_id(1), group = get_group_id(0);
    DeviceProduct p = products[product_of_group(products, count, group)];
    int tile = group - p.first_group, row_tiles = (p.rows + DEVICE_TILE - 1) / DEVICE_TILE;
    int top = tile % row_tiles * DEVICE_TILE, column = tile / row_tiles * DEVICE_TILE + j;
    bool has_entry = top + i < p.rows && column < p.columns;

    double sum = 0;
    for (int first = 0; first < p.inner; first += DEVICE_TILE) {
        int span = min(p.inner - first, (int)DEVICE_TILE);
        if (p.is_transposed && i < span && top + j < p.rows)
            a_tile[i][j] = a[p.a + (Offset)(top + j) * p.inner + first + i];
        if (!p.is_transposed && j < span && top + i < p.rows)
            a_tile[j][i] = a[p.a + (Offset)(first + j) * p.rows + top + i];
        if (i < span && column < p.columns) {
            Offset at = p.x + (Offset)column * p.x_stride + first + i;
            x_tile[j][i] = depth == 0
                               ? source0[at]
                               : gather(terms + at, depth, length EACH_SOURCE(SOURCE_ARGUMENT));
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        if (has_entry)
            for (int k = 0; k < span; k++)
                sum = fma(a_tile[k][i], x_tile[j][k], sum);
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (has_entry) {
        global double *entry = y + p.y + (Offset)column * p.y_stride + top + i;
        *entry = fma(alpha, sum, beta == 0 ? 0 : beta * *entry);
    }
}
