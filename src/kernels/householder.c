#include "kernels/householder.h"

#include <math.h>
#include <string.h>

#include "kernels/lanes.h"

/* A tile of WIDTH by STRIP sums fills the sixteen registers of AVX2. */
enum { WIDTH = HOUSEHOLDER_BLOCK, GROUPS = WIDTH / LANES, STRIP = 3 };

typedef double Row[WIDTH];

/* Up to WIDTH reflectors, I - V T Vᵀ, padded with zeros. */
typedef struct {
    int width, rows;
    Row *by_rows;  /* V, after room for the triangle above it */
    Row *by_tiles; /* each WIDTH rows of V, column by column */
    Row t[WIDTH];  /* by rows */
} Reflectors;

static bool reflectors_create(Reflectors *block, int rows, Arena *arena)
{
    size_t padded = (size_t)ceil_div(rows, WIDTH) * WIDTH;
    Row *storage = arena_reserve(arena, WIDTH + 2 * padded, sizeof(Row));
    if (storage) {
        block->by_rows = storage + WIDTH;
        block->by_tiles = block->by_rows + padded;
    }
    return storage != NULL;
}

static void load_rows(Matrix from, Row *rows)
{
    if (from.columns < WIDTH)
        memset(rows, 0, (size_t)from.rows * sizeof(Row));
    for (int j = 0; j < from.columns; j++)
        for (int i = 0; i < from.rows; i++)
            rows[i][j] = matrix_column(from, j)[i];
}

/* Packs V for both of its products. In a plain QR, R lies over its unit triangle. */
static void pack(Reflectors *block, Matrix v, bool is_plain, bool has_rows)
{
    block->width = v.columns;
    block->rows = v.rows;
    if (!has_rows)
        load_rows(v, block->by_rows);
    for (int first = 0; first < v.rows; first += WIDTH) {
        Row *tile = block->by_tiles + first;
        int rows = min_int(WIDTH, v.rows - first);
        if (rows < WIDTH || v.columns < WIDTH)
            memset(tile, 0, WIDTH * sizeof(Row));
        for (int j = 0; j < v.columns; j++)
            if (rows == WIDTH)
                memcpy(tile[j], matrix_column(v, j) + first, sizeof(Row));
            else
                memcpy(tile[j], matrix_column(v, j) + first, (size_t)rows * sizeof(double));
    }
    for (int j = 0; j < v.columns && is_plain; j++)
        for (int i = 0; i <= j; i++)
            block->by_rows[i][j] = block->by_tiles[j][i] = i == j;
}

/* sums[s] += sign * the sum over k of a[k] b[s][k] */
__attribute__((always_inline)) static inline void multiply_tile(int strip, double sign, int count,
                                                                const Row *a, const double *b,
                                                                size_t b_stride, double *sums,
                                                                size_t sums_stride)
{
    Lanes tile[STRIP][GROUPS];
    for (int s = 0; s < strip; s++)
        for (size_t g = 0; g < GROUPS; g++)
            tile[s][g] = LANES_AT(sums + (size_t)s * sums_stride + g * LANES);
#pragma GCC unroll 2
    for (int k = 0; k < count; k++)
        for (size_t g = 0; g < GROUPS; g++)
            for (int s = 0; s < strip; s++)
                tile[s][g] +=
                    sign * LANES_AT(a[k] + g * LANES) * b[(size_t)s * b_stride + (size_t)k];
    for (int s = 0; s < strip; s++)
        for (size_t g = 0; g < GROUPS; g++)
            LANES_AT(sums + (size_t)s * sums_stride + g * LANES) = tile[s][g];
}

__attribute__((always_inline)) static inline void reflect_strip(int strip, const Reflectors *block,
                                                                Matrix top, Matrix body)
{
    size_t stride = (size_t)body.stride;
    int whole = body.rows / WIDTH * WIDTH;
    double dots[STRIP * WIDTH] = {0}, w[STRIP * WIDTH] = {0}, last[STRIP * WIDTH] = {0};
    for (int s = 0; s < strip; s++)
        for (int i = 0; i < top.rows; i++)
            dots[s * WIDTH + i] = matrix_column(top, s)[i];
    multiply_tile(strip, 1, body.rows, block->by_rows, body.data, stride, dots, WIDTH);
    multiply_tile(strip, 1, block->width, block->t, dots, WIDTH, w, WIDTH);
    for (int first = 0; first < whole; first += WIDTH)
        multiply_tile(strip, -1, block->width, block->by_tiles + first, w, WIDTH, body.data + first,
                      stride);
    if (whole < body.rows)
        multiply_tile(strip, -1, block->width, block->by_tiles + whole, w, WIDTH, last, WIDTH);
    for (int s = 0; s < strip; s++) {
        for (int i = whole; i < body.rows; i++)
            matrix_column(body, s)[i] += last[s * WIDTH + i - whole];
        for (int i = 0; i < top.rows; i++)
            matrix_column(top, s)[i] -= w[s * WIDTH + i];
    }
}

VECTORIZED static void reflect(const Reflectors *block, Matrix top, Matrix body)
{
    int j = 0;
    for (; j + STRIP <= body.columns; j += STRIP)
        reflect_strip(STRIP, block, matrix_columns(top, j, STRIP), matrix_columns(body, j, STRIP));
    for (; j < body.columns; j++)
        reflect_strip(1, block, matrix_columns(top, j, 1), matrix_columns(body, j, 1));
}

