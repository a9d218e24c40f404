#include "codelets/opencl/reduction.h"

#include "kernels/reduction.h"

#include "kernels/tuned.h"

_Static_assert((int)DEVICE_TILE == HOUSEHOLDER_BLOCK, "a CPU and a device share their reflectors");

void steps_qr_add_ridge(Steps *steps, View panel, double ridge)
{
    steps_add(steps, (Step){KERNEL_ADD_RIDGE, 1, .c = panel, .alpha = ridge});
}

static void reflect(Steps *steps, int mode, View reflectors, View blocks, View top, View body)
{
    int strips = body.at.rows > 0 ? ceil_div(body.at.columns, DEVICE_TILE) : 0;
    steps_add(steps, (Step){KERNEL_REFLECT, strips, reflectors, blocks, body, top, .mode = mode});
}

/* A plain QR's `top` is its `body`. */
static void factor(Steps *steps, int mode, View top, View body, View blocks)
{
    int rows = body.at.rows, columns = body.at.columns;
    for (int first = 0; first < columns; first += DEVICE_TILE) {
        int width = min_int(DEVICE_TILE, columns - first), next = first + width;
        int reached = mode == REFLECTORS_PLAIN ? first : 0,
            below = mode == REFLECTORS_PLAIN ? next : 0;
        View upper = view_rows(top, first, width), lower = view_rows(body, reached, rows - reached);
        View t = view_columns(blocks, first, width);
        steps_add(steps,
                  (Step){KERNEL_MAKE_REFLECTORS, rows > 0, .b = t,
                         .c = view_columns(view_rows(body, below, rows - below), first, width),
                         .d = view_columns(upper, first, width), .mode = mode});
        reflect(steps, mode, view_columns(lower, first, width), t,
                view_columns(upper, next, columns - next),
                view_columns(lower, next, columns - next));
    }
}

void steps_qr_factor(Steps *steps, View panel, View blocks)
{
    factor(steps, REFLECTORS_PLAIN, panel, panel, blocks);
}

void steps_qr_apply(Steps *steps, View panel, View blocks, View columns)
{
    reflect(steps, REFLECTORS_PLAIN, panel, blocks, columns, columns);
}

static View conditions(SweepView sweep, View rows)
{
    return view_rows(rows, 0, sweep.conditions);
}

static View outputs(SweepView sweep, View rows)
{
    return view_rows(rows, sweep.conditions, rows.at.rows - sweep.conditions);
}

void steps_sweep_factor(Steps *steps, SweepView sweep, View diagonal)
{
    factor(steps, REFLECTORS_FOLDED, diagonal, conditions(sweep, sweep.rows), sweep.blocks);
    steps_divide_right(steps, diagonal, outputs(sweep, sweep.rows));
}

void steps_sweep_apply(Steps *steps, SweepView sweep, View top, View rows)
{
    reflect(steps, REFLECTORS_FOLDED, conditions(sweep, sweep.rows), sweep.blocks, top,
            conditions(sweep, rows));
    steps_multiply(steps, -1, outputs(sweep, sweep.rows), top, 1, outputs(sweep, rows));
}

void steps_neumann_from_dirichlet(Steps *steps, View gram, View flux, View map)
{
    View normal = steps_duplicate(steps, gram), upper = view_transposed(normal);
    steps_multiply(steps, 1, view_transposed(flux), flux, NEUMANN_MISFIT_WEIGHT, normal);
    steps_shift(steps, NEUMANN_SHIFT, view_diagonal(normal));
    steps_copy(steps, view_transposed(flux), map);
    steps_cholesky(steps, normal);
    steps_divide_right(steps, upper, view_transposed(map));
    steps_divide_left(steps, upper, map);
}
