/* Blocked Householder QR for matrices of a few hundred columns. At that size LAPACK spends more
 * than half its time between its many small BLAS calls. Here a block of reflectors is packed once,
 * and a few columns at a time go through all of it in registers. */
#include <math.h>
#include <string.h>

#include "kernels/tuned/lanes.h"

/* A tile of WIDTH by STRIP sums has enough of them to keep the multipliers busy. */
enum { WIDTH = HOUSEHOLDER_BLOCK, GROUPS = WIDTH / LANES, STRIP = LANES == 8 ? 8 : LANES - 1 };

typedef double Row[WIDTH];
typedef Lanes Tile[STRIP][GROUPS];

/* Up to WIDTH reflectors, I - V T Vᵀ, padded with zeros. */
typedef struct {
    _Alignas(64) Row t[WIDTH]; /* by rows */
    Row *by_rows;              /* V, after room for the triangle above it */
    Row *by_tiles;             /* each WIDTH rows of V, column by column */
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
    copy_transposed(from, matrix_at(rows[0], WIDTH, from.rows));
}

static void store_rows(Row *rows, Matrix to)
{
    copy_transposed(matrix_at(rows[0], WIDTH, to.rows), to);
}

/* Packs V for its second product. In a plain QR, R lies over its unit triangle. */
static void pack(Reflectors *block, Matrix v, bool is_plain)
{
    for (int first = 0; first < v.rows; first += WIDTH)
        for (int j = 0; j < WIDTH; j++)
            for (int i = 0; i < WIDTH; i += LANES)
                LANES_AT(block->by_tiles[first + j] + i) =
                    j < v.columns ? load_part(matrix_column(v, j) + first + i, v.rows - first - i)
                                  : (Lanes){0};
    for (int j = 0; j < v.columns && is_plain; j++)
        for (int i = 0; i <= j; i++)
            block->by_rows[i][j] = block->by_tiles[j][i] = i == j;
}

INLINE void load_tile(int strip, Tile tile, const double *from, size_t stride, int rows)
{
    for (int s = 0; s < strip; s++)
        for (int g = 0; g < GROUPS; g++)
            tile[s][g] = rows > 0 ? load_part(from + (size_t)s * stride + (size_t)g * LANES,
                                              rows - g * LANES)
                                  : (Lanes){0};
}

INLINE void store_tile(int strip, Tile tile, double *to, size_t stride, int rows)
{
    for (int s = 0; s < strip; s++)
        for (int g = 0; g < GROUPS; g++)
            store_part(to + (size_t)s * stride + (size_t)g * LANES, rows - g * LANES, tile[s][g]);
}

/* tile[s] += sign * the sum over k of a[k] b[s][k] */
INLINE void accumulate(int strip, Tile tile, double sign, int count, const Row *a, const double *b,
                       size_t stride)
{
    for (int k = 0; k < count; k++)
        for (int s = 0; s < strip; s++)
            for (size_t g = 0; g < GROUPS; g++)
                tile[s][g] += sign * LANES_AT(a[k] + g * LANES) * b[(size_t)s * stride + (size_t)k];
}

INLINE void update_rows(int strip, const Reflectors *block, const double *w, Matrix body, int first,
                        int rows)
{
    Tile tile;
    load_tile(strip, tile, body.data + first, (size_t)body.stride, rows);
    accumulate(strip, tile, -1, WIDTH, block->by_tiles + first, w, WIDTH);
    store_tile(strip, tile, body.data + first, (size_t)body.stride, rows);
}

INLINE void reflect_strip(int strip, const Reflectors *block, Matrix top, Matrix body, int column)
{
    _Alignas(64) double w[STRIP * WIDTH];
    Tile tile;
    top = matrix_columns(top, column, strip);
    body = matrix_columns(body, column, strip);
    load_tile(strip, tile, top.data, (size_t)top.stride, top.rows);
    accumulate(strip, tile, 1, body.rows, block->by_rows, body.data, (size_t)body.stride);
    store_tile(strip, tile, w, WIDTH, WIDTH);
    load_tile(strip, tile, NULL, 0, 0);
    accumulate(strip, tile, 1, WIDTH, block->t, w, WIDTH);
    store_tile(strip, tile, w, WIDTH, WIDTH);
    for (int s = 0; s < strip && top.rows > 0; s++)
        for (int i = 0; i < WIDTH; i += LANES) {
            double *entries = matrix_column(top, s) + i;
            store_part(entries, top.rows - i,
                       load_part(entries, top.rows - i) - LANES_AT(w + area(s, WIDTH) + i));
        }
    int first = 0;
    for (; first + WIDTH <= body.rows; first += WIDTH) {
        /* Keeps the compiler from holding all of w in registers that it does not have. */
        __asm__ volatile("" : : "r"(w) : "memory");
        update_rows(strip, block, w, body, first, WIDTH);
    }
    if (first < body.rows)
        update_rows(strip, block, w, body, first, body.rows - first);
}

