/* Problems that a host program states by setters and C functions. */
#include "tests/unit/test_api_support.h"

static const char PLAIN[] = "define: {a: 1, b: 2*a}\n" SQUARE
                            "boundary: {left: &wall {value: b*x}, right: *wall, default: *wall}\n"
                            "probes: [[0.5, 0.5], [1, 1]]\n" SMALL;

/* The caller frees it. */
static char *understood(const ddelm_problem *problem)
{
    ddelm_report *report;
    assert_ok(ddelm_problem_check(problem, &report));
    char *json = strdup(ddelm_report_json(report));
    ddelm_report_destroy(report);
    return json;
}

static void assert_same_as(ddelm_problem *problem, const char *text)
{
    ddelm_problem *written = parse(text);
    char *expected = understood(written), *found = understood(problem);
    assert_string_equal(found, expected);
    free(expected);
    free(found);
    ddelm_problem_destroy(written);
    ddelm_problem_destroy(problem);
}

static void setters_in_any_order_give_the_files_problem(void **state)
{
    (void)state;
    static const char *const PAIRS[][2] = {
        {"title", "a: [b]"},
        {"materials.core\\.1.diffusion", "max(k, 2)"},
        {"define.k", "5"},
        {"Boundary.Left", "{transfer: 3, ambient: y}"},
        {"boundary.default.value", "-x"},
        {"domain.regions.core\\.1.rectangle", "[[0, 0], [1, 0.5]]"},
        {"domain.rectangle", "[[0, 0], [2, 1]]"},
        {"equation", "convection: [1, 0]\nsource: 7"},
        {"solver.subdomains", "4x2"},
    };
    enum { COUNT = sizeof PAIRS / sizeof *PAIRS };
    for (int stride = 1; stride < COUNT; stride *= 2) {
        ddelm_problem *problem;
        assert_ok(ddelm_problem_create(context, &problem));
        for (int i = 1; i <= COUNT; i++)
            set(problem, PAIRS[i * stride % COUNT][0], PAIRS[i * stride % COUNT][1]);
        assert_ok(ddelm_problem_set_points(problem, "probes", 2, 1, (double[]){0.1, 1.0 / 3}));
        assert_same_as(problem,
                       "title: 'a: [b]'\n"
                       "define: {k: 5}\n"
                       "domain:\n"
                       "  rectangle: [[0, 0], [2, 1]]\n"
                       "  regions: {core.1: {rectangle: [[0, 0], [1, 0.5]]}}\n"
                       "equation: {convection: [1, 0], source: 7}\n"
                       "materials: {core.1: {diffusion: 'max(k, 2)'}}\n"
                       "boundary: {left: {transfer: 3, ambient: y}, default: {value: -x}}\n"
                       "probes: [[0.1, 1/3]]\n"
                       "solver: {subdomains: 4x2}\n");
    }
}

static void a_setter_changes_its_key_and_nothing_else(void **state)
{
    (void)state;
    ddelm_problem *problem = parse(PLAIN);
    set(problem, "boundary.left.value", "9");
    set(problem, "BOUNDARY.LEFT.VALUE", "8");
    set(problem, "boundary.left.value", "7");
    set(problem, "probes.1.0", "0.25");
    set(problem, "exact", "x");
    set(problem, "exact", NULL);
    set(problem, "equation.source", NULL);
    assert_ok(ddelm_problem_set_option(problem, "size", "0.5"));
    assert_ok(ddelm_problem_set_option(problem, "neurons", "50"));
    set(problem, "solver.Neurons", "60");
    assert_same_as(problem,
                   "define: {b: 2}\n" SQUARE "boundary: {left: {value: 7}, default: {value: b*x}}\n"
                   "probes: [[0.5, 0.5], [0.25, 1]]\nsolver: {size: 0.5, neurons: 60}");
}

