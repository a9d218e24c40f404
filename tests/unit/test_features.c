#include "test_core_support.h"

#include "kernels/features.h"
#include "kernels/tuned.h"

/* By the rule that d/dz takes tanhᵏ to k (tanhᵏ⁻¹ - tanhᵏ⁺¹). */
static long double tanh_derivative(int order, long double t)
{
    long double polynomial[MAX_ORDER + 3] = {0, 1}, value = 0;
    for (int n = 0; n < order; n++) {
        long double below = 0;
        for (int k = 0; k <= MAX_ORDER + 1; k++) {
            long double own = k * polynomial[k];
            polynomial[k] = (k + 1) * polynomial[k + 1] - below;
            below = own;
        }
    }
    for (int k = MAX_ORDER + 1; k >= 0; k--)
        value = value * t + polynomial[k];
    return value;
}

/* A row for each point, and a column for each neuron. */
static Matrix plain_features(const Network *network, const Patch *patch, Derivative derivative)
{
    Matrix features = dense_zeros(patch->count, network->neurons);
    for (int j = 0; j < network->neurons; j++)
        for (int i = 0; i < patch->count; i++) {
            long double z = network->bias[j], chain = 1;
            int order = 0;
            for (int axis = 0; axis < network->dimension; axis++) {
                z += (long double)network->weight[axis][j] * patch->offset[axis][i];
                for (int n = 0; n < derivative.along[axis]; n++, order++)
                    chain *= network->weight[axis][j];
            }
            AT(features, i, j) = (double)(chain * tanh_derivative(order, tanhl(z)));
        }
    return features;
}

typedef struct {
    Network network;
    Patch patch;
    Operator terms;
} Sample;

static double *random_values(Random *random, int count, double range)
{
    return dense_scaled(range, dense_random(random, count, 1)).data;
}

/* The last trials have more points or neurons than fit in one tile. */
enum { TRIALS = 60 };
static const int LARGE_SIZES[][2] = {{129, 5}, {3, 257}, {131, 130}, {2051, 2}, {1, 2051}};

static Sample random_sample(Random *random, int trial)
{
    int large = TRIALS - 1 - trial, dimension = 2 + trial % 2;
    bool is_large = large < (int)COUNT_OF(LARGE_SIZES);
    int points = is_large ? LARGE_SIZES[large][0] : random_int(random, 1, 37);
    int neurons = is_large ? LARGE_SIZES[large][1] : random_int(random, 1, 37);
    Sample sample = {.network = {dimension, neurons, .bias = random_values(random, neurons, 3)},
                     .patch.count = points,
                     .terms.term_count = random_int(random, 1, is_large ? 3 : 6)};
    for (int axis = 0; axis < dimension; axis++) {
        sample.network.weight[axis] = random_values(random, neurons, 1.5);
        sample.patch.offset[axis] = random_values(random, points, 1);
    }
    for (int term = 0; term < sample.terms.term_count; term++)
        for (int order = random_int(random, 0, MAX_ORDER); order > 0; order--)
            sample.terms.derivative[term].along[random_int(random, 0, dimension - 1)]++;
    return sample;
}

static void rows_match_closed_forms(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample = random_sample(&random, trial);
        int points = sample.patch.count, neurons = sample.network.neurons;
        Matrix coefficients = dense_copy(dense_random(&random, points, sample.terms.term_count));
        Matrix expected = dense_zeros(points, neurons);
        for (int term = 0; term < coefficients.columns; term++) {
            Matrix features =
                plain_features(&sample.network, &sample.patch, sample.terms.derivative[term]);
            for (int j = 0; j < neurons; j++)
                for (int i = 0; i < points; i++)
                    AT(expected, i, j) += AT(coefficients, i, term) * AT(features, i, j);
        }
        RowBlock block = {
            .source = &sample.terms, .patch = &sample.patch, .coefficients = coefficients.data};
        Matrix rows = dense_blank(&random, points, neurons);
        assert_true(features_rows(&sample.network, &block, 0, rows, &test_arena));
        assert_dense_close(rows, expected, 2e-13, "the rows");
        assert_margins_untouched(rows);
        arena_reset(&test_arena);
    }
}