static void reflect(const Reflectors *block, Matrix top, Matrix body)
{
    enum { HALF = (STRIP + 1) / 2 };
    int j = 0;
    for (; j + STRIP <= body.columns; j += STRIP)
        reflect_strip(STRIP, block, top, body, j);
    for (; j + HALF <= body.columns; j += HALF)
        reflect_strip(HALF, block, top, body, j);
    for (; j < body.columns; j++)
        reflect_strip(1, block, top, body, j);
}

/* Takes multiples of column `done` from the others, and in the same pass finds the products of
 * column `next` with all. */
typedef struct {
    Lanes multiples[GROUPS];
    int done, next;
    double next_multiple;
} Elimination;

INLINE void eliminate_row(const Elimination *e, double *row, Lanes *sums)
{
    Lanes pivot = row[e->done] - (Lanes){0};
    Lanes weight = row[e->next] - pivot * e->next_multiple;
    for (size_t g = 0; g < GROUPS; g++) {
        Lanes entries = LANES_AT(row + g * LANES) - pivot * e->multiples[g];
        LANES_AT(row + g * LANES) = entries;
        sums[g] += weight * entries;
    }
}

/* The products are over the rows from `first_summed` on, which is `first` or the next. */
static void eliminate(Row *rows, int first, int first_summed, int end, const double *multiples,
                      int next, double *products)
{
    enum { CHAINS = LANES == 8 ? 4 : 1 };
    Elimination e = {.done = max_int(next - 1, 0), .next = next, .next_multiple = multiples[next]};
    Lanes sums[CHAINS][GROUPS] = {{{0}}}, unused[GROUPS] = {{0}};
    for (size_t g = 0; g < GROUPS; g++)
        e.multiples[g] = LANES_AT(multiples + g * LANES);
    if (first < first_summed)
        eliminate_row(&e, rows[first], unused);
    int i = first_summed;
    for (; i + CHAINS <= end; i += CHAINS)
        for (int chain = 0; chain < CHAINS; chain++)
            eliminate_row(&e, rows[i + chain], sums[chain]);
    for (; i < end; i++)
        eliminate_row(&e, rows[i], sums[0]);
    for (size_t g = 0; g < GROUPS; g++) {
        for (int chain = 1; chain < CHAINS; chain++)
            sums[0][g] += sums[chain][g];
        LANES_AT(products + g * LANES) = sums[0][g];
    }
}

/* A block while it is factored. Until it is done, the reflectors' columns lack their `scales`. */
typedef struct {
    _Alignas(64) Row t_columns[WIDTH];
    Row scales, multiples, products;
} Progress;

/* Makes reflector j from `head`, its row of R, and the products of its column below that. */
static void make_reflector(Progress *p, int j, double *head)
{
    static const double ONES_FROM_MIDDLE[2 * WIDTH] = {[WIDTH] = 1, 1, 1, 1, 1, 1, 1, 1,
                                                       1,           1, 1, 1, 1, 1, 1, 1};
    double tau = 0, scale = 0, alpha = head[j], beta = alpha;
    if (p->products[j] > 0) {
        beta = -copysign(sqrt(alpha * alpha + p->products[j]), alpha);
        tau = (beta - alpha) / beta;
        scale = 1 / (alpha - beta);
    }
    _Alignas(64) Row w;
    Lanes column[GROUPS] = {{0}};
    for (int c = 0; c < WIDTH; c += LANES) {
        LANES_AT(w + c) = tau * (LANES_AT(head + c) + scale * LANES_AT(p->products + c));
        Lanes later = LANES_AT(w + c) * LANES_AT(ONES_FROM_MIDDLE + WIDTH - 1 - j + c);
        LANES_AT(p->multiples + c) = scale * later;
        LANES_AT(head + c) -= later;
    }
    head[j] = beta;
    p->scales[j] = scale;
    for (int c = 0; c < j; c++)
        for (size_t g = 0; g < GROUPS; g++)
            column[g] -= LANES_AT(p->t_columns[c] + g * LANES) * (p->scales[c] * w[c]);
    for (size_t g = 0; g < GROUPS; g++)
        LANES_AT(p->t_columns[j] + g * LANES) = column[g];
    p->t_columns[j][j] = tau;
}

