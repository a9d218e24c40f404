/* What texts mean, and what is said of those that mean nothing. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "test_formula_support.h"

static void test_values(void **state)
{
    (void)state;
    const double x = 2, y = 3;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + x*y", 7},
        {"x - y - 1", -2},
        {"12/x/y", 2},
        {"-x^2", -4},
        {"2^-x", 0.25},
        {"x^y^2", 512},
        {"x**y**2", 512},
        {"2^-x*y", 0.75},
        {"x*-y", -6},
        {"+x - -y", 5},
        {"(-x)^y", -8},
        {"(-x)^17", -131072},
        {"x^-3", 0.125},
        {"x^0", 1},
        {"y^.5", sqrt(y)},
        {"1.e2 + .5E-1 + 007", 107.05},
        {"0e-999", 0},
        {"z + nx + 10*ny + nz", 13.6},
        {"pi*e", M_PI * M_E},
        {" x\n\t+ y\r\n", 5},
        {"−π×x·y\u00A0+ 1", 1 - 6 * M_PI},
        {"1e−3 – 2∗𝜋", 1e-3 - 2 * M_PI},
        {"(x < y) + 2*(x <= 2) + 4*(x > 2) + 8*(y >= 3) + 16*(x == y) + 32*(x != y)", 43},
        {"(x ≤ 2) + (x ≥ y) + (x ≠ y)", 2},
        {"x + 1 < y + 1", 1},
        {"0 < x < 1.5", 0},
        {"1 < x < y <= 3", 1},
        {"4 > y > x", 1},
        {"(0 < x) < 1.5", 1},
        {"if(x - 2, 1, y)", 3},
        {"if(x < y, x, y)", 2},
        {"min(x, y) + 10*max(x, y) + max(1,5)", 37},
        {"abs(x - y)", 1},
        {"sin(x)", sin(x)},
        {"cos(x)", cos(x)},
        {"tan(x)", tan(x)},
        {"asin(1/y)", asin(1 / y)},
        {"acos(1/y)", acos(1 / y)},
        {"atan(x)", atan(x)},
        {"atan2(y, -x)", atan2(y, -x)},
        {"sinh(x)", sinh(x)},
        {"cosh(x)", cosh(x)},
        {"tanh(x)", tanh(x)},
        {"exp(x)", exp(x)},
        {"log(x)", log(x)},
        {"sqrt(x)", sqrt(x)},
        {"hypot(x, y)", hypot(x, y)},
        {"erf (x)", erf(x)},
        {"atan2(-(x - 2), -1)", -M_PI},
        {"hypot(x, 3)^2", 13},
        {"1e200*(1e200*(1e-300*x))", 2e100},
        {"if(x > 0, 1, log(-x))", 1},
        {"if(x < 0, 1/0, 4)", 4},
        {"if(1, x, sqrt(-1))", 2},
        {"1/0", INFINITY},
        {"-x/0", -INFINITY},
        {"sqrt(-1)", NAN},
        {"0*(1/0)", NAN},
        {"0*(x/0)", NAN},
        {"0*(x + log(0))", NAN},
        {"0/(x*sqrt(-1))", NAN},
        {"x/0 - x/0", NAN},
        {"sqrt(-1)^0", NAN},
        {"(x + sqrt(-1))^0", NAN},
        {"1^log(-x)", NAN},
        {"sqrt(-x)^2", NAN},
        {"if(log(-x), 1, 1)", NAN},
        {"if(log(-x) > 0, 1, 2)", NAN},
        {"if(log(-1), 1, x)", NAN},
        {"min(1, log(-x))", NAN},
        {"min(log(-x), 1)", NAN},
        {"max(1, log(-x))", NAN},
        {"max(log(-x), 1)", NAN},
        {"max(1, log(-1))", NAN},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double value = value_at(parse(cases[i].text), x, y), wanted = cases[i].value;
        if (isnan(wanted) ? !isnan(value) : value != wanted && !(fabs(value / wanted - 1) < 1e-15))
            fail_msg("%s = %.17g, not %.17g", cases[i].text, value, wanted);
    }
}

static void test_equal_formulas_are_one_node(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"0 + x - 0", "x"},
        {"1*x/1", "x"},
        {"0*sin(x) + 0/y", "0"},
        {"-0", "0"},
        {"--x", "x"},
        {"x*y + 1", "1 + y*x"},
        {"hypot(0, x)", "abs(x)"},
        {"x^2", "x*x"},
        {"x^1", "x"},
        {"2*(3*x)", "6*x"},
        {"3*x - 3*x", "0"},
        {"if(2 > 1, x, y)", "x"},
        {"x > y", "y < x"},
        {"sqrt(16) + 2^3", "12"},
        {"random_field(1, 0, 1)", "0"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (parse(pairs[i][0]) != parse(pairs[i][1]))
            fail_msg("%s is not %s", pairs[i][0], pairs[i][1]);
    double value = 0;
    assert_true(formula_is_constant(pool, parse("2*pi + 0*x"), &value) && value == 2 * M_PI);
    assert_false(formula_is_constant(pool, parse("nx"), &value));
    assert_int_equal(formula_variables(pool, parse("y*nz")), 1 << VARIABLE_Y | 1 << VARIABLE_NZ);
}

static void expect_fault(const char *text, size_t offset, const char *words)
{
    Formula formula;
    FormulaFault fault = {0};
    if (formula_parse(pool, text, &formula, &fault) || fault.offset != offset ||
        !strstr(fault.message, words))
        fail_msg("%.80s: at %zu, \"%s\"", text, fault.offset, fault.message);
}

static void test_faults(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        size_t offset;
        const char *words;
    } cases[] = {
        {" \n", 0, "empty"},
        {"x +\n", 2, "ends after '+'"},
        {"x + * y", 4, "missing before '*'"},
        {"()", 1, "missing before ')'"},
        {"2x", 1, "write 2*x"},
        {"2π", 1, "write 2*π"},
        {"1e", 1, "write 1*e"},
        {"0x1p9999", 1, "operator is missing"},
        {"(x)(y)", 3, ")*("},
        {"1 000", 2, "remove the space"},
        {"x(1 - x)", 1, "x*(...)"},
        {"sin x", 0, "write sin(x)"},
        {"sin^2(x)", 3, "sin(x)^2"},
        {"Sin(x)", 0, "mean sin?"},
        {"1 + ln(x)", 4, "mean log?"},
        {"sqr(x)", 0, "sqrt"},
        {"arcsin(x)", 0, "mean asin?"},
        {"pow(x, 2)", 0, "a^b"},
        {"X", 0, "mean x?"},
        {"PI", 0, "mean pi?"},
        {"2*widht", 2, "mean width?"},
        {"xy", 0, "mean x*y?"},
        {"sinx", 0, "mean sin(x)?"},
        {"xsin(y)", 0, "mean x*sin?"},
        {"t", 0, "add it to 'define'"},
        {"nan", 0, "unknown name"},
        {"bessel(x)", 0, "the functions are"},
        {"atan2(x)", 0, "takes 2 arguments, not 1: write atan2(y, x)"},
        {"sin()", 0, "takes 1 argument, not 0"},
        {"max(1, 2, 3, 4, 5)", 0, "not 5"},
        {"max(1,)", 6, "missing before ')'"},
        {"1 + sin((x)", 7, "never closed"},
        {"(x", 0, "never closed"},
        {"x)", 1, "closes nothing"},
        {"1,5*x", 1, "decimal point"},
        {"(0,5)", 2, "decimal point"},
        {"sin(0,5)", 5, "decimal point"},
        {"x, y", 1, "one value"},
        {"1.2.3", 3, "stray '.'"},
        {"x.y", 1, "like 0.5"},
        {"1d-3", 1, "with e"},
        {"1.00000000000000000000000000000000000000000000000000000000000000e−3", 0, "plain -"},
        {"x — 1", 2, "a dash"},
        {"1e999", 0, "beyond double"},
        {"1e-999", 0, "beyond double"},
        {"y = x", 2, "== to compare"},
        {"x => 1", 2, "write >="},
        {"x != y != 1", 7, "(a != b)*(b != c)"},
        {"x > 0 && y > 0", 6, "multiply the conditions"},
        {"x > 0 or y > 0", 6, "max(x > 0, y > 0)"},
        {"1 if x else 2", 2, "if(condition, a, b)"},
        {"|x|", 0, "abs(x)"},
        {"2*[x]", 2, "( and )"},
        {"x²", 1, "write ^2"},
        {"x % 2", 2, "'%' cannot"},
        {"π*α", 3, "U+03B1"},
        {"x\x1b", 1, "U+001B"},
        {"x\xE2\x88", 1, "not UTF-8"},
        {"random_field(x, 1, 1)", 13, "alpha"},
        {"random_field(1, -1, 1)", 16, "sigma"},
        {"random_field(1/0, 1, 1)", 13, "finite"},
        {"random_field(1, 1, 0.5)", 19, "whole number"},
        {"random_field(1, 1, 1e30)", 19, "whole number"},
    };
    define("width", "2");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_fault(cases[i].text, cases[i].offset, cases[i].words);
}

static void test_definitions(void **state)
{
    (void)state;
    define("k_1", "x + 1");
    define("K_1", "10*k_1");
    assert_true(value_at(parse("K_1 + k_1"), 2, 0) == 33);
    static const char *const refused[][2] = {
        {"", "letters"},   {"2a", "letters"},  {"a-b", "letters"},  {"α", "letters"},
        {"e", "built in"}, {"nx", "built in"}, {"sin", "built in"}, {"k_1", "already"},
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        FormulaFault fault;
        assert_false(formula_define(pool, refused[i][0], FORMULA_ZERO, &fault));
        assert_non_null(strstr(fault.message, refused[i][1]));
    }
}

static void test_suggestions(void **state)
{
    (void)state;
    static const char *const names[] = {"value", "flux", "source", "sources", "h"};
    assert_string_equal(suggest_name("FLUX", names, COUNT_OF(names)), "flux");
    assert_string_equal(suggest_name("fulx", names, COUNT_OF(names)), "flux");
    assert_string_equal(suggest_name("sorces", names, COUNT_OF(names)), "sources");
    assert_null(suggest_name("k", names, COUNT_OF(names)));
    assert_null(suggest_name("", names, COUNT_OF(names)));
    assert_null(suggest_name("diffusion", names, COUNT_OF(names)));
}

/* `head` so many times, an x, and `tail` as often. */
static char *repeat(const char *head, const char *tail, size_t times)
{
    char *text = ARENA_NEW(&arena, char, (strlen(head) + strlen(tail)) * times + 2), *end = text;
    for (size_t i = 0; i <= 2 * times; i++)
        end = stpcpy(end, i < times ? head : i == times ? "x" : tail);
    return text;
}

