/* What the kernels of steps share. A launch does one step for each of many matrices, in work-groups
 * of DEVICE_LANES items. All loops that hold a barrier run at least once, which keeps pocl from
 * compiling several copies of what follows them. */

#define INLINE __attribute__((always_inline)) static

#define STEP_PARAMETERS                                                                            \
    global const DeviceStep *steps, int first_step, int step_count, global double *a_buffer,       \
        global double *b_buffer, global double *c_buffer, global double *d_buffer

static global const DeviceStep *step_of_group(global const DeviceStep *steps, int count)
{
    int low = 0, high = count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (steps[middle].first_group <= (int)get_group_id(0))
            low = middle;
        else
            high = middle;
    }
    return steps + low;
}

typedef struct {
    global double *data;
    int rows, columns, row_step, column_step;
} View;

#define AT(view, i, j)                                                                             \
    ((view).data[(Offset)(i) * (view).row_step + (Offset)(j) * (view).column_step])

static View view_in(global double *buffer, DeviceView at)
{
    return (View){buffer + at.first, at.rows, at.columns, at.row_step, at.column_step};
}

static View transposed(View a)
{
    return (View){a.data, a.columns, a.rows, a.column_step, a.row_step};
}

static View row_range(View a, int first, int end)
{
    return (View){&AT(a, first, 0), end - first, a.columns, a.row_step, a.column_step};
}

/* A tile's width of columns, or as many as are left. */
static View strip(View a, int first)
{
    return (View){&AT(a, 0, first), a.rows, min(a.columns - first, (int)DEVICE_TILE), a.row_step,
                  a.column_step};
}

/* Four entries of column j from row i down, with zeros beyond a's ends. */
INLINE double4 load_quad(View a, int i, int j)
{
    int count = j < a.columns ? a.rows - i : 0;
    if (count <= 0)
        return 0;
    if (count >= 4 && a.row_step == 1)
        return vload4(0, &AT(a, i, j));
    return (double4)(AT(a, i, j), count > 1 ? AT(a, i + 1, j) : 0, count > 2 ? AT(a, i + 2, j) : 0,
                     count > 3 ? AT(a, i + 3, j) : 0);
}

INLINE void store_quad(double4 entries, View a, int i, int j)
{
    int count = j < a.columns ? a.rows - i : 0;
    if (count >= 4 && a.row_step == 1) {
        vstore4(entries, 0, &AT(a, i, j));
    } else if (count > 0) {
        AT(a, i, j) = entries.s0;
        if (count > 1)
            AT(a, i + 1, j) = entries.s1;
        if (count > 2)
            AT(a, i + 2, j) = entries.s2;
        if (count > 3)
            AT(a, i + 3, j) = entries.s3;
    }
}

/* With `is_unit`, a is taken to have ones on its diagonal and zeros above. */
INLINE double4 load_unit_quad(View a, bool is_unit, int i, int j)
{
    double4 entries = load_quad(a, i, j);
    if (!is_unit || i > j)
        return entries;
    long4 depth = (long4)(0, 1, 2, 3) + (i - j);
    return depth > 0 ? entries : depth == 0 ? (double4)1 : (double4)0;
}

/* Whether the entries from (i, j) on, 4 rows of so many columns, can be read without further care.
 */
INLINE bool is_plain_block(View a, bool is_unit, int i, int j, int columns)
{
    return a.row_step == 1 && i + 4 <= a.rows && j + columns <= a.columns &&
           (!is_unit || i >= j + columns);
}

/* A row in local memory. The spare entry spreads a column over the banks. */
typedef double TileRow[DEVICE_TILE + 1];

/* Each item has four entries of a square tile, side by side. Its neighbours go down the columns. */
static int own_row(void)
{
    return get_local_id(0) % DEVICE_TILE;
}

static int own_column(void)
{
    return get_local_id(0) / DEVICE_TILE * 4;
}

/* Of the tile at a's top left, with zeros beyond a's ends. */
INLINE double4 load_own_entries(View a)
{
    return load_quad(transposed(a), own_column(), own_row());
}

INLINE void store_own_entries(double4 entries, View a)
{
    store_quad(entries, transposed(a), own_column(), own_row());
}

/* With zeros for those that lie below the diagonal. */
static double4 upper_part(double4 own)
{
    return (long4)(0, 1, 2, 3) + own_column() >= own_row() ? own : 0;
}

