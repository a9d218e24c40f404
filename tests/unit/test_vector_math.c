/* Every table that this CPU can run, against libm in long double. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "base/random.h"
#include "formula/vector_math.h"
#include "formula/vector_table.h"

enum { COUNT = 4001 };

static const double SPECIAL[] = {0,        -0.0,      1,    -1,     0.5,     2,       -3,
                                 INFINITY, -INFINITY, NAN,  1e-300, -1e-300, DBL_MIN, 0x1p-1074,
                                 1e300,    -1e300,    1e15, M_PI,   M_PI_2,  19,      20,
                                 21,       700,       -700, 800,    -800};

static const struct {
    const char *name;
    Operation operation;
    long double (*exact)(long double);
    double range, ulps;
} UNARY[] = {
    {"sin", OP_SIN, sinl, 200, 3.5},  {"cos", OP_COS, cosl, 200, 3.5},
    {"tan", OP_TAN, tanl, 20, 1},     {"asin", OP_ASIN, asinl, 1, 1},
    {"acos", OP_ACOS, acosl, 1, 1},   {"atan", OP_ATAN, atanl, 9, 1},
    {"sinh", OP_SINH, sinhl, 30, 2},  {"cosh", OP_COSH, coshl, 30, 2},
    {"exp", OP_EXP, expl, 700, 1},    {"log", OP_LOG, logl, 100, 1},
    {"erf", OP_ERF, erfl, 6, 1},      {"tanh", OP_TANH, tanhl, 25, 3},
    {"tanh", OP_TANH, tanhl, 0.6, 3},
};

static const struct {
    const char *name;
    Operation operation;
    long double (*exact)(long double, long double);
} BINARY[] = {{"pow", OP_POWER, powl}, {"atan2", OP_ATAN2, atan2l}, {"hypot", OP_HYPOT, hypotl}};

/* The special values, then by turns uniform ones and ones of all smaller magnitudes. */
static void fill(double range, uint64_t seed, double *values)
{
    Random random = random_start(seed, 0);
    memcpy(values, SPECIAL, sizeof SPECIAL);
    for (size_t i = COUNT_OF(SPECIAL); i < COUNT; i++)
        values[i] = random_uniform(&random, -range, range) *
                    (i % 2 ? 1 : exp2(random_uniform(&random, -40, 0)));
}

static double ulps_off(double value, long double exact)
{
    double rounded = (double)exact;
    if (isnan(rounded) || isnan(value))
        return isnan(rounded) && isnan(value) ? 0 : INFINITY;
    if (isinf(rounded))
        return value == rounded ? 0 : INFINITY;
    double ulp = nextafter(fabs(rounded), INFINITY) - fabs(rounded);
    return (double)(fabsl(value - exact) / ulp);
}

static void expect(const VectorTable *table, const char *name, double a, double b, double value,
                   long double exact, double ulps)
{
    /* Where long double is double, the reference has libm's errors too. */
    if (ulps_off(value, exact) > ulps + (LDBL_MANT_DIG == DBL_MANT_DIG ? 2 : 0))
        fail_msg("%s: %s(%.17g, %.17g) = %.17g, not %.20Lg", table->name, name, a, b, value, exact);
}

static void test_unary_accuracy(void **state)
{
    (void)state;
    double in[COUNT], out[COUNT];
    const VectorTable *table;
    for (int rank = 0; (table = vector_table(rank)); rank++) {
        for (size_t f = 0; f < COUNT_OF(UNARY); f++) {
            fill(UNARY[f].range, f, in);
            table->unary(UNARY[f].operation, COUNT, in, out);
            for (size_t i = 0; i < COUNT; i++)
                expect(table, UNARY[f].name, in[i], 0, out[i], UNARY[f].exact(in[i]),
                       UNARY[f].ulps);
        }
    }
}