static void combinations_match_closed_forms(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample = random_sample(&random, trial);
        int functions = random_int(&random, 1, 5), count = sample.terms.term_count;
        Matrix coefficients = dense_random(&random, sample.network.neurons, functions);
        Matrix results = dense_blank(&random, sample.patch.count, count * functions);
        assert_true(features_combine(&sample.network, &sample.patch, sample.terms.derivative, count,
                                     coefficients, results, &test_arena));
        for (int d = 0; d < count; d++) {
            Matrix features =
                plain_features(&sample.network, &sample.patch, sample.terms.derivative[d]);
            assert_dense_close(matrix_columns(results, d * functions, functions),
                               dense_product(features, coefficients), 2e-12, "a derivative");
        }
        assert_margins_untouched(results);
        arena_reset(&test_arena);
    }
}

/* With all factors 1, the rows of one term are its features, and its sum is that of a row. */
static void each_instruction_set_gives_rows_and_sums(void **state)
{
    (void)state;
    for (int rank = 0; kernels(rank); rank++) {
        Random random = random_start(4, 0);
        for (int trial = 0; trial < TRIALS / 2; trial++) {
            Sample sample = random_sample(&random, trial);
            int points = sample.patch.count, neurons = sample.network.neurons;
            int order = trial % (MAX_ORDER + 1);
            Matrix ones = dense_zeros(max_int(points, neurons), 1);
            for (int i = 0; i < ones.rows; i++)
                ones.data[i] = 1;
            /* So that the chain rule adds no factor along x. */
            sample.network.weight[0] = ones.data;
            Matrix expected = plain_features(&sample.network, &sample.patch,
                                             (Derivative){.along = {(unsigned char)order}});
            Features features = {&sample.network, sample.patch.offset, &order,
                                 matrix_rows(ones, 0, neurons)};
            Matrix rows = dense_blank(&random, points, neurons), sums = dense_zeros(points, 1);
            kernels(rank)->feature_rows(features, matrix_rows(ones, 0, points), rows);
            kernels(rank)->feature_sums(features, sums);
            assert_dense_close(rows, expected, 2e-14, "the rows");
            assert_dense_close(sums, dense_product(expected, features.factors), 2e-13, "the sums");
            assert_margins_untouched(rows);
            arena_reset(&test_arena);
        }
    }
}

static void value_and_gradient_at_a_point_match_closed_forms(void **state)
{
    (void)state;
    static const Derivative wanted[] = {
        {.along = {0}}, {.along = {1, 0, 0}}, {.along = {0, 1, 0}}, {.along = {0, 0, 1}}};
    Random random = random_start(3, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample = random_sample(&random, trial);
        const Network *network = &sample.network;
        sample.patch.count = 1;
        double offset[MAX_DIMENSION];
        for (int axis = 0; axis < network->dimension; axis++)
            offset[axis] = sample.patch.offset[axis][0];
        Matrix coefficients = dense_random(&random, network->neurons, 1);
        Matrix results = dense_blank(&random, 1 + network->dimension, 1);
        features_at_point(network, offset, coefficients.data, TEST_NEW(double, network->neurons),
                          results.data);
        for (int d = 0; d < results.rows; d++)
            assert_dense_close(
                matrix_rows(results, d, 1),
                dense_product(plain_features(network, &sample.patch, wanted[d]), coefficients),
                2e-13, "the value or the gradient");
        assert_margins_untouched(results);
        arena_reset(&test_arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_match_closed_forms),
        cmocka_unit_test(combinations_match_closed_forms),
        cmocka_unit_test(each_instruction_set_gives_rows_and_sums),
        cmocka_unit_test(value_and_gradient_at_a_point_match_closed_forms),
    };
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
