#include "codelets/opencl/dense.h"

static void set_entries(Steps *steps, Step step)
{
    step.kernel = KERNEL_SET_ENTRIES;
    step.groups = ceil_div(step.c.at.rows, DEVICE_LANES) * ceil_div(step.c.at.columns, DEVICE_TILE);
    steps_add(steps, step);
}

void steps_fill(Steps *steps, double value, View a)
{
    set_entries(steps, (Step){.c = a, .alpha = value, .mode = ENTRIES_AFFINE});
}

void steps_shift(Steps *steps, double shift, View a)
{
    set_entries(steps, (Step){.c = a, .alpha = shift, .beta = 1 + shift, .mode = ENTRIES_AFFINE});
}

void steps_copy(Steps *steps, View from, View to)
{
    to = view_columns(view_rows(to, 0, from.at.rows), 0, from.at.columns);
    set_entries(steps, (Step){.a = from, .c = to, .mode = ENTRIES_COPY});
}

View steps_duplicate(Steps *steps, View a)
{
    View copy = steps_matrix(steps, a.at.rows, a.at.columns);
    steps_copy(steps, a, copy);
    return copy;
}

void steps_scale_rows(Steps *steps, View scales, View a)
{
    set_entries(steps,
                (Step){.a = view_repeated(scales, a.at.columns), .c = a, .mode = ENTRIES_TIMES});
}

void steps_check_finite(Steps *steps, View a)
{
    View row = view_transposed(view_repeated(steps_alarm(steps), a.at.rows));
    set_entries(steps,
                (Step){.a = a, .c = view_repeated(row, a.at.columns), .mode = ENTRIES_CHECK});
}

void steps_multiply(Steps *steps, double alpha, View a, View b, double beta, View c)
{
    int tiles = ceil_div(c.at.rows, DEVICE_TILE) * ceil_div(c.at.columns, DEVICE_TILE);
    steps_add(steps, (Step){KERNEL_ADD_PRODUCT, tiles, a, b, c, .alpha = alpha, .beta = beta});
}

/* b = r⁻ᵀ b */
static void substitute_forward(Steps *steps, View r, View b)
{
    int strips = b.at.rows > 0 ? ceil_div(b.at.columns, DEVICE_TILE) : 0;
    steps_add(steps, (Step){KERNEL_DIVIDE, strips, .a = r, .c = b});
}

/* With its rows and columns in the opposite order, an upper triangle is a lower one. */
void steps_divide_left(Steps *steps, View r, View b)
{
    substitute_forward(steps, view_reversed(view_transposed(view_reversed(r))), view_reversed(b));
}

void steps_divide_right(Steps *steps, View r, View b)
{
    substitute_forward(steps, r, view_transposed(b));
}

void steps_cholesky(Steps *steps, View a)
{
    /* One work-group factors each band, and many bring it up to date. */
    enum { BAND = 2 * DEVICE_TILE };
    int size = a.at.rows;
    for (int first = 0; first < size; first += BAND) {
        int width = min_int(BAND, size - first);
        View below = view_rows(a, first, size - first);
        View done = view_columns(below, 0, first), band = view_columns(below, first, width);
        if (first > 0)
            steps_multiply(steps, -1, done, view_transposed(view_rows(done, 0, width)), 1, band);
        steps_add(steps, (Step){KERNEL_CHOLESKY, 1, .c = band});
    }
}
