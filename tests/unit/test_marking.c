/* Indicators and marks, from misfits that are made up. */
#include "adapt/marking.h"
#include "input/problem_file.h"
#include "test_core_support.h"

typedef double Misfit(Frame frame);

typedef struct {
    Problem *problem;
    Setup setup;
    Plan plan;
    Estimate estimate;
    Indicators indicators;
} Fixture;

static void observe(Fixture *fixture, Misfit *misfit, double pollution)
{
    int count = decomposition_cells(fixture->plan.decomposition);
    CellMeasures *cells = TEST_NEW(CellMeasures, count);
    double squares = 0;
    for (int c = 0; c < count; c++) {
        cells[c] = (CellMeasures){pow(misfit(cell_frame(fixture->plan.decomposition, c)), 2),
                                  .highest = 1, .contrast = 1};
        squares += cells[c].misfit;
    }
    fixture->estimate = (Estimate){.cells = cells,
                                   .misfit = sqrt(squares),
                                   .measure = 1,
                                   .scale = 1,
                                   .pollution = {.norm = pollution, .spread = pollution}};
    Indicators before = fixture->indicators;
    assert_true(indicators_create(&fixture->indicators, &fixture->plan, &fixture->estimate,
                                  &fixture->setup.forcing.traits, before.cells ? &before : NULL));
    arena_free(&before.arena);
}

static Step mark(Fixture *fixture, double goal)
{
    Step step;
    assert_true(mark_cells(&fixture->plan, &step, &fixture->estimate, &fixture->indicators, goal,
                           &fixture->setup, &(Error){0}));
    return step;
}

static double width_at(const Fixture *fixture, double x, double y)
{
    const Decomposition *cells = fixture->plan.decomposition;
    return cell_frame(cells, decomposition_locate(cells, (double[]){x, y})).width;
}

static double smooth(Frame frame)
{
    return 1e3 * pow(frame.width, 11);
}

/* That of r^½ at the origin, on a smooth background. */
static double singular(Frame frame)
{
    bool touches = fmax(frame.centre[0], frame.centre[1]) < frame.width;
    return touches ? 1e-2 * pow(frame.width, 1.5) : 1e-11 * frame.width;
}

static double rounding(Frame frame)
{
    return 1e-15 * frame.width;
}

static void a_smooth_misfit_is_the_estimate_and_refines_the_grid(void **state)
{
    Fixture *fixture = *state;
    observe(fixture, smooth, 0);
    double estimate = fixture->indicators.error, width = width_at(fixture, 0.5, 0.5);
    assert_true(fabs(estimate / fixture->estimate.misfit - 1) < 1e-12);
    assert_true(fixture->indicators.pollution == 0);
    assert_int_equal(mark(fixture, estimate / 100), STEP_EVERYWHERE);
    observe(fixture, smooth, 0);
    /* It aims at the goal in one step, and does not simply halve. */
    assert_true(fixture->indicators.error < estimate / 100);
    assert_true(width_at(fixture, 0.5, 0.5) > 0.51 * width);
}

static void a_singular_cell_is_graded_and_its_rate_measured(void **state)
{
    Fixture *fixture = *state;
    const double found = 1e-3;
    observe(fixture, singular, found);
    double width = width_at(fixture, 0.9, 0.9);
    assert_int_equal(mark(fixture, 1e-7), STEP_LOCAL);
    assert_true(width_at(fixture, 0.9, 0.9) == width && width_at(fixture, 1e-9, 1e-9) < width / 3);

    observe(fixture, singular, found);
    const Indicators *indicators = &fixture->indicators;
    int corner = decomposition_locate(fixture->plan.decomposition, (double[]){1e-9, 1e-9});
    for (int c = 0; c < indicators->count; c++)
        assert_true(indicators->cells[c].is_singular == (c == corner));
    assert_true(fabs(indicators->cells[corner].rate - 0.5) < 1e-9);
    /* What was found is the first term of a geometric series. */
    assert_true(fabs(indicators->cells[corner].pollution * (1 - M_SQRT1_2) / found - 1) < 1e-6);
}

static void a_smooth_pollution_counts_as_it_is_and_refines_further(void **state)
{
    Fixture *fixture = *state;
    observe(fixture, smooth, 0);
    double misfit = fixture->estimate.misfit;
    observe(fixture, smooth, 1000 * misfit);
    assert_true(fabs(fixture->indicators.error / misfit - 1000) < 1e-2);
    assert_int_equal(mark(fixture, 10 * misfit), STEP_EVERYWHERE);
}

static void lost_heat_raises_the_error(void **state)
{
    Fixture *fixture = *state;
    observe(fixture, smooth, 0);
    arena_free(&fixture->indicators.arena);
    fixture->estimate.variation = fixture->estimate.turnover = 1;
    fixture->estimate.imbalance = -0.7;
    assert_true(indicators_create(&fixture->indicators, &fixture->plan, &fixture->estimate,
                                  &fixture->setup.forcing.traits, NULL));
    assert_true(fixture->indicators.error > 0.4);
}

static void other_data_on_the_same_cells_may_be_singular(void **state)
{
    Fixture *fixture = *state;
    observe(fixture, rounding, 0);
    observe(fixture, singular, 1e-3);
    assert_true(fixture->indicators.growth > 2);
}

static void an_unresolved_outlet_is_graded_before_all_else(void **state)
{
    Fixture *fixture = *state;
    observe(fixture, smooth, 0);
    const Decomposition *cells = fixture->plan.decomposition;
    for (int c = 0; c < decomposition_cells(cells); c++)
        ((CellMeasures *)fixture->estimate.cells)[c].outlet_peclet =
            cell_frame(cells, c).centre[0] > 0.9 ? 200 : 0;
    fixture->estimate.drift = 1;
    double width = width_at(fixture, 0.1, 0.5);
    assert_int_equal(mark(fixture, 1e-12), STEP_LOCAL);
    assert_true(width_at(fixture, 0.1, 0.5) == width &&
                width_at(fixture, 1 - 1e-9, 0.5) < width / 10);
}

static void rounding_is_not_refined(void **state)
{
    Fixture *fixture = *state;
    const Decomposition *before = fixture->plan.decomposition;
    observe(fixture, rounding, 0);
    assert_int_equal(mark(fixture, 1e-17), STEP_AT_ROUNDING);
    assert_ptr_equal(fixture->plan.decomposition, before);
}

static int create_fixture(void **state)
{
    Fixture *fixture = *state = TEST_NEW(Fixture, 1);
    Error error = {0};
    fixture->problem = problem_parse("case",
                                     "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                                     "boundary: {left: {value: 0}, default: {flux: 1}}\n",
                                     &error);
    return !fixture->problem ||
           !setup_create(&fixture->setup, &fixture->plan, fixture->problem, INFINITY, &error);
}

static int free_fixture(void **state)
{
    Fixture *fixture = *state;
    arena_free(&fixture->indicators.arena);
    setup_free(&fixture->setup);
    problem_destroy(fixture->problem);
    return free_test_arena(state);
}

#define CASE(test) cmocka_unit_test_setup_teardown(test, create_fixture, free_fixture)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_smooth_misfit_is_the_estimate_and_refines_the_grid),
        CASE(a_singular_cell_is_graded_and_its_rate_measured),
        CASE(a_smooth_pollution_counts_as_it_is_and_refines_further),
        CASE(lost_heat_raises_the_error),
        CASE(an_unresolved_outlet_is_graded_before_all_else),
        CASE(other_data_on_the_same_cells_may_be_singular),
        CASE(rounding_is_not_refined),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
