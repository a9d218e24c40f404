#include "kernels/features.h"

#include "formula/vector_math.h"

/* Values of tanh that are computed at once, and stay in the nearest caches until used. */
enum { ROW_TILE = 2048, COMBINE_POINTS = 128, COMBINE_NEURONS = 128 };

static inline double tanh_derivative(int order, double t)
{
    double s = 1 - t * t;
    switch (order) {
    case 0:
        return t;
    case 1:
        return s;
    case 2:
        return -2 * t * s;
    case 3:
        return s * (6 * t * t - 2);
    default:
        return s * t * (16 - 24 * t * t);
    }
}

static inline double weight_power(const Network *network, int neuron, Derivative derivative)
{
    double power = 1;
    for (int axis = 0; axis < network->dimension; axis++)
        for (int n = 0; n < derivative.along[axis]; n++)
            power *= network->weight[axis][neuron];
    return power;
}

/* tanh for all neurons of `network` at t.rows points of the patch, from `first` on. */
VECTORIZED static void activate(const Network *network, const Patch *patch, int first, Matrix t)
{
    for (int j = 0; j < network->neurons; j++) {
        double *restrict z = matrix_column(t, j);
        const double *x = patch->offset[0] + first, *y = patch->offset[1] + first;
        double bias = network->bias[j], wx = network->weight[0][j], wy = network->weight[1][j];
        for (int i = 0; i < t.rows; i++)
            z[i] = bias + wx * x[i] + wy * y[i];
        for (int axis = 2; axis < network->dimension; axis++)
            for (int i = 0; i < t.rows; i++)
                z[i] += network->weight[axis][j] * patch->offset[axis][first + i];
    }
    vector_tanh(area(t.rows, network->neurons), t.data, t.data);
}

__attribute__((always_inline)) static inline void add_term_of_order(int order, bool is_first,
                                                                    const double *powers,
                                                                    const double *coefficient,
                                                                    Matrix t, Matrix rows)
{
    for (int j = 0; j < t.columns; j++) {
        double *restrict row = matrix_column(rows, j);
        const double *tanh_values = matrix_column(t, j);
        double power = powers[j];
        for (int i = 0; is_first && i < t.rows; i++)
            row[i] = power * coefficient[i] * tanh_derivative(order, tanh_values[i]);
        for (int i = 0; !is_first && i < t.rows; i++)
            row[i] += power * coefficient[i] * tanh_derivative(order, tanh_values[i]);
    }
}

/* The switch stands outside the loops, so that each is compiled for one order. */
VECTORIZED static void add_term(int order, bool is_first, const double *powers,
                                const double *coefficient, Matrix t, Matrix rows)
{
    switch (order) {
    case 0:
        add_term_of_order(0, is_first, powers, coefficient, t, rows);
        break;
    case 1:
        add_term_of_order(1, is_first, powers, coefficient, t, rows);
        break;
    case 2:
        add_term_of_order(2, is_first, powers, coefficient, t, rows);
        break;
    case 3:
        add_term_of_order(3, is_first, powers, coefficient, t, rows);
        break;
    default:
        add_term_of_order(MAX_ORDER, is_first, powers, coefficient, t, rows);
    }
}

bool features_rows(const Network *network, const RowBlock *block, Matrix rows, Arena *arena)
{
    int points = block->patch->count, tile = max_int(1, ROW_TILE / points);
    Matrix t = matrix_new(arena, points, tile);
    double *powers = ARENA_DOUBLES(arena, (size_t)tile);
    if (!t.data || !powers)
        return false;
    for (int first = 0; first < network->neurons; first += tile) {
        Network part = network_part(network, first, min_int(tile, network->neurons - first));
        Matrix columns = matrix_columns(rows, first, part.neurons);
        t.columns = part.neurons;
        activate(&part, block->patch, 0, t);
        if (block->source->term_count == 0)
            matrix_zero(columns);
        for (int term = 0; term < block->source->term_count; term++) {
            Derivative derivative = block->source->derivative[term];
            for (int j = 0; j < part.neurons; j++)
                powers[j] = weight_power(&part, j, derivative);
            add_term(derivative_order(derivative), term == 0, powers,
                     block->coefficients + area(points, term), t, columns);
        }
    }
    return true;
}