static void a_solution_keeps_the_problem_that_it_solved(void **state)
{
    (void)state;
    ddelm_problem *problem = parse(PLAIN);
    ddelm_solution *first = solve(problem);
    set(problem, "define.c", "1");
    set(problem, "define.b", "3*a");
    assert_ok(ddelm_problem_set_number(problem, "define.a", 0.5));
    set(problem, "domain.rectangle.1", "[2, 1]");
    ddelm_solution *second = solve(problem);
    assert_near(value_at(second, 2, 0.5), 3, 1e-10);
    assert_near(value_at(first, 1, 0.5), 2, 1e-10);
    assert_refused(ddelm_solution_evaluate(first, 2, 1, (double[]){2, 0.5}, &(double){0}, NULL),
                   "outside");
    ddelm_solution_destroy(first);
    ddelm_solution_destroy(second);
    ddelm_problem_destroy(problem);
}

static void mistakes_name_their_key_and_can_be_undone(void **state)
{
    (void)state;
    static const char *const AT_ONCE[][3] = {
        {"equation..source", "1", "is no key"},
        {"", "1", "is no key"},
        {"a.b.c.d.e.f.g.h.i", "1", "is no key"},
        {"equaton.source", "1", "equaton.source: unknown key 'equaton'"},
        {"source", "1", "under an 'equation'"},
        {"probes", "[[0, 1]", "probes:2:1: invalid YAML"},
    };
    static const char *const LATER[][3] = {
        {"equation.source", "1 + 2x", "equation.source:1:6: "},
        {"equation.sorce", "1", "equation.sorce: unknown key 'sorce'"},
        {"boundary.north.value", "1", "unknown side 'north'"},
        {"boundary.left.flux", "1", "'value' and 'flux' together"},
        {"define.a.b", "1", "'a' is a single value"},
        {"solver.seed", "[1, 22222222222222222222222222222222222222222222222222222222222222222222]",
         "seed must be"},
        {"probes.2", "[0, 0]", "list of 2 items"},
    };
    ddelm_problem *problem = parse(PLAIN);
    for (size_t i = 0; i < sizeof AT_ONCE / sizeof *AT_ONCE; i++)
        assert_refused(ddelm_problem_set(problem, AT_ONCE[i][0], AT_ONCE[i][1]), AT_ONCE[i][2]);
    assert_refused(ddelm_problem_set_number(problem, "define.a", NAN), "not finite");
    assert_refused(ddelm_problem_set_points(problem, "probes", 4, 0, NULL), "2 or 3");
    for (size_t i = 0; i < sizeof LATER / sizeof *LATER; i++) {
        ddelm_solution *solution;
        set(problem, LATER[i][0], LATER[i][1]);
        assert_refused(ddelm_solve(problem, &solution), LATER[i][2]);
        assert_null(solution);
        set(problem, LATER[i][0], NULL);
    }
    assert_same_as(problem, PLAIN);
    assert_ok(ddelm_problem_create(context, &problem));
    assert_refused(check(problem), "problem: there is no domain");
    ddelm_problem_destroy(problem);
    assert_refused(ddelm_problem_parse(context, SQUARE "boundry: 0", &problem), "problem:2:1: ");
    assert_null(problem);
}

/* With k = 1 + x^2 + z and u = exp(x) sin(y) + z. */
typedef enum { DIFFUSION, SOURCE, VALUE, FLUX, FAILURE } Quantity;

static int evaluate(Quantity quantity, int dimension, size_t count, const double *points,
                    const double *normals, double *results)
{
    for (size_t i = 0; i < count; i++, points += dimension) {
        double x = points[0], y = points[1], z = dimension == 3 ? points[2] : 0;
        double k = 1 + x * x + z, slope[] = {exp(x) * sin(y), exp(x) * cos(y), 1};
        const double values[] = {[DIFFUSION] = k,
                                 [SOURCE] = -2 * x * slope[0] - (dimension == 3),
                                 [VALUE] = slope[0] + z,
                                 [FAILURE] = 0};
        results[i] = values[quantity];
        for (int axis = 0; quantity == FLUX && axis < dimension && axis < 3; axis++)
            results[i] += k * slope[axis] * *normals++;
    }
    return quantity == FAILURE;
}

