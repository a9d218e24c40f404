/* The adaptive loop's decisions, on histories that are made up. */
#include "adapt/history.h"
#include "base/numbers.h"
#include "test_core_support.h"

static StepRecord step(double error, double cells)
{
    return (StepRecord){error, .cells = cells, .seconds = cells / 1000};
}

static void a_met_goal_ends_the_loop_once_it_is_checked(void **state)
{
    (void)state;
    StepHistory history = history_start(1e-6, 300, step(1e-4, 16));
    assert_int_equal(history_next_action(&history), ACTION_REFINE);
    assert_true(history_add(&history, step(1e-7, 64)));
    assert_int_equal(history_next_action(&history), ACTION_CHECK);
    history_add_check(&history, false);
    assert_int_equal(history_next_action(&history), ACTION_STOP);
}

static void an_estimate_at_the_accuracy_or_unknown_never_stops_the_loop(void **state)
{
    (void)state;
    const double estimates[] = {1e-6, INFINITY, NAN};
    for (size_t i = 0; i < COUNT_OF(estimates); i++) {
        StepHistory history = history_start(1e-6, 300, step(estimates[i], 16));
        history.is_checked = true;
        assert_int_equal(history_next_action(&history), ACTION_REFINE);
    }
}

static void a_resonance_is_rechecked_once_and_only_on_few_cells(void **state)
{
    (void)state;
    StepHistory history = history_start(1e-6, 300, step(1e-8, 16));
    history_add_check(&history, true);
    assert_int_equal(history_next_action(&history), ACTION_RECHECK);
    assert_true(history_add(&history, step(1e-7, 64)));
    history_add_check(&history, true);
    assert_int_equal(history_next_action(&history), ACTION_STOP);

    history = history_start(1e-6, 300, step(1e-8, 10000));
    history_add_check(&history, true);
    assert_int_equal(history_next_action(&history), ACTION_STOP);
}

static int steps_until(Obstacle expected, double estimate)
{
    StepHistory history = history_start(1e-14, 300, step(estimate, 16));
    int steps = 0;
    for (; steps < 100 && !history_obstacle(&history, 0); steps++)
        assert_true(history_add(&history, step(1.1 * estimate, 16 + steps)) == (estimate > 0.1));
    assert_int_equal(history_obstacle(&history, 0), expected);
    return steps;
}

static void idle_steps_end_the_loop_and_sooner_near_rounding(void **state)
{
    (void)state;
    assert_true(steps_until(OBSTACLE_ROUNDING, 1e-12) < steps_until(OBSTACLE_NO_GAIN, 1e-5));
    /* An error this large may grow before the data are resolved. */
    steps_until(OBSTACLE_NONE, 0.5);
}

static void steady_gains_meet_no_obstacle(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int trial = 0; trial < 200; trial++) {
        double estimate = random_uniform(&random, 1e-3, 1), cells = 16;
        StepHistory history = history_start(1e-10, 300, step(estimate, cells));
        while (history_next_action(&history) == ACTION_REFINE) {
            assert_int_equal(history_obstacle(&history, 200), OBSTACLE_NONE);
            estimate /= random_uniform(&random, 1.3, 100);
            assert_true(history_add(&history, step(estimate, cells += 3)));
        }
        assert_true(estimate < 1e-10);
    }
}

/* Along a singular edge each step doubles the cells, and halves the error. */
static Obstacle along_an_edge(double accuracy, double elapsed)
{
    StepHistory history = history_start(accuracy, 300, step(1e-3, 1000));
    for (int i = 1; i <= PACE_STEPS; i++)
        history_add(&history, step(ldexp(1e-3, -i), ldexp(1000, i)));
    return history_obstacle(&history, elapsed);
}

static void a_slow_pace_is_given_up_once_it_has_had_some_time(void **state)
{
    (void)state;
    assert_int_equal(along_an_edge(1e-10, 100), OBSTACLE_SLOW_GAIN);
    assert_int_equal(along_an_edge(1e-10, 1), OBSTACLE_NONE);
    assert_int_equal(along_an_edge(1e-5, 100), OBSTACLE_NONE);
}

static void time_and_the_floor_are_obstacles(void **state)
{
    (void)state;
    StepHistory history = history_start(1e-8, 10, step(1e-4, 1000));
    assert_true(history_has_time_for(&history, 4000, 2));
    assert_false(history_has_time_for(&history, 4000, 8));
    assert_false(history_has_time_for(&history, 40000, 2));
    history.steps[0].floor = 1e-6;
    assert_int_equal(history_obstacle(&history, 0), OBSTACLE_NONE);
    history.steps[0].floor = 0.99e-4;
    assert_int_equal(history_obstacle(&history, 0), OBSTACLE_LEVEL);
    history.steps[0].rounding = history.steps[0].floor;
    assert_int_equal(history_obstacle(&history, 0), OBSTACLE_ROUNDING);
}

static void shorter_aims_approach_the_error_and_then_run_out(void **state)
{
    (void)state;
    StepHistory history = history_start(1e-12, 300, step(1e-3, 16));
    int tries = 0;
    for (double aim = history.goal, shorter; (shorter = history_shorter_aim(&history, aim)) > 0;
         aim = shorter, tries++)
        assert_true(aim < shorter && shorter < 1e-3);
    assert_in_range(tries, 3, 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_met_goal_ends_the_loop_once_it_is_checked),
        cmocka_unit_test(an_estimate_at_the_accuracy_or_unknown_never_stops_the_loop),
        cmocka_unit_test(a_resonance_is_rechecked_once_and_only_on_few_cells),
        cmocka_unit_test(idle_steps_end_the_loop_and_sooner_near_rounding),
        cmocka_unit_test(steady_gains_meet_no_obstacle),
        cmocka_unit_test(a_slow_pace_is_given_up_once_it_has_had_some_time),
        cmocka_unit_test(time_and_the_floor_are_obstacles),
        cmocka_unit_test(shorter_aims_approach_the_error_and_then_run_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