static void test_long_formulas(void **state)
{
    (void)state;
    enum { LENGTH = 100000 };
    Formula sum = parse(repeat("x*y + ", "", LENGTH));
    assert_true(value_at(sum, 2, 3) == 6 * LENGTH + 2);
    assert_true(value_at(formula_derivative(pool, sum, 0), 2, 3) == 3 * LENGTH + 1);

    char name[32], text[64];
    define("a0", "x");
    for (int i = 1; i <= LENGTH; i++) {
        (void)snprintf(name, sizeof name, "a%d", i);
        (void)snprintf(text, sizeof text, "abs(a%d) + x", i - 1);
        define(name, text);
    }
    Formula last = parse(name), branches = formula_branches(pool, last);
    assert_true(value_at(formula_derivative(pool, last, 0), 2, 0) == LENGTH + 1);
    assert_true(value_at(branches, 1, 0) != value_at(branches, -1, 0));
}

static void test_limits(void **state)
{
    (void)state;
    assert_true(value_at(parse(repeat("abs(1 + ", ")", 500)), 1, 0) == 501);
    expect_fault(repeat("(", ")", 100000), 501, "more than 500 deep");
    expect_fault(repeat("-", "", 100000), 501, "more than 500 deep");
    expect_fault(repeat("x^", "", 100000), 1002, "more than 500 deep");

    Formula x = parse("x");
    for (int i = 1; formula_number(pool, i) != FORMULA_ZERO; i++)
        assert_true(i < 5000000);
    Error error = {0};
    assert_false(formula_pool_check(pool, (Place){"big.yaml", 3, 4}, &error));
    assert_non_null(strstr(error.message, "big.yaml:3:4: the formulas"));
    assert_int_equal(formula_add(pool, x, FORMULA_ZERO), FORMULA_ZERO);
    assert_int_equal(formula_derivative(pool, x, 0), FORMULA_ZERO);
    expect_fault("x", 0, "fewer terms");
}