static void test_sincos_accuracy(void **state)
{
    (void)state;
    double in[COUNT], sines[COUNT], cosines[COUNT];
    fill(200, 1, in);
    const VectorTable *table;
    for (int rank = 0; (table = vector_table(rank)); rank++) {
        table->sincos(COUNT, in, sines, cosines);
        for (size_t i = 0; i < COUNT; i++) {
            expect(table, "sin", in[i], 0, sines[i], sinl(in[i]), 3.5);
            expect(table, "cos", in[i], 0, cosines[i], cosl(in[i]), 3.5);
        }
    }
}

static void test_binary_accuracy(void **state)
{
    (void)state;
    double a[COUNT], b[COUNT], out[COUNT];
    fill(10, 1, a);
    fill(10, 2, b);
    for (size_t i = 0; i < COUNT_OF(SPECIAL) * COUNT_OF(SPECIAL); i++) {
        a[i] = SPECIAL[i / COUNT_OF(SPECIAL)];
        b[i] = SPECIAL[i % COUNT_OF(SPECIAL)];
    }
    const VectorTable *table;
    for (int rank = 0; (table = vector_table(rank)); rank++) {
        for (size_t f = 0; f < COUNT_OF(BINARY); f++) {
            table->binary(BINARY[f].operation, COUNT, a, b, out);
            for (size_t i = 0; i < COUNT; i++) {
                long double exact = isunordered(a[i], b[i]) ? NAN : BINARY[f].exact(a[i], b[i]);
                expect(table, BINARY[f].name, a[i], b[i], out[i], exact, 1);
            }
        }
    }
}

/* OP_COUNT stands for sincos. */
static void apply_in_place(const VectorTable *table, Operation operation, size_t count, double *a,
                           double *b)
{
    if (operation == OP_COUNT)
        table->sincos(count, a, a, b);
    else if (operation_arity(operation) == 1)
        table->unary(operation, count, a, a);
    else
        table->binary(operation, count, a, b, a);
}

/* Pieces of every short length give each argument other neighbours and another lane. */
static void expect_same_in_pieces(const VectorTable *table, Operation operation)
{
    double whole[2][COUNT], pieces[2][COUNT];
    fill(50, 1, whole[0]);
    fill(50, 2, whole[1]);
    for (size_t i = 50; i < COUNT; i += 7)
        whole[0][i] *= 1e14;
    memcpy(pieces, whole, sizeof whole);
    apply_in_place(table, operation, COUNT, whole[0], whole[1]);
    for (size_t first = 0, turn = 0; first < COUNT; turn++) {
        size_t length = turn % 19 < COUNT - first ? turn % 19 : COUNT - first;
        apply_in_place(table, operation, length, pieces[0] + first, pieces[1] + first);
        first += length;
    }
    assert_memory_equal(whole, pieces, sizeof whole);
}

static void test_position_does_not_matter(void **state)
{
    (void)state;
    const VectorTable *table;
    for (int rank = 0; (table = vector_table(rank)); rank++) {
        for (size_t f = 0; f < COUNT_OF(UNARY); f++)
            expect_same_in_pieces(table, UNARY[f].operation);
        for (size_t f = 0; f < COUNT_OF(BINARY); f++)
            expect_same_in_pieces(table, BINARY[f].operation);
        expect_same_in_pieces(table, OP_COUNT);
    }
}

static void test_tanh_is_odd_and_bounded(void **state)
{
    (void)state;
    double plus[COUNT], minus[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        plus[i] = 0.01 * (double)i;
        minus[i] = -plus[i];
    }
    vector_tanh(COUNT, plus, plus);
    vector_tanh(COUNT, minus, minus);
    for (size_t i = 0; i < COUNT; i++)
        assert_true(plus[i] <= 1 && minus[i] == -plus[i] && signbit(minus[i]));
    assert_true(plus[0] == 0 && plus[COUNT - 1] == 1);
}

int main(void)
{
    print_message("vector instructions: %s\n", vector_instructions());
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_unary_accuracy),
        cmocka_unit_test(test_sincos_accuracy),
        cmocka_unit_test(test_binary_accuracy),
        cmocka_unit_test(test_position_does_not_matter),
        cmocka_unit_test(test_tanh_is_odd_and_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