/* Takes multiples of column `done` from the others, and in the same pass finds the products of
 * column `next` with all, over the rows from `first_summed` on. */
VECTORIZED static void eliminate(Row *rows, int first, int first_summed, int end, int done,
                                 const double *multiples, int next, double *products)
{
    Lanes m[GROUPS], sums[GROUPS] = {{0}};
    for (size_t g = 0; g < GROUPS; g++)
        m[g] = LANES_AT(multiples + g * LANES);
    for (int i = first; i < end; i++) {
        Lanes row[GROUPS];
        double pivot = rows[i][done];
        for (size_t g = 0; g < GROUPS; g++)
            LANES_AT(rows[i] + g * LANES) = row[g] = LANES_AT(rows[i] + g * LANES) - pivot * m[g];
        double weight = i < first_summed ? 0 : rows[i][next];
        for (size_t g = 0; g < GROUPS; g++)
            sums[g] += weight * row[g];
    }
    for (size_t g = 0; g < GROUPS; g++)
        LANES_AT(products + g * LANES) = sums[g];
}

/* Makes reflector j from `head`, its row of R, and the products of its column below that. Until the
 * block is done, the reflectors' columns lack their factors `scales`. */
static void make_reflector(Reflectors *block, int j, double *head, const double *products,
                           double *scales, double *multiples)
{
    double tau = 0;
    scales[j] = 0;
    if (products[j] > 0) {
        double alpha = head[j], beta = -copysign(sqrt(alpha * alpha + products[j]), alpha);
        tau = (beta - alpha) / beta;
        scales[j] = 1 / (alpha - beta);
        head[j] = beta;
    }
    Row w;
    for (int c = 0; c < WIDTH; c++) {
        w[c] = tau * (head[c] + scales[j] * products[c]);
        multiples[c] = c > j ? scales[j] * w[c] : 0;
        head[c] -= c > j ? w[c] : 0;
    }
    block->t[j][j] = tau;
    for (int r = 0; r < j; r++)
        for (int c = r; c < j; c++)
            block->t[r][j] -= block->t[r][c] * scales[c] * w[c];
}

/* Factors up to WIDTH columns by rows, where one pass serves all of them. */
static void factor_block(Reflectors *block, Matrix top, Matrix body)
{
    Row *rows = block->by_rows, *heads = rows - top.rows, scales = {0}, multiples = {0}, products;
    bool is_plain = top.rows == 0;
    load_rows(top, heads);
    for (int i = 0; i < top.rows; i++)
        memset(heads[i], 0, (size_t)i * sizeof(double));
    load_rows(body, rows);
    memset(block->t, 0, sizeof block->t);
    for (int j = 0; j < body.columns; j++) {
        eliminate(rows, is_plain ? j : 0, is_plain ? j + 1 : 0, body.rows, max_int(j - 1, 0),
                  multiples, j, products);
        make_reflector(block, j, heads[j], products, scales, multiples);
    }
    for (int j = 0; j < body.columns; j++) {
        int below = is_plain ? j + 1 : 0;
        for (int i = 0; i <= j; i++)
            matrix_column(is_plain ? body : top, j)[i] = heads[i][j];
        for (int i = below; i < body.rows; i++)
            matrix_column(body, j)[i] = rows[i][j] *= scales[j];
    }
}

/* The rows of [top; body] that the reflectors from `first` on reach. */
static Matrix reach_in_top(Matrix top, int first, int width)
{
    return top.rows > 0 ? matrix_rows(top, first, width) : top;
}

static Matrix reach_in_body(Matrix top, Matrix body, int first)
{
    return top.rows > 0 ? body : matrix_rows(body, first, body.rows - first);
}

bool householder_factor(Matrix top, Matrix body, Matrix blocks, Arena *arena)
{
    Reflectors block;
    if (!reflectors_create(&block, body.rows, arena))
        return false;
    for (int first = 0; first < body.columns; first += blocks.rows) {
        int width = min_int(blocks.rows, body.columns - first), next = first + width;
        Matrix upper = reach_in_top(top, first, width), lower = reach_in_body(top, body, first);
        factor_block(&block, matrix_columns(upper, first, width),
                     matrix_columns(lower, first, width));
        for (int j = 0; j < width; j++)
            for (int i = 0; i < blocks.rows; i++)
                matrix_column(blocks, first + j)[i] = block.t[i][j];
        if (next == body.columns)
            break;
        pack(&block, matrix_columns(lower, first, width), top.rows == 0, true);
        reflect(&block, matrix_columns(upper, next, body.columns - next),
                matrix_columns(lower, next, body.columns - next));
    }
    return true;
}

bool householder_apply(Matrix reflectors, Matrix blocks, Matrix top, Matrix body, Arena *arena)
{
    Reflectors block;
    if (!reflectors_create(&block, body.rows, arena))
        return false;
    for (int first = 0; first < reflectors.columns; first += blocks.rows) {
        int width = min_int(blocks.rows, reflectors.columns - first);
        load_rows(matrix_rows(matrix_columns(blocks, first, width), 0, width), block.t);
        pack(&block, matrix_columns(reach_in_body(top, reflectors, first), first, width),
             top.rows == 0, false);
        reflect(&block, reach_in_top(top, first, width), reach_in_body(top, body, first));
    }
    return true;
}
