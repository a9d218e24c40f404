/* A feature goes from its point to its row, or into its sum, without leaving the registers. */
#include "kernels/tuned/lanes.h"

typedef Lanes Vector;
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#define MINIMUM smaller_lanes
#include "formula/rational_tanh.h"

/* Some neurons that go together. Those past the last one add nothing. */
typedef struct {
    double bias[CHAINS], weight[MAX_DIMENSION][CHAINS], factor[MOST_FEATURE_TERMS][CHAINS];
    int first, count;
} Neurons;

INLINE void take_neurons(Neurons *neurons, const Features *features, int first)
{
    const Network *network = features->network;
    neurons->first = first;
    neurons->count = min_int(CHAINS, network->neurons - first);
    for (int c = 0; c < CHAINS; c++) {
        int j = first + min_int(c, neurons->count - 1);
        neurons->bias[c] = network->bias[j];
        for (int axis = 0; axis < network->dimension; axis++)
            neurons->weight[axis][c] = network->weight[axis][j];
        for (int term = 0; term < features->factors.columns; term++)
            neurons->factor[term][c] =
                c < neurons->count ? matrix_column(features->factors, term)[j] : 0;
    }
}

INLINE void activate(int dimension, const Neurons *neurons, double *const *offset, int first,
                     int count, Lanes *t)
{
    FOR_EACH_CHAIN (c)
        t[c] = ALL(neurons->bias[c]);
    for (int axis = 0; axis < dimension; axis++) {
        Lanes along = load_part(offset[axis] + first, count);
        FOR_EACH_CHAIN (c)
            t[c] += neurons->weight[axis][c] * along;
    }
    rational_tanh(t);
}

INLINE void differentiate(int order, const Lanes *t, Lanes *derivative)
{
    if (order == 0)
        FOR_EACH_CHAIN (c)
            derivative[c] = t[c];
    else
        FOR_EACH_CHAIN (c)
            derivative[c] = 1 - t[c] * t[c];
    if (order == 2)
        FOR_EACH_CHAIN (c)
            derivative[c] *= -2 * t[c];
    else if (order == 3)
        FOR_EACH_CHAIN (c)
            derivative[c] *= 6 * t[c] * t[c] - 2;
    else if (order == 4)
        FOR_EACH_CHAIN (c)
            derivative[c] *= t[c] * (16 - 24 * t[c] * t[c]);
}

/* The points from `first` on. With `coefficients` the terms are added up, and else the neurons. */
INLINE void take_points(int dimension, const Features *features, const Neurons *neurons,
                        const Matrix *coefficients, int first, int count, Matrix out)
{
    Lanes t[CHAINS], derivative[CHAINS] = {{0}}, row[CHAINS] = {{0}};
    activate(dimension, neurons, features->offset, first, count, t);
    for (int term = 0, order = -1; term < features->factors.columns; term++) {
        if (order != features->orders[term])
            differentiate(order = features->orders[term], t, derivative);
        if (coefficients) {
            Lanes coefficient = load_part(matrix_column(*coefficients, term) + first, count);
            FOR_EACH_CHAIN (c)
                row[c] += neurons->factor[term][c] * coefficient * derivative[c];
        } else {
            double *sums = matrix_column(out, term) + first;
            Lanes sum = {0};
            FOR_EACH_CHAIN (c)
                sum += neurons->factor[term][c] * derivative[c];
            store_part(sums, count, load_part(sums, count) + sum);
        }
    }
    FOR_EACH_CHAIN (c)
        if (coefficients && c < neurons->count)
            store_part(matrix_column(out, neurons->first + c) + first, count, row[c]);
}

INLINE void take_all(int dimension, const Features *features, const Matrix *coefficients,
                     Matrix out)
{
    for (int j = 0; j < features->network->neurons; j += CHAINS) {
        Neurons neurons;
        take_neurons(&neurons, features, j);
        int i = 0;
        for (; i + LANES <= out.rows; i += LANES)
            take_points(dimension, features, &neurons, coefficients, i, LANES, out);
        if (i < out.rows)
            take_points(dimension, features, &neurons, coefficients, i, out.rows - i, out);
    }
}

void TUNED(feature_rows)(Features features, Matrix coefficients, Matrix rows)
{
    if (features.network->dimension == 3)
        take_all(3, &features, &coefficients, rows);
    else
        take_all(2, &features, &coefficients, rows);
}

void TUNED(feature_sums)(Features features, Matrix sums)
{
    if (features.network->dimension == 3)
        take_all(3, &features, NULL, sums);
    else
        take_all(2, &features, NULL, sums);
}
