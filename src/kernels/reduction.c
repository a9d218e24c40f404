#include "kernels/reduction.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

int panel_width(int neurons)
{
    return neurons <= 512 ? neurons : neurons <= 4096 ? 256 : 512;
}

int reflector_block_rows(int width, int neurons)
{
    /* Wider blocks make faster GEMMs, but more work inside a block. */
    int best = neurons <= 256 ? 16 : neurons <= 512 ? 32 : neurons <= 2048 ? 64 : 128;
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

bool qr_factor(Matrix panel, Matrix blocks, Arena *arena)
{
    double *work = workspace(blocks, panel.columns, arena);
    if (work)
        LAPACKE_dgeqrt_work(LAPACK_COL_MAJOR, panel.rows, panel.columns, blocks.rows, panel.data,
                            panel.stride, blocks.data, blocks.stride, work);
    return work != NULL;
}

bool qr_apply(Matrix panel, Matrix blocks, Matrix columns, Arena *arena)
{
    double *work = workspace(blocks, columns.columns, arena);
    if (work && !matrix_is_empty(columns))
        LAPACKE_dgemqrt_work(LAPACK_COL_MAJOR, 'L', 'T', columns.rows, columns.columns,
                             panel.columns, blocks.rows, panel.data, panel.stride, blocks.data,
                             blocks.stride, columns.data, columns.stride, work);
    return work != NULL;
}

static Matrix outputs(Sweep sweep, Matrix rows)
{
    return matrix_rows(rows, sweep.conditions, rows.rows - sweep.conditions);
}

bool sweep_factor(Sweep sweep, Matrix diagonal, Arena *arena)
{
    double *work = workspace(sweep.blocks, diagonal.columns, arena);
    if (!work)
        return false;
    if (sweep.conditions > 0)
        LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, sweep.conditions, diagonal.columns, 0,
                            sweep.blocks.rows, diagonal.data, diagonal.stride, sweep.rows.data,
                            sweep.rows.stride, sweep.blocks.data, sweep.blocks.stride, work);
    matrix_divide_right(diagonal, outputs(sweep, sweep.rows));
    return true;
}

bool sweep_apply(Sweep sweep, Matrix top, Matrix rows, Arena *arena)
{
    double *work = workspace(sweep.blocks, top.columns, arena);
    if (!work)
        return false;
    if (sweep.conditions > 0 && top.columns > 0)
        LAPACKE_dtpmqrt_work(LAPACK_COL_MAJOR, 'L', 'T', sweep.conditions, top.columns, top.rows, 0,
                             sweep.blocks.rows, sweep.rows.data, sweep.rows.stride,
                             sweep.blocks.data, sweep.blocks.stride, top.data, top.stride,
                             rows.data, rows.stride, work);
    matrix_multiply(-1, outputs(sweep, sweep.rows), AS_IS, top, 1, outputs(sweep, rows));
    return true;
}
