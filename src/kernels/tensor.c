#include "kernels/tensor.h"

#include <lapacke.h>
#include <math.h>

#include "kernels/tuned.h"
#include "kernels/vectors.h"

static double root_weight(const Rule *rule, int node)
{
    return sqrt(rule->weight[node] / rule->count);
}

double *tensor_roots(const Rule *rule, int dimension, Arena *arena)
{
    int points = rule_points(rule, dimension);
    double *roots = ARENA_DOUBLES(arena, (size_t)points);
    for (int i = 0; roots && i < points; i++) {
        roots[i] = 1;
        for (int axis = 0, rest = i; axis < dimension; axis++, rest /= rule->count)
            roots[i] *= root_weight(rule, rest % rule->count);
    }
    return roots;
}

/* The polynomial that is 1 at one node and 0 at the others, without the factor of node `skipped`.
 */
static double lagrange(const Rule *rule, int node, int skipped, double t)
{
    double above = 1, below = 1;
    for (int other = 0; other < rule->count; other++) {
        above *= other == node || other == skipped ? 1 : t - rule->node[other];
        below *= other == node ? 1 : rule->node[node] - rule->node[other];
    }
    return above / below;
}

Matrix line_slopes(const Rule *rule, Arena *arena)
{
    Matrix map = matrix_new(arena, rule->count, rule->count);
    for (int i = 0; map.data && i < rule->count; i++) {
        double diagonal = 0;
        for (int j = 0; j < rule->count; j++) {
            double slope = i == j ? 0 : lagrange(rule, j, i, rule->node[i]);
            matrix_column(map, j)[i] = slope * root_weight(rule, i) / root_weight(rule, j);
            diagonal -= slope;
        }
        matrix_column(map, i)[i] = diagonal;
    }
    return map;
}

Matrix line_end(const Rule *rule, int end, Arena *arena)
{
    Matrix map = matrix_new(arena, 1, rule->count);
    for (int j = 0; map.data && j < rule->count; j++)
        map.data[j] = lagrange(rule, j, j, end) / root_weight(rule, j);
    return map;
}

/* The orthonormal Legendre polynomials on [0, 1], up to `count` of them. */
static void legendre_values(int count, double t, double *values)
{
    double before = 0, value = 1, x = 2 * t - 1;
    for (int n = 0; n < count; n++) {
        values[n] = sqrt(2 * n + 1) * value;
        double next = ((2 * n + 1) * x * value - n * before) / (n + 1);
        before = value;
        value = next;
    }
}

/* Column i has those at node i of the part, times the root of the node's weight. */
static Matrix legendre_samples(const Rule *rule, double start, double span, Arena *arena)
{
    Matrix table = matrix_new(arena, rule->count, rule->count);
    for (int i = 0; table.data && i < rule->count; i++) {
        legendre_values(rule->count, start + span * rule->node[i], matrix_column(table, i));
        matrix_scale(root_weight(rule, i), matrix_columns(table, i, 1));
    }
    return table;
}

Matrix line_moments(const Rule *rule, double start, double span, int count, Arena *arena)
{
    Matrix whole = legendre_samples(rule, 0, 1, arena);
    if (!whole.data || (start == 0 && span == 1))
        return whole.data ? matrix_rows(whole, 0, count) : whole;
    Matrix part = legendre_samples(rule, start, span, arena);
    Matrix to_part = matrix_new(arena, rule->count, rule->count);
    Matrix map = matrix_new(arena, count, rule->count);
    if (!part.data || !to_part.data || !map.data)
        return (Matrix){0};
    matrix_multiply(1, part, TRANSPOSED, whole, 0, to_part);
    matrix_multiply(1, matrix_rows(whole, 0, count), AS_IS, to_part, 0, map);
    return map;
}

Matrix line_waves(const Rule *rule, double *squares, Arena *arena)
{
    int n = rule->count;
    Matrix slopes = line_slopes(rule, arena), end = line_end(rule, 1, arena);
    Matrix waves = matrix_new(arena, n, n), map = matrix_new(arena, n, n);
    double *work = ARENA_DOUBLES(arena, area(3, n));
    if (!slopes.data || !end.data || !waves.data || !map.data || !work)
        return (Matrix){0};
    matrix_multiply(1, slopes, TRANSPOSED, slopes, 0, waves);
    LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', n, waves.data, n, squares, work, 3 * n);
    squares[0] = 0;
    for (int wave = 0; wave < n; wave++) {
        double sign = copysign(1, vector_dot((size_t)n, end.data, matrix_column(waves, wave)));
        for (int i = 0; i < n; i++)
            matrix_column(map, i)[wave] = sign * matrix_column(waves, wave)[i];
    }
    return map;
}

void tensor_apply(Matrix map, int stride, Matrix samples, Matrix results)
{
    int lines = samples.rows / (stride * map.columns);
    for (int column = 0; column < samples.columns; column++) {
        double *from = matrix_column(samples, column), *to = matrix_column(results, column);
        if (stride == 1)
            matrix_multiply(1, map, AS_IS, matrix_at(from, map.columns, lines), 0,
                            matrix_at(to, map.rows, lines));
        for (int line = 0; stride > 1 && line < lines; line++)
            kernels(0)->product(
                1,
                (Operand){matrix_at(from + area(line, stride * map.columns), stride, map.columns),
                          AS_IS},
                (Operand){map, TRANSPOSED}, 0,
                matrix_at(to + area(line, stride * map.rows), stride, map.rows));
    }
}

Matrix tensor_map(Matrix map, int stride, Matrix samples, Arena *arena)
{
    if (!map.data || !samples.data)
        return (Matrix){0};
    Matrix results = matrix_new(arena, samples.rows / map.columns * map.rows, samples.columns);
    if (results.data)
        tensor_apply(map, stride, samples, results);
    return results;
}