static void put_own_entries(double4 entries, local TileRow *tile)
{
    vstore4(entries, 0, &tile[own_row()][own_column()]);
}

static double4 get_own_entries(local const TileRow *tile)
{
    return vload4(0, &tile[own_row()][own_column()]);
}

/* Copies DEVICE_LANES rows of a strip from `first` on, as far as it has them, and pads them with
 * zeros. Each item takes 4 by 4 entries, next in memory to its neighbour's. */
INLINE void load_rows(View a, bool is_unit, int first, local TileRow *tile)
{
    int lane = get_local_id(0);
    bool is_by_rows = a.column_step == 1 && !is_unit;
    int i = 4 * (is_by_rows ? lane / 4 : lane % 16), j = 4 * (is_by_rows ? lane % 4 : lane / 16);
    if (first + i >= a.rows)
        return;
    if (is_by_rows) {
#pragma unroll
        for (int k = 0; k < 4; k++)
            vstore4(load_quad(transposed(a), j, first + i + k), 0, &tile[i + k][j]);
        return;
    }
    double4 p, q, r, s;
    if (is_plain_block(a, is_unit, first + i, j, 4)) {
        global const double *column = &AT(a, first + i, j);
        p = vload4(0, column);
        q = vload4(0, column += a.column_step);
        r = vload4(0, column += a.column_step);
        s = vload4(0, column + a.column_step);
    } else {
        p = load_unit_quad(a, is_unit, first + i, j);
        q = load_unit_quad(a, is_unit, first + i, j + 1);
        r = load_unit_quad(a, is_unit, first + i, j + 2);
        s = load_unit_quad(a, is_unit, first + i, j + 3);
    }
    vstore4((double4)(p.s0, q.s0, r.s0, s.s0), 0, &tile[i][j]);
    vstore4((double4)(p.s1, q.s1, r.s1, s.s1), 0, &tile[i + 1][j]);
    vstore4((double4)(p.s2, q.s2, r.s2, s.s2), 0, &tile[i + 2][j]);
    vstore4((double4)(p.s3, q.s3, r.s3, s.s3), 0, &tile[i + 3][j]);
}

/* The local memory of strip_product. What all items share is kept here, and not in their registers.
 */
typedef struct {
    View left, right; /* two strips */
    bool is_unit;     /* the left one is taken to have ones on its diagonal and zeros above */
    TileRow a[DEVICE_LANES], b[DEVICE_LANES];
} Tiles;

/* Multiplies the transpose of the left strip by the right one, for own_products. One item has set
 * them. Each sums 4 by 4 entries in registers, over a quarter of the rows. */
static void strip_product(local Tiles *tiles)
{
    int lane = get_local_id(0), i = lane % 4 * 4, j = lane / 4 % 4 * 4, quarter = lane / 16;
    double4 row0 = 0, row1 = 0, row2 = 0, row3 = 0;
    int first = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    do {
        load_rows(tiles->left, tiles->is_unit, first, tiles->a);
        load_rows(tiles->right, false, first, tiles->b);
        barrier(CLK_LOCAL_MEM_FENCE);
        bool has_entries = i < tiles->left.columns && j < tiles->right.columns;
        int rows = has_entries ? min(tiles->left.rows - first, (int)DEVICE_LANES) : 0;
        for (int k = quarter; k < rows; k += 4) {
            double4 right = vload4(0, &tiles->b[k][j]);
            row0 = fma((double4)tiles->a[k][i], right, row0);
            row1 = fma((double4)tiles->a[k][i + 1], right, row1);
            row2 = fma((double4)tiles->a[k][i + 2], right, row2);
            row3 = fma((double4)tiles->a[k][i + 3], right, row3);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        first += DEVICE_LANES;
    } while (first < tiles->left.rows);
    local TileRow *parts = tiles->a + quarter * DEVICE_TILE + i;
    vstore4(row0, 0, &parts[0][j]);
    vstore4(row1, 0, &parts[1][j]);
    vstore4(row2, 0, &parts[2][j]);
    vstore4(row3, 0, &parts[3][j]);
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* They are zero beyond the strips' columns. This reads only tiles->a. */
static double4 own_products(local const Tiles *tiles)
{
    return (get_own_entries(tiles->a) + get_own_entries(tiles->a + DEVICE_TILE)) +
           (get_own_entries(tiles->a + 2 * DEVICE_TILE) +
            get_own_entries(tiles->a + 3 * DEVICE_TILE));
}
