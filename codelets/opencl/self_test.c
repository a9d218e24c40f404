/* Small cases whose sizes end in the middle of a tile or a work-group. */
#include "codelets/opencl/kernels.h"

#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "codelets/opencl/reduction.h"
#include "kernels/reduction.h"
#include "kernels/vectors.h"

enum { DIMENSION = 2, NEURONS = 70, POINTS = 37 };

/* Of the largest result: some roundings, and far below what a relaxed division would lose. */
static const double TOLERANCE = 1e-14;
/* Those of a factorization add up. */
static const double FACTOR_TOLERANCE = 1e-12;

typedef struct {
    Device *device;
    Error *error;
    Arena arena;
    Random random;
} Trial;

/* NULL if there is no memory. */
static double *draw(Trial *trial, size_t count)
{
    double *numbers = ARENA_DOUBLES(&trial->arena, count);
    for (size_t i = 0; numbers && i < count; i++)
        numbers[i] = random_uniform(&trial->random, -1.5, 1.5);
    return numbers;
}

static cl_mem copy_in(Trial *trial, const double *numbers, size_t count)
{
    return device_array(trial->device, numbers, count * sizeof *numbers);
}

static bool agrees(Trial *trial, const char *what, cl_mem array, Matrix expected, double tolerance)
{
    size_t count = area(expected.rows, expected.columns);
    double *found = ARENA_NEW(&trial->arena, double, count), largest = 0;
    if (!found)
        return false;
    device_read(trial->device, array, 0, count, found);
    if (!device_finish(trial->device, trial->error))
        return false;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(expected.data[i]));
    for (size_t i = 0; i < count; i++)
        if (!(fabs(found[i] - expected.data[i]) <= tolerance * largest))
            return RAISE(trial->error, DDELM_FAILURE,
                         "it fails the self-test (its %s differ from the CPU's)", what);
    return true;
}

static bool test_rows(Trial *trial, const Network *network)
{
    static const Operator all_orders = {
        .term_count = 5, .derivative = {{{0, 0}}, {{1, 0}}, {{0, 2}}, {{2, 1}}, {{1, 3}}}};
    Patch patch = {POINTS, .offset = {draw(trial, POINTS), draw(trial, POINTS)}};
    RowBlock block = {.source = &all_orders,
                      .patch = &patch,
                      .coefficients = draw(trial, area(POINTS, all_orders.term_count))};
    Matrix expected = matrix_new(&trial->arena, POINTS, NEURONS);
    if (!patch.offset[0] || !patch.offset[1] || !block.coefficients || !expected.data ||
        !features_rows(network, &block, 0, expected, &trial->arena))
        return false;
    Steps steps = {trial->device, .arena = &trial->arena};
    View uploaded,
        rows = view_of(copy_in(trial, NULL, area(POINTS, NEURONS)), expected.data, expected);
    return steps_network(&steps, network, &uploaded, &trial->arena) &&
           steps_feature_rows(&steps, network, uploaded, &block, rows, &trial->arena) &&
           steps_run(&steps) && agrees(trial, "features", rows.memory, expected, TOLERANCE);
}

static bool test_sums(Trial *trial, const Network *network)
{
    double *offsets = draw(trial, area(DIMENSION, POINTS)), *coefficients = draw(trial, NEURONS);
    Matrix expected = matrix_new(&trial->arena, 1 + DIMENSION, POINTS);
    if (!offsets || !coefficients || !expected.data)
        return false;
    double scratch[NEURONS], packed[(1 + DIMENSION) * NEURONS];
    for (int point = 0; point < POINTS; point++)
        features_at_point(network, offsets + area(DIMENSION, point), coefficients, scratch,
                          matrix_column(expected, point));
    network_pack(network, packed);
    FeatureSums sums = {.dimension = DIMENSION,
                        .neurons = NEURONS,
                        .network_count = 1,
                        .point_count = POINTS,
                        .networks = packed,
                        .points = (DevicePoint[POINTS]){{0}},
                        .offsets = copy_in(trial, offsets, area(DIMENSION, POINTS)),
                        .coefficients = copy_in(trial, coefficients, NEURONS),
                        .results = copy_in(trial, NULL, area(1 + DIMENSION, POINTS))};
    device_feature_sums(trial->device, &sums);
    return agrees(trial, "sums of features", sums.results, expected, TOLERANCE);
}