static void test_any_text_is_parsed_or_refused(void **state)
{
    (void)state;
    static const char *const pieces[] = {
        "x",
        "y",
        "1",
        "0",
        "2.5",
        "e",
        "(",
        ")",
        ")",
        "+",
        "-",
        "*",
        "/",
        "^",
        ",",
        "<",
        "=",
        "!",
        ".",
        " ",
        "sin(",
        "if(",
        "max(",
        "sqrt(",
        "π",
        "\xE2",
        "\xFF",
        "1e",
        "random_field(",
        "x+",
    };
    Random random = random_start(1, 0);
    int parsed = 0;
    for (int trial = 0; trial < 50000; trial++) {
        char text[200], *end = text;
        *end = '\0';
        for (int i = 0; i < trial % 12; i++)
            end = stpcpy(end, pieces[random_bits(&random) % COUNT_OF(pieces)]);
        Formula formula;
        FormulaFault fault = {0};
        /* The copy ends where the sanitizers see it end. */
        if (formula_parse(pool, arena_copy_string(&arena, text), &formula, &fault)) {
            value_at(formula_derivative(pool, formula, 0), 0.5, -2);
            parsed++;
        } else {
            assert_true(fault.offset <= strlen(text) && fault.message[0] != '\0');
        }
    }
    assert_true(parsed > 1000);
}

