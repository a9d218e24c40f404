#include "coarse/strips.h"

#include <cblas.h>

#include "kernels/cholesky.h"
#include "kernels/tuned.h"

Matrix strip_panel(const SharedFront *front, int strip, double *data)
{
    Range rows = front->strips[strip].rows;
    return matrix_at(data, range_size(rows), min_int(rows.end, front->pivots));
}

Matrix strip_contribution(const SharedFront *front, int strip, double *data)
{
    Range rows = front->strips[strip].rows;
    return matrix_at(data, range_size(rows), max_int(rows.end - front->pivots, 0));
}

Matrix parcel_matrix(const Parcel *parcel, double *data)
{
    return matrix_at(data, range_size(parcel->rows), parcel->rows.end);
}

void strip_add_parcel(const SharedFront *child, const Parcel *parcel, Matrix rows, Matrix panel,
                      Matrix contribution)
{
    const SharedFront *front = child->parent;
    const int *to = child->parent_rows;
    int top = front->strips[parcel->to].rows.first;
    for (int j = 0; j < rows.columns; j++) {
        const double *from = matrix_column(rows, j);
        double *column = to[j] < front->pivots ? matrix_column(panel, to[j])
                                               : matrix_column(contribution, to[j] - front->pivots);
        for (int i = max_int(j, parcel->rows.first); i < parcel->rows.end; i++)
            column[to[i] - top] += from[i - parcel->rows.first];
    }
}

static Matrix columns_in(Matrix a, Range columns)
{
    return matrix_columns(a, columns.first, range_size(columns));
}

/* c -= a D bᵀ, over some of the pivots. */
static void subtract_product(const SharedFront *front, Matrix a, Matrix b, Range pivots, Matrix c)
{
    int middle = min_int(max_int(front->fluxes, pivots.first), pivots.end);
    const Range parts[] = {{pivots.first, middle}, {middle, pivots.end}};
    for (int of_values = 0; of_values < 2; of_values++)
        if (range_size(parts[of_values]) > 0)
            kernels(0)->product(of_values ? -1 : 1,
                                (Operand){columns_in(a, parts[of_values]), AS_IS},
                                (Operand){columns_in(b, parts[of_values]), TRANSPOSED}, 1, c);
}

/* b = factor b l⁻¹, or with the transpose of the lower triangle l. */
static void divide_by_lower(double factor, Matrix l, Orientation orientation, Matrix b)
{
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower,
                orientation == TRANSPOSED ? CblasTrans : CblasNoTrans, CblasNonUnit, b.rows,
                b.columns, factor, l.data, l.stride, b.data, b.stride);
}

void strip_eliminate(const SharedFront *front, int strip, Matrix panel, int earlier,
                     Matrix earlier_panel)
{
    Range pivots = front->strips[earlier].rows;
    Matrix made = columns_in(panel, pivots);
    double sign = pivots.first < front->fluxes ? -1 : 1;
    subtract_product(front, panel, earlier_panel, (Range){0, pivots.first}, made);
    divide_by_lower(sign, columns_in(earlier_panel, pivots), TRANSPOSED, made);
    /* Not left to strip_finish, for which all later strips wait. */
    if (strip < front->pivot_strips)
        add_lower_square(-sign, made, columns_in(panel, front->strips[strip].rows));
}

double strip_eliminate_flops(const SharedFront *front, int strip, int earlier)
{
    Range pivots = front->strips[earlier].rows;
    double height = range_size(front->strips[strip].rows);
    return height * range_size(pivots) *
           (pivots.first + pivots.end + (strip < front->pivot_strips ? height : 0));
}

bool strip_finish(const SharedFront *front, int strip, Matrix panel)
{
    Range pivots = front->strips[strip].rows;
    Matrix diagonal = columns_in(panel, pivots);
    if (pivots.first < front->fluxes) {
        matrix_scale(-1, diagonal);
        for (int j = 0; j < diagonal.columns; j++)
            matrix_column(diagonal, j)[j] += 1;
    }
    for (const int *pin = front->pinned; pin < front->pinned + front->pin_count; pin++)
        if (range_holds(pivots, *pin))
            matrix_column(panel, *pin)[*pin - pivots.first] = 1;
    return cholesky_factor(diagonal);
}

void strip_contribute(const SharedFront *front, Matrix panel, int other, Matrix other_panel,
                      Matrix contribution)
{
    Range rows = front->strips[other].rows;
    subtract_product(front, panel, other_panel, (Range){0, front->pivots},
                     matrix_columns(contribution, rows.first - front->pivots, range_size(rows)));
}

void strip_invert(const SharedFront *front, int strip, const Matrix *panels, Matrix inverse)
{
    if (strip < front->pivot_strips) {
        matrix_zero(inverse);
        for (int i = 0; i < inverse.rows; i++)
            matrix_column(inverse, front->strips[strip].rows.first + i)[i] = 1;
    } else {
        matrix_copy(panels[strip], inverse);
        matrix_scale(-1, inverse);
    }
    for (int j = min_int(strip, front->pivot_strips - 1); j >= 0; j--) {
        Range pivots = front->strips[j].rows;
        Matrix made = columns_in(inverse, pivots);
        divide_by_lower(1, columns_in(panels[j], pivots), AS_IS, made);
        matrix_multiply(-1, made, AS_IS, matrix_columns(panels[j], 0, pivots.first), 1,
                        matrix_columns(inverse, 0, pivots.first));
    }
}

double strip_invert_flops(const SharedFront *front, int strip)
{
    Matrix panel = strip_panel(front, strip, NULL);
    return (double)panel.rows * panel.columns * panel.columns;
}