/* Random numbers on the host and on the device, in which both do the same to the same matrices. */
typedef struct {
    Matrix all;
    cl_mem memory;
    int used; /* columns */
} Twins;

static Matrix take(Twins *twins, int rows, int columns)
{
    twins->used += columns;
    return matrix_rows(matrix_columns(twins->all, twins->used - columns, columns), 0, rows);
}

static View twin(const Twins *twins, Matrix a)
{
    return view_of(twins->memory, twins->all.data, a);
}

/* All that a class goes through, with the stored reflectors compared too. */
static bool test_reduction(Trial *trial)
{
    enum { ROWS = 120, WIDTH = 37, LATER = 19, CONDITIONS = 67, SWEEP_ROWS = 85, WIDE_BLOCK = 32 };
    enum { COLUMNS = 9 * WIDTH + 3 * LATER };
    const double ridge = 0.1;
    Twins t = {.all = matrix_at(draw(trial, area(ROWS, COLUMNS)), ROWS, COLUMNS)};
    if (!t.all.data)
        return false;
    Matrix panel = take(&t, ROWS, WIDTH), blocks = take(&t, DEVICE_TILE, WIDTH);
    Matrix later = take(&t, ROWS, LATER), later_rows = take(&t, SWEEP_ROWS, LATER);
    Matrix rows = take(&t, SWEEP_ROWS, WIDTH);
    Sweep sweep = {rows, CONDITIONS, take(&t, DEVICE_TILE, WIDTH)};
    Matrix wide = take(&t, ROWS, WIDTH), wide_blocks = take(&t, WIDE_BLOCK, WIDTH);
    Matrix beside_wide = take(&t, ROWS, LATER), tall = take(&t, ROWS, WIDTH);
    Matrix gram = take(&t, WIDTH, WIDTH), map = take(&t, WIDTH, WIDTH);
    Matrix r = matrix_rows(panel, 0, WIDTH), top = matrix_rows(later, 0, WIDTH);
    Matrix flux = matrix_rows(tall, 0, WIDTH);
    Arena *arena = &trial->arena;
    matrix_multiply(1.0 / ROWS, tall, TRANSPOSED, tall, 0, gram);
    if (!qr_factor(wide, wide_blocks, arena))
        return false;
    t.memory = copy_in(trial, t.all.data, area(ROWS, COLUMNS));

    qr_add_ridge(panel, ridge);
    if (!qr_factor(panel, blocks, arena) || !qr_apply(panel, blocks, later, arena) ||
        !sweep_factor(sweep, r, arena) || !sweep_apply(sweep, top, later_rows, arena) ||
        !qr_apply(wide, wide_blocks, beside_wide, arena) ||
        !neumann_from_dirichlet(gram, flux, map, arena))
        return false;
    matrix_divide_left(r, top);

    Steps steps = {trial->device, .arena = arena};
    SweepView swept = {twin(&t, rows), CONDITIONS, twin(&t, sweep.blocks)};
    steps_qr_add_ridge(&steps, twin(&t, panel), ridge);
    steps_qr_factor(&steps, twin(&t, panel), twin(&t, blocks));
    steps_qr_apply(&steps, twin(&t, panel), twin(&t, blocks), twin(&t, later));
    steps_sweep_factor(&steps, swept, twin(&t, r));
    steps_sweep_apply(&steps, swept, twin(&t, top), twin(&t, later_rows));
    steps_divide_left(&steps, twin(&t, r), twin(&t, top));
    steps_start_chain(&steps);
    steps_neumann_from_dirichlet(&steps, twin(&t, gram), twin(&t, flux), twin(&t, map));
    steps_start_chain(&steps);
    steps_qr_apply(&steps, twin(&t, wide), twin(&t, wide_blocks), twin(&t, beside_wide));
    return steps_run(&steps) && agrees(trial, "factorizations", t.memory, t.all, FACTOR_TOLERANCE);
}

