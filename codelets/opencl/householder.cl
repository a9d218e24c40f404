/* Blocked Householder QR, stored as the CPU stores it (kernels/tuned.h), so that either can go on
 * where the other has stopped. A block of reflectors is I - V T V', and T is upper triangular. */

/* qr_add_ridge on c with the ridge alpha, by one work-group. */
kernel void add_ridge(STEP_PARAMETERS)
{
    local double longest[DEVICE_LANES];
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    View c = view_in(c_buffer, step->c);
    int lane = get_local_id(0);
    longest[lane] = 0;
    for (int j = lane; j < c.columns; j += DEVICE_LANES) {
        double square = 0;
        for (int i = 0; i < c.rows; i++)
            square = fma(AT(c, i, j), AT(c, i, j), square);
        longest[lane] = fmax(longest[lane], square);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    double square = 0;
    for (int other = 0; other < DEVICE_LANES; other++)
        square = fmax(square, longest[other]);
    for (int j = lane; j < c.columns; j += DEVICE_LANES)
        AT(c, c.rows - c.columns + j, j) = step->alpha * sqrt(square);
}

/* A strip while it is factored. */
typedef struct {
    TileRow head[DEVICE_TILE]; /* its top square */
    TileRow t[DEVICE_TILE];
    TileRow parts[DEVICE_LANES]; /* each item's share of the products */
    TileRow products;            /* of the current column with all, below the diagonal */
    TileRow multiples;           /* tau times the products of its reflector with all columns */
    double tau, scale, beta;
} Factoring;

static void add_own_products(local Factoring *f, View body, int j)
{
    int lane = get_local_id(0);
    bool has_head_row = lane > j && lane < body.columns;
    double sums[DEVICE_TILE];
#pragma unroll
    for (int k = 0; k < DEVICE_TILE; k++)
        sums[k] = has_head_row ? f->head[lane][j] * f->head[lane][k] : 0;
    for (int i = lane; i < body.rows; i += DEVICE_LANES) {
        double entry = AT(body, i, j);
#pragma unroll
        for (int k = 0; k < DEVICE_TILE; k++)
            sums[k] = fma(entry, AT(body, i, min(k, body.columns - 1)), sums[k]);
    }
#pragma unroll
    for (int k = 0; k < DEVICE_TILE; k++)
        f->parts[lane][k] = sums[k];
}

static void add_up_products(local Factoring *f, int k)
{
    double4 sums = 0;
    for (int i = 0; i < DEVICE_LANES; i += 4)
        sums += (double4)(f->parts[i][k], f->parts[i + 1][k], f->parts[i + 2][k], f->parts[i + 3][k]);
    f->products[k] = (sums.x + sums.y) + (sums.z + sums.w);
}

/* Reflector j, and what it takes from column k. */
static void choose_reflector(local Factoring *f, int j, int k)
{
    double alpha = f->head[j][j], beta = alpha, tau = 0, scale = 0;
    if (f->products[j] > 0) {
        beta = -copysign(sqrt(fma(alpha, alpha, f->products[j])), alpha);
        tau = (beta - alpha) / beta;
        scale = 1 / (alpha - beta);
    }
    f->multiples[k] = tau * fma(scale, f->products[k], f->head[j][k]);
    if (k == j) {
        f->tau = tau;
        f->scale = scale;
        f->beta = beta;
    }
}

static void eliminate_own_rows(local Factoring *f, View body, int j)
{
    int lane = get_local_id(0);
    for (int i = lane; i < body.rows; i += DEVICE_LANES) {
        double v = AT(body, i, j) *= f->scale;
        for (int k = j + 1; k < body.columns; k++)
            AT(body, i, k) = fma(-v, f->multiples[k], AT(body, i, k));
    }
    if (lane >= j && lane < body.columns) {
        double v = lane == j ? 1 : f->head[lane][j] * f->scale;
        f->head[lane][j] = lane == j ? f->beta : v;
        for (int k = j + 1; k < body.columns; k++)
            f->head[lane][k] = fma(-v, f->multiples[k], f->head[lane][k]);
    }
    if (lane < DEVICE_TILE) {
        double t = lane == j ? f->tau : 0;
        for (int k = lane; k < j; k++)
            t = fma(-f->t[lane][k], f->multiples[k], t);
        f->t[lane][j] = t;
    }
}

/* Factors a strip with one work-group, whose items share out the rows. The square d stands above the
 * rows c, and b receives T. A folded d has other reflectors below its diagonal, which stay. */
kernel void make_reflectors(STEP_PARAMETERS)
{
    local Factoring f;
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    View t = view_in(b_buffer, step->b), body = view_in(c_buffer, step->c),
         head = view_in(d_buffer, step->d);
    int lane = get_local_id(0), width = body.columns, column = 0;
    bool is_plain = step->mode == REFLECTORS_PLAIN;
    FOR_OWN_ENTRIES(i, j, lane)
        f.head[i][j] = i < width && j < width && (is_plain || i <= j) ? AT(head, i, j) : 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    do {
        add_own_products(&f, body, column);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (lane < width)
            add_up_products(&f, lane);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (lane < width)
            choose_reflector(&f, column, lane);
        barrier(CLK_LOCAL_MEM_FENCE);
        eliminate_own_rows(&f, body, column);
        barrier(CLK_LOCAL_MEM_FENCE);
    } while (++column < width);
    FOR_OWN_ENTRIES(i, j, lane) {
        if (i < width && j < width && (is_plain || i <= j))
            AT(head, i, j) = f.head[i][j];
        if (i < t.rows && j < width)
            AT(t, i, j) = f.t[i][j];
    }
}

/* x -= V w, where each item takes whole rows. */
static void subtract_own_rows(View v, bool is_unit, local const TileRow *w, View x)
{
    for (int i = get_local_id(0); i < x.rows; i += DEVICE_LANES) {
        bool has_one = is_unit && i < v.columns;
        double16 sums = has_one ? vload16(0, w[i]) : 0;
        for (int k = 0; k < (has_one ? i : v.columns); k++)
            sums = fma((double16)AT(v, i, k), vload16(0, w[k]), sums);
        double row[DEVICE_TILE];
        vstore16(sums, 0, row);
#pragma unroll
        for (int j = 0; j < DEVICE_TILE; j++)
            if (j < x.columns)
                AT(x, i, j) -= row[j];
    }
}

/* Applies the transposes of all reflectors a, with their blocks b, to c. If they are folded, d stands
 * above c. A work-group takes a strip of c through all of them. The blocks may be wider than a
 * tile: the tiles on the diagonal of a T are the T of their own reflectors. */
kernel void reflect(STEP_PARAMETERS)
{
    local Tiles tiles;
    local TileRow *sums = tiles.b, *t = sums + DEVICE_TILE, *w = t + DEVICE_TILE;
    global const DeviceStep *step = step_of_group(steps + first_step, step_count);
    int lane = get_local_id(0), left = (get_group_id(0) - step->first_group) * DEVICE_TILE;
    View reflectors = view_in(a_buffer, step->a), blocks = view_in(b_buffer, step->b);
    View body = strip(view_in(c_buffer, step->c), left), top = view_in(d_buffer, step->d);
    bool is_plain = step->mode == REFLECTORS_PLAIN;
    int first = 0;
    do {
        int skipped = is_plain ? first : 0;
        View v = row_range(strip(reflectors, first), skipped, body.rows);
        View x = row_range(body, skipped, body.rows);
        strip_product(v, is_plain, x, &tiles);
        FOR_OWN_ENTRIES(i, j, lane) {
            if (i < v.columns && j < x.columns)
                sums[i][j] =
                    product_entry(&tiles, i, j) + (is_plain ? 0 : AT(top, first + i, left + j));
            if (i <= j && j < v.columns)
                t[i][j] = AT(blocks, first % blocks.rows + i, first + j);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        FOR_OWN_ENTRIES(i, j, lane) {
            bool has_entry = i < v.columns && j < x.columns;
            double entry = 0;
            for (int k = 0; k <= (has_entry ? i : -1); k++)
                entry = fma(t[k][i], sums[k][j], entry);
            w[i][j] = entry;
            if (has_entry && !is_plain)
                AT(top, first + i, left + j) -= entry;
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        subtract_own_rows(v, is_plain, w, x);
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
        first += DEVICE_TILE;
    } while (first < reflectors.columns);
}
