/* The exponents of fans of wedges, against closed forms and their own conditions. */
#include "problem/wedges.h"
#include "test_core_support.h"

static void assert_modes(const Fan *fan, const double *exponents, int count)
{
    Mode modes[MOST_MODES];
    assert_true(fan_modes(fan, modes) >= count);
    for (int i = 0; i < count; i++) {
        assert_true(fabs(modes[i].exponent - exponents[i]) < 1e-12);
        assert_int_equal(modes[i].has_log, exponents[i] == round(exponents[i]));
    }
}

static void one_material_has_multiples_of_pi_over_the_angle(void **state)
{
    (void)state;
    const Wedge right[] = {{M_PI_2, 3}, {M_PI_2, 3}, {M_PI_2, 3}, {M_PI_2, 3}};
    assert_modes(&(Fan){right, 3, END_VALUE, END_VALUE}, (double[]){2.0 / 3, 4.0 / 3, 2, 8.0 / 3},
                 4);
    assert_modes(&(Fan){right, 3, END_FLUX, END_VALUE}, (double[]){1.0 / 3, 1, 5.0 / 3}, 3);
    assert_modes(&(Fan){right, 1, END_VALUE, END_TRANSFER}, (double[]){1, 2, 3, 4}, 4);
    assert_modes(&(Fan){right, 4, END_CLOSED, END_CLOSED}, (double[]){2, 2, 3, 3}, 4);
}

/* Kellogg chose this contrast for the exponent 0.1. */
static void a_checkerboard_has_kelloggs_exponent(void **state)
{
    (void)state;
    const double k = 161.4476387975881;
    const Wedge wedges[] = {{M_PI_2, k}, {M_PI_2, 1}, {M_PI_2, k}, {M_PI_2, 1}};
    assert_modes(&(Fan){wedges, 4, END_CLOSED, END_CLOSED}, (double[]){0.1, 1.9}, 2);
}

/* Φ over kΦ' at a wedge's end or start, as an angle that is free of Φ's size. */
static double ratio_at(const Fan *fan, const Mode *mode, int wedge, bool at_end)
{
    double phase =
        mode_phase(fan, mode, wedge) + (at_end ? mode->exponent * fan->wedges[wedge].angle : 0);
    return atan2(cos(phase), -fan->wedges[wedge].stiffness * sin(phase));
}

static void modes_of_random_fans_meet_their_conditions(void **state)
{
    (void)state;
    Random random = random_start(7, 0);
    for (int trial = 0; trial < 200; trial++) {
        Wedge wedges[6];
        int count = 3 + trial % 4;
        double total = 0;
        for (int i = 0; i < count; i++) {
            wedges[i] =
                (Wedge){random_uniform(&random, 0.5, 1), exp(random_uniform(&random, -2, 2))};
            total += wedges[i].angle;
        }
        bool is_closed = trial % 3 == 0;
        for (int i = 0; is_closed && i < count; i++)
            wedges[i].angle *= 2 * M_PI / total;
        Fan fan = {wedges, count,
                   is_closed   ? END_CLOSED
                   : trial % 2 ? END_VALUE
                               : END_FLUX,
                   is_closed       ? END_CLOSED
                   : trial % 5 < 2 ? END_VALUE
                                   : END_FLUX};
        Mode modes[MOST_MODES];
        int found = fan_modes(&fan, modes);
        assert_true(found >= (is_closed ? 6 : 1));
        for (const Mode *mode = modes; mode < modes + found; mode++) {
            double end = ratio_at(&fan, mode, count - 1, true);
            double wanted = is_closed               ? ratio_at(&fan, mode, 0, false)
                            : fan.last == END_VALUE ? 0
                                                    : M_PI_2;
            assert_true(mode->exponent > 0 && fabs(sin(end - wanted)) < 1e-6);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_material_has_multiples_of_pi_over_the_angle),
        cmocka_unit_test(a_checkerboard_has_kelloggs_exponent),
        cmocka_unit_test(modes_of_random_fans_meet_their_conditions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