__attribute__((always_inline)) static inline void
differentiate_to_order(int order, size_t count, const double *t, double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = tanh_derivative(order, t[i]);
}

VECTORIZED static void differentiate(int order, size_t count, const double *t, double *restrict out)
{
    if (order == 1)
        differentiate_to_order(1, count, t, out);
    else if (order == 2)
        differentiate_to_order(2, count, t, out);
    else
        differentiate_to_order(order, count, t, out);
}

/* The coefficients times each derivative's powers of the weights, side by side. */
static void weigh(const Network *network, const Derivative *derivatives, Matrix coefficients,
                  Matrix weighted)
{
    for (int column = 0; column < weighted.columns; column += coefficients.columns)
        for (int j = 0; j < network->neurons; j++) {
            double power = weight_power(network, j, derivatives[column / coefficients.columns]);
            for (int f = 0; f < coefficients.columns; f++)
                matrix_column(weighted, column + f)[j] = power * matrix_column(coefficients, f)[j];
        }
}

static void combine_tile(Matrix t, double *scratch, const Derivative *derivatives, int count,
                         Matrix weighted, Matrix results)
{
    int functions = weighted.columns / count;
    for (int d = 0; d < count; d++) {
        int order = derivative_order(derivatives[d]);
        if (order > 0 && (d == 0 || order != derivative_order(derivatives[d - 1])))
            differentiate(order, area(t.rows, t.columns), t.data, scratch);
        matrix_multiply(1, order > 0 ? matrix_at(scratch, t.rows, t.columns) : t, AS_IS,
                        matrix_columns(weighted, d * functions, functions), 1,
                        matrix_columns(results, d * functions, functions));
    }
}

bool features_combine(const Network *network, const Patch *patch, const Derivative *derivatives,
                      int derivative_count, Matrix coefficients, Matrix results, Arena *arena)
{
    double *tile = ARENA_DOUBLES(arena, area(COMBINE_POINTS, COMBINE_NEURONS));
    double *scratch = ARENA_DOUBLES(arena, area(COMBINE_POINTS, COMBINE_NEURONS));
    Matrix weighted = matrix_new(arena, network->neurons, results.columns);
    if (!tile || !scratch || !weighted.data)
        return false;
    weigh(network, derivatives, coefficients, weighted);
    matrix_zero(results);
    for (int point = 0; point < patch->count; point += COMBINE_POINTS)
        for (int neuron = 0; neuron < network->neurons; neuron += COMBINE_NEURONS) {
            Matrix t = matrix_at(tile, min_int(COMBINE_POINTS, patch->count - point),
                                 min_int(COMBINE_NEURONS, network->neurons - neuron));
            Network part = network_part(network, neuron, t.columns);
            activate(&part, patch, point, t);
            combine_tile(t, scratch, derivatives, derivative_count,
                         matrix_rows(weighted, neuron, t.columns),
                         matrix_rows(results, point, t.rows));
        }
    return true;
}

void features_at_point(const Network *network, const double *offset, const double *coefficients,
                       double *scratch, double *value_and_gradient)
{
    int dimension = network->dimension;
    for (int j = 0; j < network->neurons; j++) {
        scratch[j] = network->bias[j];
        for (int axis = 0; axis < dimension; axis++)
            scratch[j] += network->weight[axis][j] * offset[axis];
    }
    vector_tanh((size_t)network->neurons, scratch, scratch);
    double sums[1 + MAX_DIMENSION] = {0};
    for (int j = 0; j < network->neurons; j++) {
        double slope = coefficients[j] * tanh_derivative(1, scratch[j]);
        sums[0] += coefficients[j] * scratch[j];
        for (int axis = 0; axis < dimension; axis++)
            sums[1 + axis] += slope * network->weight[axis][j];
    }
    for (int i = 0; i <= dimension; i++)
        value_and_gradient[i] = sums[i];
}
