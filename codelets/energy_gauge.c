#include "codelets/energy_gauge.h"

#include "codelets/energy_tables.h"
#include "kernels/tensor.h"

Gauge *gauge_create(const SpacePlan *plan, const Rule *rule, int dimension, Arena *arena)
{
    Gauge *gauge = ARENA_NEW(arena, Gauge, 1);
    double *squares = ARENA_NEW(arena, double, area(2, rule->count));
    if (!gauge || !squares)
        return NULL;
    *gauge = (Gauge){
        rule,
        dimension,
        {energy_face_degree(plan, dimension, false), energy_face_degree(plan, dimension, true)},
        .features = matrix_new(arena, rule_points(rule, dimension), plan->neurons),
        .roots = tensor_roots(rule, dimension, arena),
        .facet_roots = tensor_roots(rule, dimension - 1, arena),
        .slopes = line_slopes(rule, arena),
        .modes = line_moments(rule, 0, 1, rule->count, arena),
        .waves = line_waves(rule, squares, arena),
        .ends = {line_end(rule, 0, arena), line_end(rule, 1, arena)},
        .wave_squares = squares,
        .end_squares = squares + rule->count};
    gauge->slopes_back = matrix_transposed(gauge->slopes, arena);
    gauge->modes_back = matrix_transposed(gauge->modes, arena);
    if (!gauge->features.data || !gauge->roots || !gauge->facet_roots || !gauge->slopes_back.data ||
        !gauge->modes_back.data || !gauge->waves.data || !gauge->ends[0].data ||
        !gauge->ends[1].data || !sample_features(plan, rule, dimension, gauge->features, arena))
        return NULL;
    matrix_multiply(1, gauge->waves, AS_IS, matrix_at(gauge->ends[1].data, rule->count, 1), 0,
                    matrix_at(gauge->end_squares, rule->count, 1));
    for (int wave = 0; wave < rule->count; wave++)
        gauge->end_squares[wave] *= gauge->end_squares[wave];
    return gauge;
}

Matrix gauge_trace(const Gauge *gauge, int facet, Matrix samples, Arena *arena)
{
    return tensor_map(gauge->ends[facet % 2], rule_points(gauge->rule, facet / 2), samples, arena);
}

/* A facet's samples run fastest along the lower of its two axes. */
static bool is_swapped(const Chart *chart)
{
    return chart->dimension == 2 && chart->axis[1] < chart->axis[0];
}

static Matrix line_of(const Gauge *gauge, const Chart *chart, int t, Arena *arena)
{
    return chart->span[t] == 1 ? gauge->modes
                               : line_moments(gauge->rule, chart->start[chart->axis[t]],
                                              chart->span[t], gauge->rule->count, arena);
}

Matrix gauge_face_modes(const Gauge *gauge, const Chart *chart, Matrix samples, Arena *arena)
{
    int count = gauge->rule->count;
    for (int t = 0; t < chart->dimension; t++)
        samples = tensor_map(line_of(gauge, chart, t, arena), t == is_swapped(chart) ? 1 : count,
                             samples, arena);
    for (int cell = 0; samples.data && is_swapped(chart) && cell < samples.columns; cell++) {
        Matrix square = matrix_at(matrix_column(samples, cell), count, count);
        Matrix turned = matrix_transposed(square, arena);
        if (!turned.data)
            return turned;
        matrix_copy(turned, square);
    }
    return samples;
}

Matrix gauge_spread(const Gauge *gauge, const Chart *chart, Matrix moments, Arena *arena)
{
    int count = gauge->rule->count, strides[] = {1, 1};
    strides[!is_swapped(chart)] = count;
    Matrix modes = matrix_new(arena, rule_points(gauge->rule, chart->dimension), moments.columns);
    if (!modes.data || !moments.data)
        return (Matrix){0};
    matrix_zero(modes);
    for (int total = 0, moment = 0; moment < moments.rows && total < count; total++)
        for (int second = 0; second <= (chart->dimension == 2 ? total : 0); second++, moment++)
            for (int cell = 0; cell < moments.columns; cell++)
                matrix_column(modes, cell)[(total - second) * strides[0] + second * strides[1]] =
                    matrix_column(moments, cell)[moment];
    for (int t = 0; t < min_int(chart->dimension, COUNT_OF(strides)); t++)
        modes = tensor_map(chart->span[t] == 1
                               ? gauge->modes_back
                               : matrix_transposed(line_of(gauge, chart, t, arena), arena),
                           strides[t], modes, arena);
    return modes;
}

VECTORIZED void gauge_add_facet(const Gauge *gauge, int facet, double factor, Matrix on_facet,
                                Matrix samples)
{
    int count = gauge->rule->count, stride = rule_points(gauge->rule, facet / 2);
    const double *end = gauge->ends[facet % 2].data;
    for (int cell = 0; cell < samples.columns; cell++) {
        double *restrict to = matrix_column(samples, cell);
        const double *from = matrix_column(on_facet, cell);
        for (int line = 0; stride == 1 && line < on_facet.rows; line++, to += count)
            for (int node = 0; node < count; node++)
                to[node] += factor * from[line] * end[node];
        for (int line = 0; stride > 1 && line < on_facet.rows; line += stride)
            for (int node = 0; node < count; node++, to += stride)
                for (int i = 0; i < stride; i++)
                    to[i] += factor * end[node] * from[line + i];
    }
}
