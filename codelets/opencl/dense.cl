/* Copies, products, and triangular factors and divisions. */

/* A work-group for each DEVICE_LANES rows of a strip of c. */
kernel void set_entries(STEP_PARAMETERS)
{
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    View a = view_in(a_buffer, step->a), c = view_in(c_buffer, step->c);
    int group = get_group_id(0) - step->first_group, mode = step->mode;
    int row_groups = (c.rows + DEVICE_LANES - 1) / DEVICE_LANES;
    int i = group % row_groups * DEVICE_LANES + get_local_id(0);
    int first = group / row_groups * DEVICE_TILE;
    int end = i < c.rows ? min(first + DEVICE_TILE, c.columns) : 0;
    for (int j = first; j < end; j++)
        if (mode == ENTRIES_COPY)
            AT(c, i, j) = AT(a, i, j);
        else if (mode == ENTRIES_TIMES)
            AT(c, i, j) *= AT(a, i, j);
        else if (mode == ENTRIES_AFFINE)
            AT(c, i, j) = step->beta == 0 ? step->alpha : fma(step->beta, AT(c, i, j), step->alpha);
        else if (!isfinite(AT(a, i, j)))
            AT(c, i, j) = 1;
}

/* c = alpha a b + beta c, with a work-group for each tile of c. With beta 0, c is not read. */
kernel void add_product(STEP_PARAMETERS)
{
    local Tiles tiles;
    local View tile;
    local double alpha, beta;
    if (get_local_id(0) == 0) {
        global const DeviceStep *step = step_of_group(steps + first_step, step_count);
        View c = view_in(c_buffer, step->c);
        int group = get_group_id(0) - step->first_group;
        int row_tiles = (c.rows + DEVICE_TILE - 1) / DEVICE_TILE;
        int top = group % row_tiles * DEVICE_TILE, left = group / row_tiles * DEVICE_TILE;
        tiles.left = strip(transposed(view_in(a_buffer, step->a)), top);
        tiles.right = strip(view_in(b_buffer, step->b), left);
        tiles.is_unit = false;
        tile = row_range(strip(c, left), top, c.rows);
        alpha = step->alpha;
        beta = step->beta;
    }
    strip_product(&tiles);
    double4 kept = beta == 0 ? 0 : beta * load_own_entries(tile);
    store_own_entries(fma((double4)alpha, own_products(&tiles), kept), tile);
}

/* Divides c by the transpose of a's upper triangle from the left, with a work-group for each strip
 * of c. The triangle may be singular to rounding, so no block of it is ever inverted. */
kernel void divide(STEP_PARAMETERS)
{
    local Tiles tiles;
    local View a, c;
    local TileRow *rest = tiles.b, *diagonal = tiles.b + DEVICE_TILE;
    int lane = get_local_id(0), first = 0;
    if (lane == 0) {
        global const DeviceStep *step = step_of_group(steps + first_step, step_count);
        a = view_in(a_buffer, step->a);
        c = strip(view_in(c_buffer, step->c), (get_group_id(0) - step->first_group) * DEVICE_TILE);
        tiles.is_unit = false;
    }
    do {
        if (lane == 0) {
            tiles.left = row_range(strip(a, first), 0, first);
            tiles.right = row_range(c, 0, first);
        }
        strip_product(&tiles);
        put_own_entries(load_own_entries(row_range(c, first, c.rows)) - own_products(&tiles), rest);
        put_own_entries(load_own_entries(row_range(strip(a, first), first, a.rows)), diagonal);
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int i = 0; i < (lane < c.columns ? tiles.left.columns : 0); i++) {
            double x = rest[i][lane];
            for (int k = 0; k < i; k++)
                x = fma(-diagonal[k][i], rest[k][lane], x);
            AT(c, first + i, lane) = rest[i][lane] = x / diagonal[i][i];
        }
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
        first += DEVICE_TILE;
    } while (first < a.columns);
}

/* Replaces c, the first columns of a symmetric matrix, by those of its lower Cholesky factor, with
 * one work-group. A pivot that is not positive gives entries that are not finite. */
kernel void cholesky(STEP_PARAMETERS)
{
    local double root;
    View c = view_in(c_buffer, step_of_group(steps + first_step, step_count)->c);
    int lane = get_local_id(0), j = 0;
    do {
        for (int i = j + lane; i < c.rows; i += DEVICE_LANES) {
            double x = AT(c, i, j);
            for (int k = 0; k < j; k++)
                x = fma(-AT(c, i, k), AT(c, j, k), x);
            AT(c, i, j) = x;
            if (i == j)
                root = sqrt(x);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int i = j + lane; i < c.rows; i += DEVICE_LANES)
            AT(c, i, j) /= root;
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    } while (++j < c.columns);
}
