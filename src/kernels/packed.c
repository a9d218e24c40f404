#include "kernels/packed.h"

#include <string.h>

#include "kernels/tuned.h"

enum { PANEL = 8 };

/* Some columns from their diagonal block down. That block is halved, so that the panels and their
 * transposes add up to the matrix. */
static Matrix panel_at(double *data, int size, int first)
{
    return matrix_at(data, size - first, min_int(PANEL, size - first));
}

size_t packed_length(Packed a)
{
    if (a.packing == PACKED_WHOLE)
        return area(a.rows, a.columns);
    if (a.packing == PACKED_SINGLE)
        return (area(a.rows, a.columns) + SINGLE_PADDING + 1) / 2;
    size_t length = 0;
    for (int first = 0; first < a.rows; first += PANEL)
        length += area(a.rows - first, min_int(PANEL, a.rows - first));
    return length;
}

static void store_symmetric(Matrix from, double *data)
{
    for (int first = 0; first < from.rows; first += PANEL) {
        Matrix panel = panel_at(data, from.rows, first);
        matrix_copy(matrix_rows(matrix_columns(from, first, panel.columns), first, panel.rows),
                    panel);
        matrix_scale(0.5, matrix_rows(panel, 0, panel.columns));
        data += area(panel.rows, panel.columns);
    }
}

VECTORIZED static void store_single(Matrix from, float *entries)
{
    for (int j = 0; j < from.columns; j++, entries += from.rows)
        for (int i = 0; i < from.rows; i++)
            entries[i] = (float)matrix_column(from, j)[i];
    memset(entries, 0, SINGLE_PADDING * sizeof *entries);
}

void packed_store(Matrix from, Packed to)
{
    if (to.packing == PACKED_SYMMETRIC) {
        store_symmetric(from, to.data);
    } else if (to.packing == PACKED_SINGLE) {
        store_single(from, (void *)to.data);
    } else {
        Matrix whole = matrix_at(to.data, to.rows, to.columns);
        matrix_copy(from, whole);
        matrix_zero(matrix_columns(whole, from.columns, to.columns - from.columns));
    }
}

static void add_symmetric_product(double alpha, Packed a, const double *x, double *y)
{
    for (int first = 0; first < a.rows; first += PANEL) {
        Matrix panel = panel_at(a.data, a.rows, first);
        kernels(0)->matrix_vector_both(alpha, panel, x + first, y + first);
        a.data += area(panel.rows, panel.columns);
    }
}

void packed_multiply(double alpha, Packed a, Orientation orientation, Matrix b, double beta,
                     Matrix c)
{
    if (a.packing == PACKED_WHOLE) {
        matrix_multiply(alpha, matrix_at(a.data, a.rows, a.columns), orientation, b, beta, c);
        return;
    }
    matrix_scale(beta, c);
    for (int j = 0; j < c.columns && c.rows > 0; j++)
        if (a.packing == PACKED_SYMMETRIC)
            add_symmetric_product(alpha, a, matrix_column(b, j), matrix_column(c, j));
        else
            kernels(0)->single_vector(alpha, (const void *)a.data, a.rows, orientation,
                                      matrix_column(b, j), matrix_column(c, j));
}
