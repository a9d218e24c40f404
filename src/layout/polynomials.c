#include "layout/polynomials.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "formula/interval.h"

/* Of the normal equations' diagonal; and the corrections that make up for it. */
static const double RIDGE = 1e-13;
enum { PASSES = 2 };
/* A column that is left with less of its length than this depends on the earlier ones. */
static const double DEPENDENT = 1e-5;

int polynomial_count(int degree, int dimension)
{
    int count = 1;
    for (int axis = 1; axis <= dimension; axis++)
        count = count * (degree + axis) / axis;
    return count;
}

const Degrees *degrees_up_to(int degree, int dimension, Arena *arena)
{
    Degrees *degrees = ARENA_NEW(arena, Degrees, polynomial_count(degree, dimension)),
            *next = degrees;
    for (int total = 0; degrees && total <= degree; total++)
        for (int z = 0; z <= (dimension == 3 ? total : 0); z++)
            for (int y = 0; y <= (dimension > 1 ? total - z : 0); y++)
                *next++ =
                    (Degrees){{(unsigned char)(total - y - z), (unsigned char)y, (unsigned char)z}};
    return degrees;
}

/* Column k is the orthonormal polynomial of degree k at column 1, which holds points of [-1, 1]. */
VECTORIZED static void recur(double *table, int points, int highest)
{
    double *x = table + points;
    for (int i = 0; i < points; i++) {
        table[i] = 1;
        x[i] *= sqrt(3);
    }
    for (int k = 2; k <= highest; k++) {
        double ahead = sqrt(4.0 * k * k - 1) / k;
        double behind = ahead * (k - 1) / sqrt(4.0 * (k - 1) * (k - 1) - 1);
        double *restrict next = table + area(k, points);
        const double *last = next - points, *before = last - points;
        for (int i = 0; i < points; i++)
            next[i] = ahead / sqrt(3) * x[i] * last[i] - behind * before[i];
    }
}

VECTORIZED static void multiply(int count, const double *a, const double *b, const double *c,
                                double *restrict product)
{
    for (int i = 0; i < count; i++)
        product[i] = a[i] * b[i] * c[i];
}

/* An axis maps the offset d to slope . d + shift. */
typedef struct {
    double slope[MAX_DIMENSION], shift;
} Coordinate;

/* A column for each degree up to `highest`, which is at least 1. */
static double *tabulate_axis(const Coordinate *coordinate, double *const *offset, int points,
                             int highest, Arena *arena)
{
    double *table = ARENA_DOUBLES(arena, area(points, highest + 1));
    if (!table)
        return NULL;
    double *x = table + points;
    for (int i = 0; i < points; i++)
        x[i] = coordinate->shift;
    for (int space = 0; space < MAX_DIMENSION && offset[space]; space++)
        cblas_daxpy(points, coordinate->slope[space], offset[space], 1, x, 1);
    recur(table, points, highest);
    return table;
}

static double *tabulate(const Coordinate *coordinates, int dimension, double *const *offset,
                        int points, const double *factors, const Degrees *degrees, int count,
                        Arena *arena)
{
    int highest = 1;
    for (int j = 0; j < count; j++)
        for (int axis = 0; axis < dimension; axis++)
            highest = max_int(highest, degrees[j].along[axis]);
    double *along[MAX_DIMENSION], *table = ARENA_DOUBLES(arena, area(points, count));
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        if (!table || !(along[axis] = tabulate_axis(&coordinates[axis], offset, points,
                                                    axis < dimension ? highest : 1, arena)))
            return NULL;
    for (int k = 0; factors && k <= (dimension == 3 ? highest : 0); k++)
        for (int i = 0; i < points; i++)
            along[2][area(k, points) + (size_t)i] *= factors[i];
    for (int j = 0; j < count; j++)
        multiply(points, along[0] + area(degrees[j].along[0], points),
                 along[1] + area(degrees[j].along[1], points),
                 along[2] + area(degrees[j].along[2], points), table + area(j, points));
    return table;
}

