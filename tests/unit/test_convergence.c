/* The model that automatic sizes come from. */
#include "strategy/convergence.h"
#include "test_core_support.h"

static const NetworkSize NETWORKS[] = {{2, 48}, {2, 100}, {2, 196}, {3, 84}, {3, 240}, {3, 500}};
enum { NETWORK_COUNT = sizeof NETWORKS / sizeof *NETWORKS };

static void the_turn_is_the_errors_inverse(void **state)
{
    (void)state;
    for (int i = 0; i < NETWORK_COUNT; i++)
        for (int digits = 2; digits <= 11; digits++) {
            double error = pow(10, -digits);
            double reached = modelled_error(NETWORKS[i], modelled_turn(NETWORKS[i], error));
            assert_true(reached <= error && reached > 0.99 * error);
        }
}

static void more_neurons_take_wider_cells_at_a_price(void **state)
{
    (void)state;
    for (int i = 1; i < NETWORK_COUNT; i++) {
        NetworkSize less = NETWORKS[i - 1], more = NETWORKS[i];
        if (less.dimension != more.dimension)
            continue;
        assert_true(modelled_turn(more, 1e-7) > modelled_turn(less, 1e-7));
        assert_true(modelled_cost(more, 100, 9) > modelled_cost(less, 100, 9));
        assert_true(modelled_cost(more, 100, 9) < modelled_cost(more, 100, 100));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_turn_is_the_errors_inverse),
        cmocka_unit_test(more_neurons_take_wider_cells_at_a_price),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