/* Factors up to WIDTH columns by rows, where one pass serves all of them. */
static void factor_block(Reflectors *block, Matrix top, Matrix body, Matrix t)
{
    Row *rows = block->by_rows, *heads = rows - top.rows;
    Progress p = {0};
    bool is_plain = top.rows == 0;
    load_rows(top, heads);
    for (int i = 0; i < top.rows; i++)
        memset(heads[i], 0, (size_t)i * sizeof(double));
    load_rows(body, rows);
    for (int j = 0; j < body.columns; j++) {
        eliminate(rows, is_plain ? j : 0, is_plain ? j + 1 : 0, body.rows, p.multiples, j,
                  p.products);
        make_reflector(&p, j, heads[j]);
    }
    int diagonal = is_plain ? body.columns : 0;
    for (int i = 0; i < diagonal; i++)
        for (int j = 0; j < i; j++)
            rows[i][j] *= p.scales[j];
    for (int i = diagonal; i < body.rows; i++)
        for (int j = 0; j < WIDTH; j += LANES)
            LANES_AT(rows[i] + j) *= LANES_AT(p.scales + j);
    store_rows(rows, body);
    for (int j = 0; j < body.columns; j++) {
        for (int i = 0; i <= j && !is_plain; i++)
            matrix_column(top, j)[i] = heads[i][j];
        for (int i = 0; i < WIDTH; i += LANES)
            store_part(matrix_column(t, j) + i, t.rows - i, LANES_AT(p.t_columns[j] + i));
    }
    load_rows(matrix_at(p.t_columns[0], WIDTH, WIDTH), block->t);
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

bool TUNED(householder_factor)(Matrix top, Matrix body, Matrix blocks, Arena *arena)
{
    Reflectors block;
    if (!reflectors_create(&block, body.rows, arena))
        return false;
    for (int first = 0; first < body.columns; first += blocks.rows) {
        int width = min_int(blocks.rows, body.columns - first), next = first + width;
        Matrix upper = reach_in_top(top, first, width), lower = reach_in_body(top, body, first);
        factor_block(&block, matrix_columns(upper, first, width),
                     matrix_columns(lower, first, width), matrix_columns(blocks, first, width));
        if (next == body.columns)
            break;
        pack(&block, matrix_columns(lower, first, width), top.rows == 0);
        reflect(&block, matrix_columns(upper, next, body.columns - next),
                matrix_columns(lower, next, body.columns - next));
    }
    return true;
}

/* One reflector after the other, since a single column does not repay the packing. */
static void reflect_column(Matrix reflectors, Matrix blocks, double *top, double *body)
{
    for (int j = 0; j < reflectors.columns; j++) {
        int first = top ? 0 : j + 1, rows = reflectors.rows - first, whole = rows / LANES * LANES;
        const double *v = matrix_column(reflectors, j) + first;
        double *head = top ? top + j : body + j, *x = body + first;
        Lanes last = load_part(v + whole, rows - whole), end = load_part(x + whole, rows - whole);
        Lanes sum = last * end;
        for (int i = 0; i < whole; i += LANES)
            sum += LANES_AT(v + i) * LANES_AT(x + i);
        double w = matrix_column(blocks, j)[j % blocks.rows] * (*head + add_lanes(sum));
        *head -= w;
        for (int i = 0; i < whole; i += LANES)
            LANES_AT(x + i) -= w * LANES_AT(v + i);
        store_part(x + whole, rows - whole, end - w * last);
    }
}

bool TUNED(householder_apply)(Matrix reflectors, Matrix blocks, Matrix top, Matrix body,
                              Arena *arena)
{
    if (body.columns == 1) {
        reflect_column(reflectors, blocks, top.rows > 0 ? top.data : NULL, body.data);
        return true;
    }
    Reflectors block;
    if (!reflectors_create(&block, body.rows, arena))
        return false;
    for (int first = 0; first < reflectors.columns; first += blocks.rows) {
        int width = min_int(blocks.rows, reflectors.columns - first);
        Matrix v = matrix_columns(reach_in_body(top, reflectors, first), first, width);
        copy_transposed(matrix_rows(matrix_columns(blocks, first, width), 0, width),
                        matrix_at(block.t[0], WIDTH, WIDTH));
        load_rows(v, block.by_rows);
        pack(&block, v, top.rows == 0);
        reflect(&block, reach_in_top(top, first, width), reach_in_body(top, body, first));
    }
    return true;
}