static Coordinate across_box(const OrientedBox *box, int dimension, int axis)
{
    Coordinate coordinate = {0};
    for (int space = 0; axis < dimension && space < dimension; space++)
        coordinate.slope[space] = 2 * box->axes[axis][space] / box->extent[axis];
    return coordinate;
}

double *polynomial_table(const OrientedBox *box, int dimension, double *const *offset, int points,
                         const double *factors, const Degrees *degrees, int count, Arena *arena)
{
    Coordinate coordinates[MAX_DIMENSION];
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        coordinates[axis] = across_box(box, dimension, axis);
    return tabulate(coordinates, dimension, offset, points, factors, degrees, count, arena);
}

/* Those along one axis times the measures. On a rim, their antiderivatives times its projection. */
static double *weigh_axis(const OrientedBox *box, int dimension, int axis, const Patch *patch,
                          int degree, Arena *arena)
{
    int points = patch->count;
    Coordinate coordinate = across_box(box, dimension, axis);
    const double *along = tabulate_axis(&coordinate, patch->offset, points, degree + 1, arena);
    double *table = ARENA_DOUBLES(arena, area(points, degree + 1));
    double *weights = ARENA_NEW(arena, double, points);
    if (!along || !table || !weights)
        return NULL;
    bool is_rim = patch->normal[0] != NULL;
    for (int space = 0; is_rim && space < dimension; space++)
        cblas_daxpy(points, box->axes[axis][space] * box->extent[axis] / 2, patch->normal[space], 1,
                    weights, 1);
    for (int i = 0; i < points; i++)
        weights[i] = patch->measure[i] * (is_rim ? weights[i] : 1);
    for (int k = 0; k <= degree; k++) {
        const double *own = along + area(k, points), *next = own + points;
        const double *last = k > 0 ? own - points : own;
        double up = 1 / sqrt((2.0 * k + 1) * (2 * k + 3));
        double down = k > 0 ? 1 / sqrt((2.0 * k + 1) * (2 * k - 1)) : 0;
        for (int i = 0; i < points; i++)
            table[area(k, points) + (size_t)i] =
                weights[i] * (is_rim ? up * next[i] - down * last[i] : own[i]);
    }
    return table;
}

bool polynomial_integrals_add(const OrientedBox *box, int dimension, const Patch *patch, int degree,
                              double *sums, Arena *arena)
{
    int last = dimension - 1, points = patch->count, count = polynomial_count(degree, last);
    const Degrees *fewer = degrees_up_to(degree, last, arena);
    const Degrees *degrees = degrees_up_to(degree, dimension, arena);
    const double *others =
        fewer ? polynomial_table(box, dimension, patch->offset, points, NULL, fewer, count, arena)
              : NULL;
    const double *weighted = weigh_axis(box, dimension, last, patch, degree, arena);
    double *products = ARENA_DOUBLES(arena, area(count, degree + 1));
    if (!degrees || !others || !weighted || !products)
        return false;
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, count, degree + 1, points, 1, others,
                points, weighted, points, 0, products, count);
    for (int j = 0; j < polynomial_count(degree, dimension); j++) {
        const unsigned char *along = degrees[j].along;
        int other = last == 1 ? along[0] : polynomial_count(along[0] + along[1] - 1, 2) + along[1];
        sums[j] += products[area(along[last], count) + (size_t)other];
    }
    return true;
}

/* From -1 to 1 over the patch's points. */
static Coordinate spanning(const Patch *patch, const double *axis)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < patch->count; i++) {
        double at = 0;
        for (int space = 0; space < MAX_DIMENSION && patch->offset[space]; space++)
            at += axis[space] * patch->offset[space][i];
        low = lesser(low, at);
        high = greater(high, at);
    }
    double scale = high > low ? 2 / (high - low) : 0;
    return (Coordinate){{scale * axis[0], scale * axis[1], scale * axis[2]},
                        -scale * (low + high) / 2};
}

