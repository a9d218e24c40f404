/* What the kernels of steps share. A launch does one step for each of many matrices, in work-groups
 * of DEVICE_LANES items. All loops that hold a barrier run at least once, which keeps pocl from
 * compiling several copies of what follows them. */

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

#define AT(view, i, j) \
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

/* A strip's row in registers, with zeros for the columns that it lacks. */
static double16 load_row(View a, int i)
{
#define ENTRY(j) (j < a.columns ? AT(a, i, j) : 0)
    return (double16)(ENTRY(0), ENTRY(1), ENTRY(2), ENTRY(3), ENTRY(4), ENTRY(5), ENTRY(6), ENTRY(7),
                      ENTRY(8), ENTRY(9), ENTRY(10), ENTRY(11), ENTRY(12), ENTRY(13), ENTRY(14),
                      ENTRY(15));
#undef ENTRY
}

/* A row in local memory. The spare entry spreads a column over the banks. */
typedef double TileRow[DEVICE_TILE + 1];

/* Item `lane` has these entries of a square tile, so that neighbours go down a column. */
#define FOR_OWN_ENTRIES(i, j, lane)                                                                \
    for (int i = (lane) % DEVICE_TILE, j = (lane) / DEVICE_TILE; j < DEVICE_TILE;                  \
         j += DEVICE_LANES / DEVICE_TILE)

/* Copies a strip's DEVICE_LANES rows from `first` on, as far as it has them. Neighbouring items read
 * neighbouring addresses, whichever way it is stored. */
static void load_rows(View a, int first, local TileRow *tile)
{
    int lane = get_local_id(0), rows = min(a.rows - first, (int)DEVICE_LANES);
    if (a.row_step == 1 || a.row_step == -1) {
        if (lane < rows)
            vstore16(load_row(a, first + lane), 0, tile[lane]);
    } else {
        int j = lane % DEVICE_TILE;
        for (int i = lane / DEVICE_TILE; i < (j < a.columns ? rows : 0);
             i += DEVICE_LANES / DEVICE_TILE)
            tile[i][j] = AT(a, first + i, j);
    }
}

/* The local memory of strip_product. */
typedef struct {
    TileRow a[DEVICE_LANES], b[DEVICE_LANES];
} Tiles;

/* Multiplies the transpose of the strip a by the strip b, for product_entry. With `is_unit`, a is
 * taken to have ones on its diagonal and zeros above. Each item sums 4 by 4 entries in registers,
 * over a quarter of the rows. */
static void strip_product(View a, bool is_unit, View b, local Tiles *tiles)
{
    int lane = get_local_id(0), i = lane % 4 * 4, j = lane / 4 % 4 * 4, quarter = lane / 16;
    double4 row0 = 0, row1 = 0, row2 = 0, row3 = 0;
    int first = 0;
    do {
        load_rows(a, first, tiles->a);
        load_rows(b, first, tiles->b);
        /* Reflectors are stored by columns, so this item has just loaded this row. */
        for (int k = first + lane; k < (is_unit ? a.columns : 0); k++)
            tiles->a[lane][k] = k == lane;
        barrier(CLK_LOCAL_MEM_FENCE);
        int rows = i < a.columns && j < b.columns ? min(a.rows - first, (int)DEVICE_LANES) : 0;
        for (int k = quarter; k < rows; k += 4) {
            double4 right = vload4(0, &tiles->b[k][j]);
            row0 = fma((double4)tiles->a[k][i], right, row0);
            row1 = fma((double4)tiles->a[k][i + 1], right, row1);
            row2 = fma((double4)tiles->a[k][i + 2], right, row2);
            row3 = fma((double4)tiles->a[k][i + 3], right, row3);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        first += DEVICE_LANES;
    } while (first < a.rows);
    local TileRow *parts = tiles->a + quarter * DEVICE_TILE + i;
    vstore4(row0, 0, &parts[0][j]);
    vstore4(row1, 0, &parts[1][j]);
    vstore4(row2, 0, &parts[2][j]);
    vstore4(row3, 0, &parts[3][j]);
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* Beyond the strips' columns it is undefined. It reads only tiles->a. */
static double product_entry(local const Tiles *tiles, int i, int j)
{
    return (tiles->a[i][j] + tiles->a[DEVICE_TILE + i][j]) +
           (tiles->a[2 * DEVICE_TILE + i][j] + tiles->a[3 * DEVICE_TILE + i][j]);
}
