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

/* As many of a strip's rows as fit in the 32 KiB of local memory that every device has. */
enum { KEPT_ROWS = 2 * DEVICE_LANES };

/* A strip while it is factored. */
typedef struct {
    TileRow rows[KEPT_ROWS]; /* its top square, padded to a tile, and the first rows below it */
    TileRow t[DEVICE_TILE];
    TileRow parts[DEVICE_LANES]; /* each item's share of the products */
    TileRow products;            /* of the current column with all, below the diagonal */
    TileRow overlaps;            /* tau times the products of its reflector with all columns */
    TileRow multiples;           /* those of the later columns, and zeros */
    double tau, scale, beta;
    int kept;
    View body, rest; /* all rows below the square, and those that are not kept */
} Factoring;

static void add_own_products(local Factoring *f, int j)
{
    int lane = get_local_id(0);
    double16 sums = 0;
    for (int i = lane > j ? lane : lane + DEVICE_LANES; i < f->kept; i += DEVICE_LANES)
        sums = fma((double16)f->rows[i][j], vload16(0, f->rows[i]), sums);
    vstore16(sums, 0, f->parts[lane]);
    View rest = f->rest;
    for (int i = 4 * lane; i < rest.rows; i += 4 * DEVICE_LANES) {
        double4 entries = load_quad(rest, i, j);
        for (int k = 0; k < rest.columns; k++) {
            double4 terms = entries * load_quad(rest, i, k);
            f->parts[lane][k] += (terms.s0 + terms.s1) + (terms.s2 + terms.s3);
        }
    }
}

static void add_up_products(local Factoring *f, int k)
{
    double even = 0, odd = 0;
    for (int i = 0; i < DEVICE_LANES; i += 2) {
        even += f->parts[i][k];
        odd += f->parts[i + 1][k];
    }
    f->products[k] = even + odd;
}

/* Reflector j, and what it takes from column k. */
static void choose_reflector(local Factoring *f, int j, int k)
{
    double alpha = f->rows[j][j], beta = alpha, tau = 0, scale = 0;
    if (f->products[j] > 0) {
        beta = -copysign(sqrt(fma(alpha, alpha, f->products[j])), alpha);
        tau = (beta - alpha) / beta;
        scale = 1 / (alpha - beta);
    }
    f->overlaps[k] = tau * fma(scale, f->products[k], f->rows[j][k]);
    f->multiples[k] = k > j ? f->overlaps[k] : 0;
    if (k == j) {
        f->tau = tau;
        f->scale = scale;
        f->beta = beta;
    }
}

static void eliminate_own_rows(local Factoring *f, int j)
{
    int lane = get_local_id(0);
    double16 multiples = vload16(0, f->multiples);
    for (int i = lane >= j ? lane : lane + DEVICE_LANES; i < f->kept; i += DEVICE_LANES) {
        double v = i == j ? 1 : f->rows[i][j] * f->scale;
        vstore16(fma((double16)(-v), multiples, vload16(0, f->rows[i])), 0, f->rows[i]);
        f->rows[i][j] = i == j ? f->beta : v;
    }
    View rest = f->rest;
    for (int i = 4 * lane; i < rest.rows; i += 4 * DEVICE_LANES) {
        double4 v = load_quad(rest, i, j) * f->scale;
        store_quad(v, rest, i, j);
        for (int k = j + 1; k < rest.columns; k++)
            store_quad(fma(-v, (double4)f->multiples[k], load_quad(rest, i, k)), rest, i, k);
    }
}

static void extend_t(local Factoring *f, int i, int j)
{
    double entry = i == j ? f->tau : 0;
    for (int k = i; k < j; k++)
        entry = fma(-f->t[i][k], f->overlaps[k], entry);
    f->t[i][j] = entry;
}

/* Factors a strip with one work-group, whose items share out the rows. The square d stands above
 * the rows c, and b receives T. A folded d has other reflectors below its diagonal, which stay. */
