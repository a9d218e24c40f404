#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "base/random.h"
#include "problem/options.h"

typedef struct {
    Options options;
    Arena arena;
    Error error;
} Fixture;

static bool set(Fixture *fixture, const char *name, const char *value)
{
    fixture->error = (Error){0};
    return options_set(&fixture->options, name, value, (Place){"file", 3, 7}, &fixture->arena,
                       &fixture->error);
}

static void each_option_reaches_its_field(void **state)
{
    (void)state;
    static const char *const VALUES[OPTION_COUNT] = {"1e-7",
                                                     "4x3",
                                                     "0.25",
                                                     "144",
                                                     "14",
                                                     "NN",
                                                     "paper",
                                                     "independent",
                                                     "energy",
                                                     "1E-9",
                                                     "1e4",
                                                     "2.5",
                                                     "9223372036854775807",
                                                     "0",
                                                     "fronts",
                                                     "1.5",
                                                     "1e-13",
                                                     "8",
                                                     "1",
                                                     "true",
                                                     "Off",
                                                     "yes",
                                                     "3, 0.5"};
    Fixture f = {0};
    for (int i = 0; i < OPTION_COUNT; i++) {
        assert_true(set(&f, option_name((Option)i), VALUES[i]));
        assert_true(f.options.given[i]);
        assert_int_equal(f.options.place[i].column, 7);
    }
    const Options *o = &f.options;
    assert_true(o->accuracy == 1e-7 && o->size == 0.25 && o->neurons == 144 && o->points == 14);
    assert_true(o->method == METHOD_NN && o->scheme == SCHEME_PAPER);
    assert_true(o->basis == BASIS_INDEPENDENT && o->tolerance == 1e-9);
    assert_true(o->max_iterations == 10000 && o->max_seconds == 2.5 && o->seed == INT64_MAX);
    assert_true(o->coarse_degree == 0 && o->weight_range == 1.5 && o->interior_weight == 8);
    assert_true(o->ridge == 1e-13 && o->sparse_solver == SPARSE_FRONTS);
    assert_true(o->theta == 1 && o->no_corner_hat && !o->no_corner_mean && o->no_overlap);
    assert_true(o->rank_weight_count == 2 && o->rank_weights[0] == 3 && o->rank_weights[1] == 0.5);
    arena_free(&f.arena);
}

static void subdomains_have_several_spellings(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int counts[MAX_DIMENSION];
    } CASES[] = {{"16x8", {16, 8, 0}}, {"16×8", {16, 8, 0}}, {"16 X 8", {16, 8, 0}},
                 {"16,8", {16, 8, 0}}, {"5", {5, 5, 5}},     {"2x3x4", {2, 3, 4}}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Fixture f = {0};
        assert_true(set(&f, "subdomains", CASES[i].text));
        assert_memory_equal(f.options.subdomains, CASES[i].counts, sizeof CASES[i].counts);
    }
}

static void size_and_subdomains_withdraw_each_other(void **state)
{
    (void)state;
    Fixture f = {0};
    assert_true(set(&f, "subdomains", "4") && set(&f, "size", "0.5"));
    assert_false(f.options.given[OPTION_SUBDOMAINS]);
    assert_true(set(&f, "SubDomains", "4"));
    assert_false(f.options.given[OPTION_SIZE]);
}

static void a_bad_value_is_named_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"accuracy", "0"},       {"accuracy", "1"},         {"tolerance", "nan"},
        {"tolerance", "1e-999"}, {"size", "inf"},           {"size", "1e999"},
        {"size", "0,5"},         {"size", "0x10"},          {"size", ""},
        {"neurons", "0"},        {"neurons", "2.5"},        {"neurons", "4294967297"},
        {"neurons", "12 3"},     {"points", "1"},           {"coarse-degree", "-1"},
        {"theta", "1.0001"},     {"theta", "-0.1"},         {"subdomains", "4x"},
        {"subdomains", "0x4"},   {"subdomains", "1x1x1x1"}, {"subdomains", "65536x65536"},
        {"seed", "-1"},          {"seed", "1e3"},           {"seed", "9223372036854775808"},
        {"method", "n"},         {"no-overlap", "maybe"},   {"rank-weights", "3,0"},
        {"rank-weights", "3,"},  {"rank-weights", "3;1"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Fixture f = {0};
        char quoted[64];
        snprintf(quoted, sizeof quoted, "not '%s'", CASES[i][1]);
        if (set(&f, CASES[i][0], CASES[i][1]) || !strstr(f.error.message, quoted))
            fail_msg("%s %s: %s", CASES[i][0], CASES[i][1], f.error.message);
        assert_int_equal(f.error.status, DDELM_BAD_INPUT);
        assert_memory_equal(f.error.message, "file:3:7: ", 10);
        assert_true(f.options.subdomains[0] == 0 && f.options.rank_weight_count == 0);
        assert_null(memchr(f.options.given, true, sizeof f.options.given));
        arena_free(&f.arena);
    }
}

static void unknown_and_unsupported_names_are_explained(void **state)
{
    (void)state;
    Fixture f = {0};
    assert_false(set(&f, "neurones", "3"));
    assert_non_null(strstr(f.error.message, "did you mean 'neurons'?"));
    assert_true(set(&f, "method", "direct"));
    assert_int_equal(f.options.method, METHOD_DIRECT);
}

static void seventeen_digits_give_back_the_double(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int i = 0; i < 1000; i++) {
        Fixture f = {0};
        double theta = random_uniform(&random, 0, 1);
        char text[32];
        snprintf(text, sizeof text, "%.17g", theta);
        assert_true(set(&f, "theta", text) && f.options.theta == theta);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_option_reaches_its_field),
        cmocka_unit_test(subdomains_have_several_spellings),
        cmocka_unit_test(size_and_subdomains_withdraw_each_other),
        cmocka_unit_test(a_bad_value_is_named_and_changes_nothing),
        cmocka_unit_test(unknown_and_unsupported_names_are_explained),
        cmocka_unit_test(seventeen_digits_give_back_the_double),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
