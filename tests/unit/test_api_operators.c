/* Operators that a host program defines. The data are worked out by hand, as manufactured ones
 * would pass with any rows. */
#include "tests/unit/test_api_support.h"

#define LIST(array) (array), sizeof(array) / sizeof *(array)

static const ddelm_coefficient TENSOR_KEYS[] = {{"kxx", 1}, {"kxy", 0},   {"kyy", 1}, {"kxz", 0},
                                                {"kzz", 1}, {"drift", 0}, {"c", 0}};
static const ddelm_term TENSOR_TERMS[] = {
    {"x", "-kxx", "x"}, {"x", "-kxy", "y"}, {"y", "-kxy", "x"},
    {"y", "-kyy", "y"}, {"x", "-kxz", "z"}, {"z", "-kxz", "x"},
    {"z", "-kzz", "z"}, {"x", "drift", ""}, {NULL, "c", NULL}};

static const ddelm_coefficient ONE_KEY[] = {{"a", 1}};
static const ddelm_term PLAIN_TERMS[] = {{"", "-a", "xx"}, {"", "-1", "xy"}, {"", "-1", "yy"}};
static const ddelm_term PLATE_TERMS[] = {
    {"xx", "a", "xx"}, {"xy", "2", "xy"}, {"yy", "1", "yy"}, {"", "10", ""}};

static int add_operators(void **state)
{
    static const ddelm_operator OPERATORS[] = {{"tensor", LIST(TENSOR_KEYS), LIST(TENSOR_TERMS)},
                                               {"plain", LIST(ONE_KEY), LIST(PLAIN_TERMS)},
                                               {"bedded", LIST(ONE_KEY), LIST(PLATE_TERMS)}};
    int failed = create_context(state);
    for (size_t i = 0; !failed && i < sizeof OPERATORS / sizeof *OPERATORS; i++)
        failed = ddelm_context_add_operator(context, &OPERATORS[i]) != DDELM_OK;
    return failed;
}

static void assert_solved(const char *text, double tolerance)
{
    ddelm_problem *problem = parse(text);
    assert_near(solved_field(problem, "error.l2"), 0, tolerance);
    ddelm_problem_destroy(problem);
}

#define HALVES                                                                                     \
    "domain:\n"                                                                                    \
    "  rectangle: [[-1, 0], [1, 1]]\n"                                                             \
    "  regions: {east: {rectangle: [[0, 0], [1, 1]]}}\n"                                           \
    "solver: {subdomains: 4x2, neurons: 144}\n"

static void a_tensor_takes_every_kind_of_side(void **state)
{
    (void)state;
    assert_solved(SQUARE SMALL "define: {u: exp(x + 2*y)}\n"
                               "equation: {type: tensor, kxx: 2 + x, kxy: y/2, c: 1,\n"
                               "           source: -(6.5 + x + 2*y)*u}\n"
                               "boundary:\n"
                               "  top: {flux: 2.5*u}\n"
                               "  left: {transfer: 2, ambient: -y*u/2}\n"
                               "  default: {value: u}\n"
                               "exact: u",
                  1e-10);
}

static void the_flux_is_continuous_between_materials(void **state)
{
    (void)state;
    /* kxx u_x + kxy u_y - drift u is 5 on both sides of x = 0, where u = y. */
    assert_solved(HALVES "define: {u: 'y + if(x < 0, 5*x, 0.2*x + 0.1*x*y)'}\n"
                         "equation: {type: tensor}\n"
                         "materials:\n"
                         "  east: {kxx: 20, kxy: 1, drift: 2, source: 0.2 + 0.2*y}\n"
                         "boundary: {default: {value: u}}\n"
                         "exact: u",
                  1e-10);
}

static void terms_along_z_count_in_space(void **state)
{
    (void)state;
    assert_solved("domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"
                  "equation: {type: tensor, kxz: 0.5, kzz: 3, source: -y - 6}\n"
                  "boundary: {zmax: {flux: y/2 + 3*(x*y + 2)}, default: {value: x*y*z + z^2}}\n"
                  "exact: x*y*z + z^2\n"
                  "solver: {subdomains: 2, neurons: 300}",
                  3e-8);
}

static void a_term_need_not_be_a_divergence(void **state)
{
    (void)state;
    assert_solved(SQUARE SMALL "define: {u: exp(x + 2*y)}\n"
                               "equation: {type: plain, a: 1 + x, source: -(7 + x)*u}\n"
                               "boundary: {right: {flux: 3*u}, default: {value: u}}\n"
                               "exact: u",
                  1e-10);
}

