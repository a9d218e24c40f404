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

/* The matrices of test_reduction. */
enum {
    PANEL,
    BLOCKS,
    LATER,
    SWEEP,
    SWEEP_BLOCKS,
    LATER_SWEEP,
    WIDE_PANEL,
    WIDE_BLOCKS,
    WIDE_LATER,
    TALL,
    GRAM,
    MAP,
    MATRICES
};
/* More rows than a work-group keeps in local memory, and more conditions than it has items. */
enum { PANEL_ROWS = 150, WIDTH = 37, LATER_WIDTH = 19, CONDITIONS = 67, SWEEP_ROWS = 85 };
static const double RIDGE = 0.1;

static bool reduce_on_cpu(const Matrix *m, Arena *arena)
{
    Sweep sweep = {m[SWEEP], CONDITIONS, m[SWEEP_BLOCKS]};
    Matrix r = matrix_rows(m[PANEL], 0, WIDTH), top = matrix_rows(m[LATER], 0, WIDTH);
    qr_add_ridge(m[PANEL], RIDGE);
    if (!qr_factor(m[PANEL], m[BLOCKS], arena) || !qr_apply(m[PANEL], m[BLOCKS], m[LATER], arena) ||
        !sweep_factor(sweep, r, arena) || !sweep_apply(sweep, top, m[LATER_SWEEP], arena))
        return false;
    matrix_divide_left(r, top);
    return qr_apply(m[WIDE_PANEL], m[WIDE_BLOCKS], m[WIDE_LATER], arena) &&
           neumann_from_dirichlet(m[GRAM], matrix_rows(m[TALL], 0, WIDTH), m[MAP], arena);
}

static bool reduce_on_device(const View *m, Trial *trial)
{
    Steps steps = {trial->device, .arena = &trial->arena};
    SweepView sweep = {m[SWEEP], CONDITIONS, m[SWEEP_BLOCKS]};
    View r = view_rows(m[PANEL], 0, WIDTH), top = view_rows(m[LATER], 0, WIDTH);
    steps_qr_add_ridge(&steps, m[PANEL], RIDGE);
    steps_qr_factor(&steps, m[PANEL], m[BLOCKS]);
    steps_qr_apply(&steps, m[PANEL], m[BLOCKS], m[LATER]);
    steps_sweep_factor(&steps, sweep, r);
    steps_sweep_apply(&steps, sweep, top, m[LATER_SWEEP]);
    steps_divide_left(&steps, r, top);
    steps_start_chain(&steps);
    steps_qr_apply(&steps, m[WIDE_PANEL], m[WIDE_BLOCKS], m[WIDE_LATER]);
    steps_start_chain(&steps);
    steps_neumann_from_dirichlet(&steps, m[GRAM], view_rows(m[TALL], 0, WIDTH), m[MAP]);
    return steps_run(&steps);
}

/* All that a class goes through. The stored reflectors must agree too, since a CPU may go on with
 * them. */
static bool test_reduction(Trial *trial)
{
    static const int sizes[MATRICES][2] = {[PANEL] = {PANEL_ROWS, WIDTH},
                                           [BLOCKS] = {DEVICE_TILE, WIDTH},
                                           [LATER] = {PANEL_ROWS, LATER_WIDTH},
                                           [SWEEP] = {SWEEP_ROWS, WIDTH},
                                           [SWEEP_BLOCKS] = {DEVICE_TILE, WIDTH},
                                           [LATER_SWEEP] = {SWEEP_ROWS, LATER_WIDTH},
                                           [WIDE_PANEL] = {PANEL_ROWS, WIDTH},
                                           [WIDE_BLOCKS] = {2 * DEVICE_TILE, WIDTH},
                                           [WIDE_LATER] = {PANEL_ROWS, 1},
                                           [TALL] = {PANEL_ROWS, WIDTH},
                                           [GRAM] = {WIDTH, WIDTH},
                                           [MAP] = {WIDTH, WIDTH}};
    Matrix m[MATRICES];
    for (int i = 0; i < MATRICES; i++) {
        m[i] = matrix_at(draw(trial, area(sizes[i][0], sizes[i][1])), sizes[i][0], sizes[i][1]);
        if (!m[i].data)
            return false;
    }
    matrix_multiply(1, m[TALL], TRANSPOSED, m[TALL], 0, m[GRAM]);
    bool sound = qr_factor(m[WIDE_PANEL], m[WIDE_BLOCKS], &trial->arena);
    View views[MATRICES];
    for (int i = 0; i < MATRICES; i++)
        views[i] =
            view_of(copy_in(trial, m[i].data, area(m[i].rows, m[i].columns)), m[i].data, m[i]);
    sound = sound && reduce_on_device(views, trial) && reduce_on_cpu(m, &trial->arena);
    for (int i = 0; sound && i < MATRICES; i++)
        sound = agrees(trial, "factorizations", views[i].memory, m[i], FACTOR_TOLERANCE);
    return sound;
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