double *orthonormal_table(const Patch *patch, int dimension, const Degrees *degrees, int count,
                          Arena *arena)
{
    int points = patch->count;
    Coordinate coordinates[MAX_DIMENSION] = {0};
    for (int axis = 0; axis < dimension; axis++)
        coordinates[axis] = spanning(patch, patch->axes[axis]);
    double *roots = ARENA_DOUBLES(arena, (size_t)points);
    double *common = ARENA_DOUBLES(arena, (size_t)count);
    for (int i = 0; roots && i < points; i++)
        roots[i] = sqrt(patch->weight[i]);
    double *table = roots && common ? tabulate(coordinates, dimension, patch->offset, points, roots,
                                               degrees, count, arena)
                                    : NULL;
    for (int j = 0; table && j < count; j++) {
        double *column = table + area(j, points), before = cblas_ddot(points, column, 1, column, 1);
        double square = before;
        /* A column that keeps much of its length is orthogonal after one pass. */
        for (int pass = 0; j > 0 && pass < PASSES && (pass == 0 || square < before / 16); pass++) {
            cblas_dgemv(CblasColMajor, CblasTrans, points, j, 1, table, points, column, 1, 0,
                        common, 1);
            cblas_dgemv(CblasColMajor, CblasNoTrans, points, j, -1, table, points, common, 1, 1,
                        column, 1);
            square = cblas_ddot(points, column, 1, column, 1);
        }
        cblas_dscal(points, square > DEPENDENT * DEPENDENT * before ? 1 / sqrt(square) : 0, column,
                    1);
    }
    return table;
}

bool fitter_create(Fitter *fitter, const double *table, int points, int count, Arena *arena)
{
    *fitter = (Fitter){table, points, count, ARENA_DOUBLES(arena, area(count, count))};
    double *gram = ARENA_NEW(arena, double, area(count, count)), largest = 0;
    if (!fitter->factor || !gram)
        return false;
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, count, points, 1, table, points, 0, gram,
                count);
    for (int j = 0; j < count; j++)
        largest = greater(largest, gram[area(j, count + 1)]);
    for (int attempt = 0; attempt < 8; attempt++) {
        memcpy(fitter->factor, gram, area(count, count) * sizeof *gram);
        for (int j = 0; j < count; j++)
            fitter->factor[area(j, count + 1)] += ldexp(RIDGE * largest, 6 * attempt);
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, fitter->factor, count) == 0)
            break;
    }
    return true;
}

/* Sets `step` to the coefficients whose moments are `step` less those of `values`, and adds their
 * polynomial to `values`. */
static void correct(const Fitter *fitter, int columns, double *step, double *values)
{
    int points = fitter->points;
    cblas_dgemv(CblasColMajor, CblasTrans, points, columns, -1, fitter->table, points, values, 1, 1,
                step, 1);
    LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', columns, 1, fitter->factor, fitter->count, step,
                        columns);
    cblas_dgemv(CblasColMajor, CblasNoTrans, points, columns, 1, fitter->table, points, step, 1, 1,
                values, 1);
}

bool fitter_match(const Fitter *fitter, int columns, const double *moments, double *values,
                  Arena *arena)
{
    double *step = ARENA_DOUBLES(arena, (size_t)columns);
    for (int pass = 0; step && pass < PASSES; pass++)
        correct(fitter, columns, memcpy(step, moments, (size_t)columns * sizeof *step), values);
    return step != NULL;
}

bool fitter_fit(const Fitter *fitter, int columns, double *values, double *coefficients,
                Arena *arena)
{
    double *step = ARENA_DOUBLES(arena, (size_t)columns);
    memset(coefficients, 0, (size_t)columns * sizeof *coefficients);
    for (int pass = 0; step && pass < PASSES; pass++) {
        correct(fitter, columns, memset(step, 0, (size_t)columns * sizeof *step), values);
        cblas_daxpy(columns, -1, step, 1, coefficients, 1);
    }
    return step != NULL;
}