static void a_plate_may_be_orthotropic_and_bedded(void **state)
{
    (void)state;
    assert_solved(SQUARE "define: {u: exp(x + 2*y)}\n"
                         "equation: {type: bedded, a: 2 + x, source: (38 + x)*u}\n"
                         "boundary:\n"
                         "  top: {value: u, laplacian: 5*u}\n"
                         "  default: {value: u, slope: (nx + 2*ny)*u}\n"
                         "exact: u\n"
                         "solver: {accuracy: 1e-6}",
                  1e-6);
}

static void a_problem_that_the_rows_cannot_solve_is_refused(void **state)
{
    (void)state;
#define WALLS "boundary: {default: {value: 0}}\n"
#define CLAMPS "boundary: {default: {value: 0, slope: 0}}\n"
    static const char *const CASES[][2] = {
        {SQUARE WALLS "equation: {type: tensor, kxy: 1.5*x}", "'ellipticity' is -"},
        {SQUARE WALLS "equation: {type: tensor, kxx: -1, kyy: -1}", "must be positive"},
        {"domain: {box: [[0, 0, 0], [1, 1, 1]]}\n" WALLS
         "equation: {type: tensor, kxy: 0.8, kxz: 0.8}",
         "'ellipticity' is -"},
        {SQUARE CLAMPS "equation: {type: bedded, a: -0.1}", "'ellipticity' is -"},
        {SQUARE WALLS SMALL "equation: {type: tensor, kxy: 'if(x < 0.5, 0.2, -0.2)'}", "jumps"},
        {SQUARE WALLS "equation: {type: tensor, drift: x < 0.5}", "must therefore be smooth"},
        {HALVES CLAMPS "equation: {type: bedded}\nmaterials: {east: {a: 2}}", "all regions"},
        {"domain: {box: [[0, 0, 0], [1, 1, 1]]}\n" CLAMPS "equation: {type: bedded}",
         "two dimensions only"},
        {SQUARE WALLS "equation: {type: tensor, ellipticity: 1}", "unknown key"},
        {SQUARE WALLS "equation: {type: tenser}", "tensor, plain or bedded"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        ddelm_problem *problem;
        ddelm_solution *solution = NULL;
        ddelm_status status = ddelm_problem_parse(context, CASES[i][0], &problem);
        assert_refused(problem ? ddelm_solve(problem, &solution) : status, CASES[i][1]);
        ddelm_problem_destroy(problem);
    }
}

static void a_resonance_is_no_success(void **state)
{
    (void)state;
    ddelm_problem *problem = parse(SQUARE WALLS "equation: {type: tensor, kxx: 3, c: -4*pi^2, "
                                                "source: 1}\nsolver: {subdomains: 4}");
    ddelm_solution *solution;
    assert_int_equal(ddelm_solve(problem, &solution), DDELM_NOT_CONVERGED);
    const char *message = ddelm_context_message(context);
    assert_true(strstr(message, "resonance") || strstr(message, "unique"));
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

static void a_faulty_definition_is_refused(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        ddelm_coefficient coefficient;
        ddelm_term term;
        const char *fragment;
    } CASES[] = {
        {"Biharmonic", {"a", 1}, {"x", "a", "x"}, "already an equation type"},
        {"tensor", {"a", 1}, {"x", "a", "x"}, "already an equation type"},
        {NULL, {"a", 1}, {"x", "a", "x"}, "needs a name"},
        {"new", {"source", 1}, {"x", "1", "x"}, "every equation has"},
        {"new", {"pi", 1}, {"x", "1", "x"}, "operator 'new': coefficients[0]: 'pi' is built in"},
        {"new", {"a", NAN}, {"x", "a", "x"}, "not finite"},
        {"new", {"a", 1}, {"t", "a", "x"}, "lists its axes"},
        {"new", {"a", 1}, {"xxx", "a", "yy"}, "at most 4"},
        {"new", {"a", 1}, {"x", "b", "x"}, "terms[0] is no formula"},
        {"new", {"a", 1}, {"x", NULL, "x"}, "terms[0] is no formula"},
        {"new", {"a", 1}, {"x", "nx", "x"}, "normal"},
        {"new", {"a", 1}, {"x", "a", "xy"}, "its order is 3"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        ddelm_operator definition = {CASES[i].name, &CASES[i].coefficient, 1, &CASES[i].term, 1};
        assert_refused(ddelm_context_add_operator(context, &definition), CASES[i].fragment);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tensor_takes_every_kind_of_side),
        cmocka_unit_test(the_flux_is_continuous_between_materials),
        cmocka_unit_test(terms_along_z_count_in_space),
        cmocka_unit_test(a_term_need_not_be_a_divergence),
        cmocka_unit_test(a_plate_may_be_orthotropic_and_bedded),
        cmocka_unit_test(a_problem_that_the_rows_cannot_solve_is_refused),
        cmocka_unit_test(a_resonance_is_no_success),
        cmocka_unit_test(a_faulty_definition_is_refused),
    };
    return cmocka_run_group_tests(tests, add_operators, destroy_context);
}
