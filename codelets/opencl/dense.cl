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
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    View c = view_in(c_buffer, step->c);
    int group = get_group_id(0) - step->first_group, lane = get_local_id(0);
    int row_tiles = (c.rows + DEVICE_TILE - 1) / DEVICE_TILE;
    int top = group % row_tiles * DEVICE_TILE, left = group / row_tiles * DEVICE_TILE;
    strip_product(strip(transposed(view_in(a_buffer, step->a)), top), false,
                  strip(view_in(b_buffer, step->b), left), &tiles);
    FOR_OWN_ENTRIES(i, j, lane)
        if (top + i < c.rows && left + j < c.columns) {
            global double *entry = &AT(c, top + i, left + j);
            *entry = fma(step->alpha, product_entry(&tiles, i, j),
                         step->beta == 0 ? 0 : step->beta * *entry);
        }
}

/* Divides c by the transpose of a's upper triangle from the left, with a work-group for each strip
 * of c. The triangle may be singular to rounding, so no block of it is ever inverted. */
kernel void divide(STEP_PARAMETERS)
{
    local Tiles tiles;
    local TileRow *rest = tiles.b, *diagonal = tiles.b + DEVICE_TILE;
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    View a = view_in(a_buffer, step->a);
    View c = strip(view_in(c_buffer, step->c), (get_group_id(0) - step->first_group) * DEVICE_TILE);
    int lane = get_local_id(0), first = 0;
    do {
        View block = strip(a, first);
        strip_product(row_range(block, 0, first), false, row_range(c, 0, first), &tiles);
        FOR_OWN_ENTRIES(i, j, lane) {
            if (i < block.columns && j < c.columns)
                rest[i][j] = AT(c, first + i, j) - product_entry(&tiles, i, j);
            if (i <= j && j < block.columns)
                diagonal[i][j] = AT(block, first + i, j);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int i = 0; i < (lane < c.columns ? block.columns : 0); i++) {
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