/* A compiler that assumes finite numbers would let an overflow pass. */
static bool test_alarm(Trial *trial, double number)
{
    Steps steps = {trial->device, .arena = &trial->arena};
    steps_check_finite(&steps, steps_input(&steps, matrix_at((double[]){1, 2, 3, number}, 2, 2)));
    if (!steps_run(&steps))
        return false;
    bool is_right = steps_raised_alarm(&steps) != (bool)isfinite(number);
    return device_finish(trial->device, trial->error) &&
           (is_right ||
            RAISE(trial->error, DDELM_FAILURE,
                  "it fails the self-test (it cannot tell whether %g is finite)", number));
}

/* One matrix as it is and then transposed, times a sum of all the sources that a kernel takes. */
static bool test_products(Trial *trial)
{
    enum { ROWS = 21, COLUMNS = 18, LENGTH = ROWS * COLUMNS };
    double *a = draw(trial, area(ROWS, ROWS)), *y = draw(trial, area(2, LENGTH)), x[LENGTH];
    if (!a || !y)
        return false;
    Multiplication m = {.alpha = 0.7, .beta = -0.3, .length = LENGTH};
    m.a = copy_in(trial, a, area(ROWS, ROWS));
    m.y = copy_in(trial, y, area(2, LENGTH));
    const double *sources[GATHER_SOURCES];
    Segment segments[GATHER_SOURCES];
    for (int s = 0; s < GATHER_SOURCES; s++) {
        sources[s] = draw(trial, LENGTH);
        if (!sources[s])
            return false;
        m.sources[s] = copy_in(trial, sources[s], LENGTH);
        segments[s] = (Segment){s, .from = s, .to = ROWS * s, .length = 3 * ROWS};
    }
    Gather gather = {LENGTH, GATHER_SOURCES, NULL, GATHER_SOURCES, segments};
    vector_gather(&gather, sources, x);

    DeviceProduct products[2];
    for (int p = 0; p < 2; p++) {
        products[p] = (DeviceProduct){.y = (Offset)p * LENGTH, ROWS, COLUMNS, ROWS, p, ROWS, ROWS};
        matrix_multiply(m.alpha, matrix_at(a, ROWS, ROWS), p ? TRANSPOSED : AS_IS,
                        matrix_at(x, ROWS, COLUMNS), m.beta,
                        matrix_at(y + products[p].y, ROWS, COLUMNS));
    }
    int groups = products_assign_groups(products, 2);
    m.products = (DeviceTable){device_array(trial->device, products, sizeof products), 2, groups};
    if (!device_gather_table(trial->device, &gather, &m.terms, &trial->arena))
        return false;
    device_multiply(trial->device, &m);
    return agrees(trial, "matrix products", m.y, matrix_at(y, LENGTH, 2), TOLERANCE);
}

bool device_self_test(Device *device, Error *error)
{
    Trial trial = {device, error, .random = random_start(1, 0)};
    Network network = {DIMENSION, NEURONS, .weight = {draw(&trial, NEURONS), draw(&trial, NEURONS)},
                       .bias = draw(&trial, NEURONS)};
    bool passed = network.weight[0] && network.weight[1] && network.bias &&
                  test_rows(&trial, &network) && test_sums(&trial, &network) &&
                  test_reduction(&trial) && test_alarm(&trial, 1) && test_alarm(&trial, INFINITY) &&
                  test_alarm(&trial, NAN) && test_products(&trial);
    passed = device_finish(device, error) && passed;
    device_release_arrays(device);
    arena_free(&trial.arena);
    return passed || RAISE_NO_MEMORY(error);
}
