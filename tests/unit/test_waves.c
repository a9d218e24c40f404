/* Long sums of waves, against libm term by term. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formula/vector_table.h"
#include "test_formula_support.h"

enum { POINTS = 37, TERMS = 20 };

static void write_sum(Random *random, int dimension, char *text)
{
    for (int term = 0; term < TERMS; term++) {
        text += sprintf(text, "%+.3f*%s(%.3f*(x - 0.5) %+.3f*y", random_normal(random),
                        random_bits(random) % 2 ? "sin" : "cos", 20 * random_normal(random),
                        20 * random_normal(random));
        text += sprintf(text, "%+.3f*%s)", random_normal(random), dimension == 3 ? "z" : "1");
    }
}

static void test_sums_and_their_derivatives(void **state)
{
    (void)state;
    static const char *const AXES[] = {"", "x", "y", "xx", "z", "xy"};
    Random random = random_start(3, 0);
    for (int trial = 0; trial < 24; trial++) {
        char text[TEXT_CAPACITY];
        double x[MAX_DIMENSION][POINTS];
        Formula formulas[COUNT_OF(AXES)];
        int count = 1 + trial / 2 % (int)COUNT_OF(AXES);
        write_sum(&random, 2 + trial % 2, text);
        for (int f = 0; f < count; f++)
            formulas[f] = derive(text, AXES[f]);
        for (int i = 0; i < MAX_DIMENSION * POINTS; i++)
            x[i % MAX_DIMENSION][i / MAX_DIMENSION] = random_uniform(&random, -2, 2);
        const double *values = run(formulas, count, POINTS, x[0], x[1], x[2]);
        for (int f = 0; f < count; f++)
            for (int i = 0; i < POINTS; i++) {
                double wanted = plain_value(formulas[f], (double[]){x[0][i], x[1][i], x[2][i]});
                assert_true(fabs(values[f * POINTS + i] - wanted) <
                            3e-13 * pow(30, (double)strlen(AXES[f])));
            }
    }
}

static void test_each_instruction_set(void **state)
{
    (void)state;
    Wave wave = {.frequency = {1}, .amplitude = {1, 1}};
    Waves waves = {&wave, 1, 2, {false, true}};
    double x[POINTS], sines[POINTS], cosines[POINTS];
    for (int i = 0; i < POINTS; i++)
        x[i] = 0.1 * i - 1.5;
    for (int rank = 0; vector_table(rank); rank++) {
        vector_table(rank)->waves(&waves, POINTS, (const double *[]){x, NULL, NULL},
                                  (double *[]){sines, cosines});
        for (int i = 0; i < POINTS; i++) {
            assert_true(fabsl(sines[i] - sinl(acosl(-1) * x[i])) < 1e-15);
            assert_true(fabsl(cosines[i] - cosl(acosl(-1) * x[i])) < 1e-15);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_sums_and_their_derivatives),
        TEST(test_each_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
