#include "kernels/features.h"

#include "base/vector_level.h"
#include "formula/vector_math.h"
#include "kernels/singular.h"
#include "kernels/tuned.h"
#include "kernels/vectors.h"

/* Values of tanh that are computed at once, and stay in the nearest caches until used. */
enum { COMBINE_POINTS = 128, COMBINE_NEURONS = 128 };

_Static_assert((int)MAX_TERMS <= (int)MOST_FEATURE_TERMS, "the kernel must take every row");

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

/* Multiplies each neuron's entry by the chain rule's factor for a derivative. */
VECTORIZED static void apply_chain_rule(const Network *network, Derivative derivative,
                                        double *restrict entries)
{
    for (int axis = 0; axis < network->dimension; axis++)
        for (int n = 0; n < derivative.along[axis]; n++)
            for (int j = 0; j < network->neurons; j++)
                entries[j] *= network->weight[axis][j];
}

/* tanh for all neurons of `network` at t.rows points of the patch, from `first` on. */
static AT_VECTOR_LEVEL(void, activate,
                       (const Network *network, const Patch *patch, int first, Matrix t),
                       (network, patch, first, t))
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

static Network tanh_part(const Network *network)
{
    return network_part(network, 0, network->neurons - network->singular_count);
}

static bool singular_rows(const Network *network, const RowBlock *block, Matrix rows, Arena *arena)
{
    Matrix terms = matrix_new(arena, rows.rows, block->source->term_count);
    for (int j = 0; j < rows.columns; j++) {
        if (!terms.data || !singular_derivatives(&network->singular[j], block->patch,
                                                 block->source->derivative, terms, arena))
            return false;
        for (int i = 0; i < rows.rows; i++) {
            double sum = 0;
            for (int term = 0; term < terms.columns; term++)
                sum += block->coefficients[area(rows.rows, term) + (size_t)i] *
                       matrix_column(terms, term)[i];
            matrix_column(rows, j)[i] = sum;
        }
    }
    return true;
}

bool features_rows(const Network *network, const RowBlock *block, int field, Matrix rows,
                   Arena *arena)
{
    int terms = block->source->term_count, orders[MAX_TERMS];
    Matrix powers = matrix_new(arena, network->neurons, terms);
    if (!powers.data)
        return false;
    for (int term = 0; term < terms; term++) {
        orders[term] = derivative_order(block->source->derivative[term]);
        for (int j = 0; j < powers.rows; j++)
            matrix_column(powers, term)[j] = block->source->derivative[term].field == field;
        apply_chain_rule(network, block->source->derivative[term], matrix_column(powers, term));
    }
    kernels(0)->feature_rows((Features){network, block->patch->offset, orders, powers},
                             matrix_at(block->coefficients, rows.rows, terms), rows);
    int singular = network->singular_count;
    return singular == 0 ||
           singular_rows(network, block, matrix_columns(rows, rows.columns - singular, singular),
                         arena);
}

__attribute__((always_inline)) static inline void
differentiate_to_order(int order, size_t count, const double *t, double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = tanh_derivative(order, t[i]);
}

static AT_VECTOR_LEVEL(void, differentiate,
                       (int order, size_t count, const double *t, double *restrict out),
                       (order, count, t, out))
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
        matrix_copy(matrix_rows(coefficients,
                                derivatives[column / coefficients.columns].field * network->neurons,
                                network->neurons),
                    matrix_columns(weighted, column, coefficients.columns));
    for (int column = 0; column < weighted.columns; column++)
        apply_chain_rule(network, derivatives[column / coefficients.columns],
                         matrix_column(weighted, column));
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

static bool combine_tanh(const Network *network, const Patch *patch, const Derivative *derivatives,
                         int derivative_count, Matrix coefficients, Matrix results, Arena *arena)
{
    Matrix weighted = matrix_new(arena, network->neurons, results.columns);
    if (!weighted.data)
        return false;
    weigh(network, derivatives, coefficients, weighted);
    matrix_zero(results);
    if (coefficients.columns == 1 && derivative_count <= MOST_FEATURE_TERMS) {
        int orders[MOST_FEATURE_TERMS];
        for (int d = 0; d < derivative_count; d++)
            orders[d] = derivative_order(derivatives[d]);
        kernels(0)->feature_sums((Features){network, patch->offset, orders, weighted}, results);
        return true;
    }
    double *tile = ARENA_DOUBLES(arena, area(COMBINE_POINTS, COMBINE_NEURONS));
    double *scratch = ARENA_DOUBLES(arena, area(COMBINE_POINTS, COMBINE_NEURONS));
    if (!tile || !scratch)
        return false;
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

bool features_combine(const Network *network, const Patch *patch, const Derivative *derivatives,
                      int derivative_count, Matrix coefficients, Matrix results, Arena *arena)
{
    Network smooth = tanh_part(network);
    if (!combine_tanh(&smooth, patch, derivatives, derivative_count, coefficients, results, arena))
        return false;
    for (int j = 0; j < network->singular_count; j++) {
        Matrix own = matrix_new(arena, patch->count, derivative_count);
        if (!own.data ||
            !singular_derivatives(&network->singular[j], patch, derivatives, own, arena))
            return false;
        for (int column = 0; column < results.columns; column++)
            vector_combine(
                (size_t)patch->count,
                matrix_column(coefficients, column % coefficients.columns)[smooth.neurons + j],
                matrix_column(own, column / coefficients.columns), 1,
                matrix_column(results, column));
    }
    return true;
}

void features_at_point(const Network *whole, const double *offset, const double *coefficients,
                       double *scratch, double *value_and_gradient)
{
    const Network smooth = tanh_part(whole), *network = &smooth;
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
    for (int j = 0; j < whole->singular_count; j++)
        singular_add_at_point(&whole->singular[j], coefficients[smooth.neurons + j], offset, sums);
    for (int i = 0; i <= dimension; i++)
        value_and_gradient[i] = sums[i];
}