kernel void make_reflectors(STEP_PARAMETERS)
{
    local Factoring f;
    local View head, t;
    local bool is_plain;
    int lane = get_local_id(0), j = 0;
    if (lane == 0) {
        global const DeviceStep *step = step_of_group(steps + first_step, step_count);
        t = view_in(b_buffer, step->b);
        f.body = view_in(c_buffer, step->c);
        head = view_in(d_buffer, step->d);
        is_plain = step->mode == REFLECTORS_PLAIN;
        f.kept = min(DEVICE_TILE + f.body.rows, (int)KEPT_ROWS);
        f.rest = row_range(f.body, f.kept - DEVICE_TILE, f.body.rows);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    put_own_entries(is_plain ? load_own_entries(head) : upper_part(load_own_entries(head)), f.rows);
    for (int first = 0; DEVICE_TILE + first < f.kept; first += DEVICE_LANES)
        load_rows(row_range(f.body, 0, f.kept - DEVICE_TILE), false, first,
                  f.rows + DEVICE_TILE + first);
    barrier(CLK_LOCAL_MEM_FENCE);
    do {
        add_own_products(&f, j);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (lane < DEVICE_TILE)
            add_up_products(&f, lane);
        barrier(CLK_LOCAL_MEM_FENCE);
        if (lane < DEVICE_TILE)
            choose_reflector(&f, j, lane);
        barrier(CLK_LOCAL_MEM_FENCE);
        eliminate_own_rows(&f, j);
        if (lane < DEVICE_TILE)
            extend_t(&f, lane, j);
        barrier(CLK_LOCAL_MEM_FENCE);
    } while (++j < head.columns);
    View body = f.body;
    for (int i = lane; DEVICE_TILE + i < f.kept; i += DEVICE_LANES)
        for (int k = 0; k < body.columns; k++)
            AT(body, i, k) = f.rows[DEVICE_TILE + i][k];
    for (int k = is_plain ? 0 : lane; k < (lane < head.rows ? head.columns : 0); k++)
        AT(head, lane, k) = f.rows[lane][k];
    store_own_entries(get_own_entries(f.t), t);
}

/* x -= V w, where each item takes 4 by 4 entries at a time. */
static void subtract_own_entries(View v, bool is_unit, local const TileRow *w, View x)
{
    int j = own_column();
    for (int i = 4 * own_row(); i < (j < x.columns ? x.rows : 0); i += DEVICE_LANES) {
        double4 p = 0, q = 0, r = 0, s = 0;
        bool is_plain = is_plain_block(v, is_unit, i, 0, v.columns);
        global const double *column = &AT(v, i, 0);
        for (int k = 0; k < v.columns; k++, column += v.column_step) {
            double4 entries = is_plain ? vload4(0, column) : load_unit_quad(v, is_unit, i, k);
            p = fma(entries, (double4)w[k][j], p);
            q = fma(entries, (double4)w[k][j + 1], q);
            r = fma(entries, (double4)w[k][j + 2], r);
            s = fma(entries, (double4)w[k][j + 3], s);
        }
        store_quad(load_quad(x, i, j) - p, x, i, j);
        store_quad(load_quad(x, i, j + 1) - q, x, i, j + 1);
        store_quad(load_quad(x, i, j + 2) - r, x, i, j + 2);
        store_quad(load_quad(x, i, j + 3) - s, x, i, j + 3);
    }
}

/* Applies the transposes of all reflectors a, with their blocks b, to c. If they are folded, d
 * stands above c. A work-group takes a strip of c through all of them. The blocks may be wider than
 * a tile: the tiles on the diagonal of a T are the T of their own reflectors. */
kernel void reflect(STEP_PARAMETERS)
{
    local Tiles tiles;
    local View reflectors, blocks, body, top, above, block;
    local TileRow *sums = tiles.b, *t = sums + DEVICE_TILE, *w = t + DEVICE_TILE;
    int first = 0;
    if (get_local_id(0) == 0) {
        global const DeviceStep *step = step_of_group(steps + first_step, step_count);
        int left = (get_group_id(0) - step->first_group) * DEVICE_TILE;
        reflectors = view_in(a_buffer, step->a);
        blocks = view_in(b_buffer, step->b);
        body = strip(view_in(c_buffer, step->c), left);
        top = strip(view_in(d_buffer, step->d), left);
        tiles.is_unit = step->mode == REFLECTORS_PLAIN;
    }
    do {
        if (get_local_id(0) == 0) {
            int skipped = tiles.is_unit ? first : 0;
            tiles.left = row_range(strip(reflectors, first), skipped, body.rows);
            tiles.right = row_range(body, skipped, body.rows);
            above = row_range(top, first, tiles.is_unit ? first : first + tiles.left.columns);
            block = row_range(strip(blocks, first), first % blocks.rows, blocks.rows);
        }
        strip_product(&tiles);
        put_own_entries(own_products(&tiles) + load_own_entries(above), sums);
        put_own_entries(upper_part(load_own_entries(block)), t);
        barrier(CLK_LOCAL_MEM_FENCE);
        double4 own = 0;
        for (int k = 0; k < (own_column() < tiles.right.columns ? tiles.left.columns : 0); k++)
            own = fma((double4)t[k][own_row()], vload4(0, &sums[k][own_column()]), own);
        put_own_entries(own, w);
        store_own_entries(load_own_entries(above) - own, above);
        barrier(CLK_LOCAL_MEM_FENCE);
        subtract_own_entries(tiles.left, tiles.is_unit, w, tiles.right);
        barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
        first += DEVICE_TILE;
    } while (first < reflectors.columns);
}