/* At any point, the field has mean 0 and variance 128 sigma^2; its slopes, alpha^2 times that. */
static void test_random_field_statistics(void **state)
{
    (void)state;
    enum { FIELDS = 400 };
    const double alpha = 8, deviation = 0.5 * sqrt(128);
    double sums[3] = {0}, squares[3] = {0}, slope_products = 0;
    for (int seed = 0; seed < FIELDS; seed++) {
        char text[64];
        (void)snprintf(text, sizeof text, "random_field(8, 0.5, %d)", seed);
        Formula field = parse(text);
        double samples[3] = {value_at(field, 0, 0) / deviation};
        for (int axis = 0; axis < 2; axis++)
            samples[1 + axis] =
                value_at(formula_derivative(pool, field, axis), 0, 0) / (alpha * deviation);
        for (int i = 0; i < 3; i++) {
            sums[i] += samples[i];
            squares[i] += samples[i] * samples[i];
        }
        slope_products += samples[1] * samples[2];
    }
    double tolerance = 3.5 / sqrt(FIELDS);
    for (int i = 0; i < 3; i++) {
        assert_true(fabs(sums[i] / FIELDS) < tolerance);
        assert_true(fabs(squares[i] / FIELDS - 1) < M_SQRT2 * tolerance);
    }
    assert_true(fabs(slope_products / FIELDS) < tolerance);
    assert_int_equal(parse("random_field(8, 0.5, 7)"), parse("random_field(2^3, 1/2, 7)"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(test_values),
        TEST(test_equal_formulas_are_one_node),
        TEST(test_faults),
        TEST(test_definitions),
        TEST(test_suggestions),
        TEST(test_long_formulas),
        TEST(test_limits),
        TEST(test_any_text_is_parsed_or_refused),
        TEST(test_random_field_statistics),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
