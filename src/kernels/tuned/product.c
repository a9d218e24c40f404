/* Products and triangular solves with AVX-512. OpenBLAS 0.3.21 takes newer AMD processors for ones
 * with AVX2, and first copies both operands, which matrices of our size do not repay. */
#include "kernels/tuned/lanes.h"

/* A tile of sums takes 24 of the 32 registers. A panel of `a` stays in the first cache, and a slab
 * of `b` in the second. */
enum { VECTORS = 3, ROWS = VECTORS * LANES, COLUMNS = 8, DEPTH = 160, SLAB = 384 };

/* Entry (k, j) is at data[k * down + j * across]. */
typedef struct {
    const double *data;
    size_t down, across;
} Strided;

static Strided strided(Operand b, int row, int column)
{
    size_t stride = (size_t)b.matrix.stride;
    Strided view = {b.matrix.data, b.orientation == AS_IS ? 1 : stride,
                    b.orientation == AS_IS ? stride : 1};
    view.data += (size_t)row * view.down + (size_t)column * view.across;
    return view;
}

typedef Lanes Tile[COLUMNS][VECTORS];

INLINE Lanes load_rows(int vectors, int v, const double *column, int rows)
{
    return v < vectors - 1 ? LANES_AT(column + area(v, LANES))
                           : load_part(column + area(v, LANES), rows - v * LANES);
}

INLINE void store_rows(int vectors, int v, double *column, int rows, Lanes lanes)
{
    store_part(column + area(v, LANES), v < vectors - 1 ? LANES : rows - v * LANES, lanes);
}

INLINE void sum_products(int vectors, int columns, Matrix a, Strided b, Tile sums)
{
    for (int j = 0; j < columns; j++)
        for (int v = 0; v < vectors; v++)
            sums[j][v] = (Lanes){0};
    const double *left = a.data, *right = b.data;
    for (int k = 0; k < a.columns; k++, left += a.stride, right += b.down) {
        Lanes column[VECTORS];
        for (int v = 0; v < vectors; v++)
            column[v] = load_rows(vectors, v, left, a.rows);
        for (int j = 0; j < columns; j++)
            for (int v = 0; v < vectors; v++)
                sums[j][v] += column[v] * right[(size_t)j * b.across];
    }
}

INLINE void multiply_tile(int vectors, int columns, double alpha, Matrix a, Strided b, double beta,
                          Matrix c, int first)
{
    Tile sums;
    b.data += (size_t)first * b.across;
    sum_products(vectors, columns, a, b, sums);
#pragma GCC unroll 8
    for (int j = 0; j < columns; j++)
        for (int v = 0; v < vectors; v++) {
            double *column = matrix_column(c, first + j);
            Lanes sum = alpha * sums[j][v];
            if (beta != 0)
                sum += beta * load_rows(vectors, v, column, c.rows);
            store_rows(vectors, v, column, c.rows, sum);
        }
}

INLINE void multiply_rows(int vectors, double alpha, Matrix a, Strided b, double beta, Matrix c)
{
    int j = 0;
    for (; j + COLUMNS <= c.columns; j += COLUMNS)
        multiply_tile(vectors, COLUMNS, alpha, a, b, beta, c, j);
    if (c.columns & 4)
        multiply_tile(vectors, 4, alpha, a, b, beta, c, j);
    if (c.columns & 2)
        multiply_tile(vectors, 2, alpha, a, b, beta, c, c.columns & ~3);
    if (c.columns & 1)
        multiply_tile(vectors, 1, alpha, a, b, beta, c, c.columns - 1);
}

static void multiply_panel(double alpha, Matrix a, Strided b, double beta, Matrix c)
{
    if (c.rows > 2 * LANES)
        multiply_rows(3, alpha, a, b, beta, c);
    else if (c.rows > LANES)
        multiply_rows(2, alpha, a, b, beta, c);
    else
        multiply_rows(1, alpha, a, b, beta, c);
}

/* Two panels of two vectors are quicker than one of three and one of one. */
static int panel_rows(int left)
{
    return left > ROWS && left <= ROWS + LANES ? 2 * LANES : min_int(left, ROWS);
}

static Matrix find_panel(Operand a, int row, int first, Matrix room, bool is_reused)
{
    if (a.orientation == TRANSPOSED) {
        copy_transposed(matrix_rows(matrix_columns(a.matrix, row, room.rows), first, room.columns),
                        room);
        return room;
    }
    Matrix panel = matrix_rows(matrix_columns(a.matrix, first, room.columns), row, room.rows);
    for (int k = 0; is_reused && k < room.columns; k++)
        for (int i = 0; i < ROWS; i += LANES)
            LANES_AT(matrix_column(room, k) + i) =
                load_part(matrix_column(panel, k) + i, room.rows - i);
    return is_reused ? room : panel;
}

void TUNED(product)(double alpha, Operand a, Operand b, double beta, Matrix c)
{
    _Alignas(64) double room[ROWS * DEPTH];
    int depth = a.orientation == TRANSPOSED ? a.matrix.rows : a.matrix.columns;
    int step = ceil_div(max_int(depth, 1), ceil_div(max_int(depth, 1), DEPTH));
    for (int column = 0; column < c.columns; column += SLAB) {
        Matrix slab = matrix_columns(c, column, min_int(SLAB, c.columns - column));
        for (int k = 0; k == 0 || k < depth; k += step)
            for (int row = 0, rows; row < c.rows; row += rows) {
                rows = panel_rows(c.rows - row);
                Matrix panel =
                    find_panel(a, row, k, (Matrix){room, rows, min_int(step, depth - k), ROWS},
                               slab.columns > 3 * COLUMNS);
                multiply_panel(alpha, panel, strided(b, k, column), k == 0 ? beta : 1,
                               matrix_rows(slab, row, rows));
            }
    }
}

INLINE void divide_tile(int vectors, int columns, Operand r, Matrix b, int first)
{
    Tile x;
    sum_products(vectors, columns, matrix_columns(b, 0, first), strided(r, 0, first), x);
    Strided diagonal = strided(r, first, first);
#pragma GCC unroll 8
    for (int j = 0; j < columns; j++) {
        const double *row = diagonal.data + (size_t)j * diagonal.down;
        double *column = matrix_column(b, first + j),
               inverse = 1 / row[(size_t)j * diagonal.across];
        for (int v = 0; v < vectors; v++) {
            x[j][v] = (load_rows(vectors, v, column, b.rows) - x[j][v]) * inverse;
            store_rows(vectors, v, column, b.rows, x[j][v]);
#pragma GCC unroll 8
            for (int later = j + 1; later < columns; later++)
                x[later][v] += x[j][v] * row[(size_t)later * diagonal.across];
        }
    }
}

INLINE void divide_rows(int vectors, Operand r, Matrix b)
{
    int j = 0;
    for (; j < b.columns % COLUMNS; j++)
        divide_tile(vectors, 1, r, b, j);
    for (; j < b.columns; j += COLUMNS)
        divide_tile(vectors, COLUMNS, r, b, j);
}

void TUNED(divide_right)(Operand r, Matrix b)
{
    for (int row = 0, rows; row < b.rows; row += rows) {
        rows = panel_rows(b.rows - row);
        if (rows > 2 * LANES)
            divide_rows(3, r, matrix_rows(b, row, rows));
        else if (rows > LANES)
            divide_rows(2, r, matrix_rows(b, row, rows));
        else
            divide_rows(1, r, matrix_rows(b, row, rows));
    }
}