static int values_of(int dimension, size_t count, const double *points, const double *normals,
                     double *results, void *quantity)
{
    return evaluate(*(Quantity *)quantity, dimension, count, points, normals, results);
}

static int diffusion_gradient(int dimension, size_t count, const double *points,
                              const double *normals, double *results, void *user)
{
    (void)normals;
    (void)user;
    for (size_t i = 0; i < count * (size_t)dimension; i++)
        results[i] = (double[]){2 * points[i], 0, 1}[i % (size_t)dimension];
    return 0;
}

static void set_function(ddelm_problem *problem, const char *key, Quantity quantity,
                         ddelm_function gradient)
{
    static Quantity each[] = {DIFFUSION, SOURCE, VALUE, FLUX, FAILURE};
    assert_ok(ddelm_problem_set_function(problem, key, values_of, gradient, &each[quantity]));
}

static void functions_stand_for_formulas_in_two_and_three_dimensions(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {SQUARE SMALL "exact: exp(x)*sin(y)", "boundary.top.flux"},
        {"domain: {box: [[0, 0, 0], [1, 1, 1]]}\nexact: exp(x)*sin(y) + z\n"
         "solver: {subdomains: 2, neurons: 300}",
         "boundary.zmax.flux"}};
    for (int i = 0; i < 2; i++) {
        char text[400];
        snprintf(text, sizeof text,
                 "%s\ndefine: {k: 1, half: k/2}\nboundary: {default: {value: 0}}", CASES[i][0]);
        ddelm_problem *problem = parse(text);
        set(problem, "equation.diffusion", "2*half");
        set_function(problem, "equation.source", SOURCE, NULL);
        set_function(problem, "boundary.default.value", VALUE, NULL);
        set_function(problem, CASES[i][1], FLUX, NULL);
        for (int has_gradient = 0; has_gradient < 2; has_gradient++) {
            set_function(problem, "define.k", DIFFUSION, has_gradient ? diffusion_gradient : NULL);
            assert_near(solved_field(problem, "error.l2"), 0, i == 0 ? 1e-10 : 1e-7);
        }
        ddelm_problem_destroy(problem);
    }
}

static void the_report_says_that_a_function_cannot_be_bounded(void **state)
{
    (void)state;
    ddelm_problem *problem = parse(SQUARE SMALL "boundary: {default: {value: 0}}");
    set_function(problem, "boundary.default.value", VALUE, NULL);
    ddelm_solution *solution = solve(problem);
    bool is_said = false;
    const char *warning;
    for (size_t i = 0; (warning = ddelm_report_warning(ddelm_solution_report(solution), i)); i++)
        is_said |= strstr(warning, "'value' comes from a C function") != NULL;
    assert_true(is_said);
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

static void a_function_that_fails_or_is_misplaced_is_named(void **state)
{
    (void)state;
    ddelm_problem *problem = parse(PLAIN);
    ddelm_solution *solution;
    assert_refused(ddelm_problem_set_function(problem, "title", values_of, NULL, NULL),
                   "only under");
    assert_refused(ddelm_problem_set_function(problem, "exact", NULL, NULL, NULL), "NULL");
    set_function(problem, "equation.source", FAILURE, NULL);
    assert_refused(ddelm_solve(problem, &solution),
                   "equation.source: the C function of 'source' failed");
    set_function(problem, "define.a", VALUE, NULL);
    set(problem, "domain.rectangle.1.0", "a");
    assert_refused(check(problem), "must be constant");
    ddelm_problem_destroy(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(setters_in_any_order_give_the_files_problem),
        cmocka_unit_test(a_setter_changes_its_key_and_nothing_else),
        cmocka_unit_test(a_solution_keeps_the_problem_that_it_solved),
        cmocka_unit_test(mistakes_name_their_key_and_can_be_undone),
        cmocka_unit_test(functions_stand_for_formulas_in_two_and_three_dimensions),
        cmocka_unit_test(the_report_says_that_a_function_cannot_be_bounded),
        cmocka_unit_test(a_function_that_fails_or_is_misplaced_is_named),
    };
    return cmocka_run_group_tests(tests, create_context, destroy_context);
}
