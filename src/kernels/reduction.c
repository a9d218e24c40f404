#include "kernels/reduction.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

#include "kernels/cholesky.h"
#include "kernels/tuned.h"

int panel_width(int neurons, int classes)
{
    /* Narrow panels cost more packing, and serve only to keep the workers busy. */
    enum { NARROW = 256, WIDE = 512, ENOUGH_CLASSES = 16 };
    if (neurons <= WIDE)
        return neurons;
    return neurons <= 4096 && classes < ENOUGH_CLASSES ? NARROW : WIDE;
}

int reflector_block_rows(int width, int neurons)
{
    /* Wider blocks make faster GEMMs, but more work inside a block. */
    int best = neurons <= 2048 ? HOUSEHOLDER_BLOCK : 128;
    return min_int(best, width);
}

static double *workspace(Matrix blocks, int columns, Arena *arena)
{
    return ARENA_DOUBLES(arena, area(blocks.rows, columns));
}

void qr_add_ridge(Matrix panel, double ridge)
{
    double longest = 0;
    for (int j = 0; j < panel.columns; j++)
        longest = fmax(longest, cblas_dnrm2(panel.rows, matrix_column(panel, j), 1));
    for (int j = 0; j < panel.columns; j++)
        matrix_column(panel, j)[panel.rows - panel.columns + j] = ridge * longest;
}

static bool is_small(Matrix blocks)
{
    return blocks.rows <= HOUSEHOLDER_BLOCK;
}

bool qr_factor(Matrix panel, Matrix blocks, Arena *arena)
{
    if (is_small(blocks))
        return kernels(0)->householder_factor((Matrix){0}, panel, blocks, arena);
    double *work = workspace(blocks, panel.columns, arena);
    if (work)
        LAPACKE_dgeqrt_work(LAPACK_COL_MAJOR, panel.rows, panel.columns, blocks.rows, panel.data,
                            panel.stride, blocks.data, blocks.stride, work);
    return work != NULL;
}

bool qr_apply(Matrix panel, Matrix blocks, Matrix columns, Arena *arena)
{
    if (is_small(blocks))
        return kernels(0)->householder_apply(panel, blocks, (Matrix){0}, columns, arena);
    double *work = workspace(blocks, columns.columns, arena);
    if (work && !matrix_is_empty(columns))
        LAPACKE_dgemqrt_work(LAPACK_COL_MAJOR, 'L', 'T', columns.rows, columns.columns,
                             panel.columns, blocks.rows, panel.data, panel.stride, blocks.data,
                             blocks.stride, columns.data, columns.stride, work);
    return work != NULL;
}

/* The QR of a triangle with `rows` under it, and its application. */
static bool fold_factor(Matrix triangle, Matrix rows, Matrix blocks, Arena *arena)
{
    if (is_small(blocks))
        return kernels(0)->householder_factor(triangle, rows, blocks, arena);
    double *work = workspace(blocks, rows.columns, arena);
    if (work)
        LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, rows.rows, rows.columns, 0, blocks.rows,
                            triangle.data, triangle.stride, rows.data, rows.stride, blocks.data,
                            blocks.stride, work);
    return work != NULL;
}

static bool fold_apply(Matrix reflectors, Matrix blocks, Matrix top, Matrix rows, Arena *arena)
{
    if (is_small(blocks))
        return kernels(0)->householder_apply(reflectors, blocks, top, rows, arena);
    double *work = workspace(blocks, top.columns, arena);
    if (work)
        LAPACKE_dtpmqrt_work(LAPACK_COL_MAJOR, 'L', 'T', rows.rows, top.columns, top.rows, 0,
                             blocks.rows, reflectors.data, reflectors.stride, blocks.data,
                             blocks.stride, top.data, top.stride, rows.data, rows.stride, work);
    return work != NULL;
}

static Matrix conditions(Sweep sweep, Matrix rows)
{
    return matrix_rows(rows, 0, sweep.conditions);
}

static Matrix outputs(Sweep sweep, Matrix rows)
{
    return matrix_rows(rows, sweep.conditions, rows.rows - sweep.conditions);
}

bool sweep_factor(Sweep sweep, Matrix diagonal, Arena *arena)
{
    if (sweep.conditions > 0 &&
        !fold_factor(diagonal, conditions(sweep, sweep.rows), sweep.blocks, arena))
        return false;
    matrix_divide_right(diagonal, outputs(sweep, sweep.rows));
    return true;
}

bool sweep_apply(Sweep sweep, Matrix top, Matrix rows, Arena *arena)
{
    if (sweep.conditions > 0 && top.columns > 0 &&
        !fold_apply(conditions(sweep, sweep.rows), sweep.blocks, top, conditions(sweep, rows),
                    arena))
        return false;
    matrix_multiply(-1, outputs(sweep, sweep.rows), AS_IS, top, 1, outputs(sweep, rows));
    return true;
}

bool neumann_from_dirichlet(Matrix gram, Matrix flux, Matrix map, Arena *arena)
{
    int size = gram.rows;
    Matrix stack = matrix_new(arena, 3 * size, size);
    if (!stack.data)
        return false;
    if (size == 0)
        return true;
    /* The factorization leaves L⁻ᵀ in place of the identity, and flux L⁻ᵀ in that of the flux. */
    Matrix normal = matrix_rows(stack, 0, size), divided = matrix_rows(stack, size, size);
    Matrix inverse = matrix_rows(stack, 2 * size, size);
    matrix_copy(gram, normal);
    matrix_multiply(1, flux, TRANSPOSED, flux, NEUMANN_MISFIT_WEIGHT, normal);
    matrix_copy(flux, divided);
    matrix_zero(inverse);
    for (int j = 0; j < size; j++) {
        matrix_column(normal, j)[j] += NEUMANN_SHIFT * (1 + matrix_column(normal, j)[j]);
        matrix_column(inverse, j)[j] = 1;
    }
    bool is_definite = cholesky_factor(stack);
    kernels(0)->product(1, (Operand){inverse, AS_IS}, (Operand){divided, TRANSPOSED}, 0, map);
    if (!is_definite)
        map.data[0] = NAN;
    return true;
}
