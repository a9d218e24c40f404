/* Factor once, solve many. */
#include <stdatomic.h>
#include <unistd.h>

#include "tests/unit/test_api_support.h"

static const char PROBLEM[] = "define: {a: 1, q: 3, u: exp(a*x)*cos(y)}\n"
                              "domain:\n"
                              "  rectangle: [[0, 0], [2, 1]]\n"
                              "  regions: {east: {rectangle: [[1, 0], [2, 1]]}}\n"
                              "equation: {diffusion: 1 + x*y, source: manufactured}\n"
                              "boundary:\n"
                              "  top: {transfer: q, flux: manufactured}\n"
                              "  default: {value: manufactured}\n"
                              "exact: u\n"
                              "solver: {subdomains: 4x2, neurons: 144, basis: independent}\n";

static void new_data_give_what_a_new_solve_gives(void **state)
{
    (void)state;
    static const char *const METHODS[] = {"direct", "nn"};
    /* The last changes the order in which x and y first appear. */
    static const char *const CHANGES[][2] = {{"define.a", "2"},
                                             {"boundary.top", "{transfer: 3, ambient: x}"},
                                             {"materials.east.source", "5"},
                                             {"boundary.left.value", "y"},
                                             {"define.u", "y + x"}};
    for (size_t m = 0; m < sizeof METHODS / sizeof *METHODS; m++) {
        ddelm_problem *problem = parse(PROBLEM);
        assert_ok(ddelm_problem_set_option(problem, "method", METHODS[m]));
        ddelm_solution *solution = solve(problem);
        for (size_t i = 0; i < sizeof CHANGES / sizeof *CHANGES; i++) {
            set(problem, CHANGES[i][0], CHANGES[i][1]);
            assert_ok(ddelm_solve_again(solution));
            if (i == 0)
                assert_near(value_at(solution, 1.5, 0.5), exp(3) * cos(0.5), 1e-7);
            assert_near(field(solution, "integral"), solved_field(problem, "integral"), 1e-10);
            assert_true(field(solution, "work.qr_flops") == 0);
        }
        ddelm_solution_destroy(solution);
        ddelm_problem_destroy(problem);
    }
}

static void so_they_do_in_an_energy_fit(void **state)
{
    (void)state;
    ddelm_problem *problem = parse(PROBLEM);
    set(problem, "solver", "{subdomains: 4x2, points: 12, fit: energy}");
    ddelm_solution *solution = solve(problem);
    set(problem, "define.a", "2");
    assert_ok(ddelm_solve_again(solution));
    assert_near(value_at(solution, 1.5, 0.5), exp(3) * cos(0.5), 1e-7);
    /* The integral of (1 + 2y) 2 exp(4) cos(y). */
    assert_near(field(solution, "boundary_flux.right"), 2 * exp(4) * (3 * sin(1) + 2 * cos(1) - 2),
                1e-7);
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

static int cancel(const ddelm_progress *progress, void *user)
{
    (void)progress;
    (void)user;
    return 1;
}

/* A progress report is due only after some time, which the first call takes. */
static int slow_zero(int dimension, size_t count, const double *points, const double *normals,
                     double *results, void *was_called)
{
    (void)dimension;
    (void)points;
    (void)normals;
    if (!atomic_exchange((atomic_bool *)was_called, true))
        usleep(300000);
    memset(results, 0, count * sizeof *results);
    return 0;
}

static void any_other_change_is_refused_and_leaves_the_solution(void **state)
{
    (void)state;
    static const char *const CASES[][4] = {
        {"equation.diffusion", "1 + x*y^2", "1 + y*x", "a coefficient of the equation"},
        {"equation.convection", "[0, 1]", NULL, "a coefficient of the equation"},
        {"materials.east.reaction", "1", NULL, "material 'east'"},
        {"define.q", "4", "3", "side 'top'"},
        {"boundary.left", "{flux: 0}", NULL, "side 'left'"},
        {"domain.regions.east.rectangle.0.0", "1.5", "1", "the domain"},
        {"solver.tolerance", "1e-3", NULL, "the option 'tolerance'"},
        {"equation.source", "1/0", "manufactured", "infinite"},
        {"equation.source", "1 +", "manufactured", "equation.source:1:"},
    };
    ddelm_problem *problem = parse(PROBLEM);
    ddelm_solution *solution = solve(problem);
    double before = value_at(solution, 0.3, 0.4);
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        set(problem, CASES[i][0], CASES[i][1]);
        assert_refused(ddelm_solve_again(solution), CASES[i][3]);
        set(problem, CASES[i][0], CASES[i][2]);
        assert_true(value_at(solution, 0.3, 0.4) == before);
    }
    set(problem, "define.a", "0");
    atomic_bool was_called = false;
    assert_ok(ddelm_problem_set_function(problem, "equation.source", slow_zero, NULL, &was_called));
    ddelm_context_set_progress(context, cancel, NULL);
    ddelm_status status = ddelm_solve_again(solution);
    ddelm_context_set_progress(context, NULL, NULL);
    assert_int_equal(status, DDELM_CANCELLED);
    assert_true(value_at(solution, 0.3, 0.4) == before);
    set(problem, "equation.source", "manufactured");
    assert_ok(ddelm_solve_again(solution));
    assert_near(value_at(solution, 0.3, 0.4), cos(0.4), 1e-10);
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

static int constant(int dimension, size_t count, const double *points, const double *normals,
                    double *results, void *value)
{
    (void)dimension;
    (void)points;
    (void)normals;
    for (size_t i = 0; i < count; i++)
        results[i] = *(double *)value;
    return 0;
}

static void a_function_may_change_its_values_only_as_a_datum(void **state)
{
    (void)state;
    double source = 2, diffusion = 1;
    ddelm_problem *problem = parse(SQUARE "boundary: {left: {value: 0}, default: {flux: 0}}\n"
                                          "solver: {accuracy: 1e-6}");
    assert_ok(ddelm_problem_set_function(problem, "equation.source", constant, NULL, &source));
    assert_ok(
        ddelm_problem_set_function(problem, "equation.diffusion", constant, NULL, &diffusion));
    ddelm_solution *solution = solve(problem);
    source = 6;
    assert_ok(ddelm_solve_again(solution));
    assert_near(value_at(solution, 1, 0.5), 3, 1e-6);
    diffusion = 1.001;
    assert_refused(ddelm_solve_again(solution), "a coefficient's C function has changed");
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

static void a_mesh_file_is_read_once(void **state)
{
    (void)state;
    char path[] = "/tmp/ddelm-test-XXXXXX.msh";
    FILE *stream = fdopen(mkstemps(path, 4), "w");
    assert_non_null(stream);
    fputs("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 \"W\xE4nde\"\n2 2 \"in\"\n"
          "$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
          "$Elements\n5\n1 1 2 1 1 1 2\n2 1 2 1 1 2 3\n3 1 2 1 1 3 4\n4 1 2 1 1 4 1\n"
          "5 3 2 2 1 1 2 3 4\n$EndElements\n",
          stream);
    fclose(stream);
    ddelm_problem *problem;
    assert_ok(ddelm_problem_create(context, &problem));
    set(problem, "domain.mesh", path);
    set(problem, "boundary.Wände.value", "x");
    ddelm_solution *solution = solve(problem);
    unlink(path);
    for (int slope = 2; slope <= 3; slope++) {
        set(problem, "boundary.Wände.value", slope == 2 ? "2*x" : "3*x");
        assert_ok(ddelm_solve_again(solution));
        assert_near(value_at(solution, 0.5, 0.25), slope / 2.0, 1e-8);
    }
    set(problem, "domain.mesh", path);
    assert_refused(ddelm_solve_again(solution), path);
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

static bool trace_names(const ddelm_solution *solution, const char *codelet)
{
    char path[] = "/tmp/ddelm-test-XXXXXX.json", *text = NULL;
    size_t size = 0;
    close(mkstemps(path, 5));
    assert_ok(ddelm_solution_write_trace(solution, path));
    FILE *stream = fopen(path, "r");
    assert_true(stream && getdelim(&text, &size, 0, stream) > 0);
    bool is_named = text && strstr(text, codelet);
    free(text);
    fclose(stream);
    unlink(path);
    return is_named;
}

static void no_task_of_the_factor_phase_is_repeated(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"equation.convection", "[8, 3]"},
        {"equation.reaction", "-30"},
        {"boundary.default", "{flux: manufactured}"},
        {"boundary.default", "{transfer: 1e-5, flux: manufactured}"}};
    static const char *const FACTORING[] = {"assemble", "qr_panel", "reduce_", "pack_operator",
                                            "coarse_factor"};
    ddelm_context_set_tracing(context, 1);
    for (size_t i = 0; i < 2 * sizeof CASES / sizeof *CASES; i++) {
        ddelm_problem *problem = parse(
            SQUARE
            "define: {a: 1}\nexact: a * cos(pi*x) * exp(y)\nequation: {source: manufactured}\n"
            "boundary: {default: {value: manufactured}}\n");
        set(problem, CASES[i / 2][0], CASES[i / 2][1]);
        assert_ok(ddelm_problem_set_option(problem, i % 2 ? "accuracy" : "subdomains",
                                           i % 2 ? "1e-6" : "4"));
        ddelm_solution *solution = solve(problem);
        for (size_t c = 0; c < sizeof FACTORING / sizeof *FACTORING; c++)
            assert_true(trace_names(solution, FACTORING[c]));
        set(problem, "define.a", "-7");
        assert_ok(ddelm_solve_again(solution));
        for (size_t c = 0; c < sizeof FACTORING / sizeof *FACTORING; c++)
            assert_false(trace_names(solution, FACTORING[c]));
        assert_true(field(solution, "work.qr_flops") == 0 &&
                    field(solution, "seconds.factor") == 0);
        assert_true(field(solution, "error.l2") < 1e-6);
        ddelm_solution_destroy(solution);
        ddelm_problem_destroy(problem);
    }
    ddelm_context_set_tracing(context, 0);
}

static void harder_data_keep_the_subdomains_and_miss_the_accuracy(void **state)
{
    (void)state;
    ddelm_problem *problem =
        parse(SQUARE "exact: exp(x + y)\nequation: {source: manufactured}\nboundary: {default: "
                     "{value: manufactured}}\n");
    ddelm_solution *solution = solve(problem);
    double subdomains = field(solution, "subdomains");
    set(problem, "exact", "sin(70*x) * sin(60*y)");
    assert_int_equal(ddelm_solve_again(solution), DDELM_NOT_CONVERGED);
    assert_true(field(solution, "subdomains") == subdomains && field(solution, "error.l2") > 1e-8);
    assert_true(field(solution, "estimate") > field(solution, "error.l2") / 3);
    set(problem, "exact", "exp(x - y)");
    assert_ok(ddelm_solve_again(solution));
    assert_true(field(solution, "error.l2") < 1e-8);
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(new_data_give_what_a_new_solve_gives),
        cmocka_unit_test(so_they_do_in_an_energy_fit),
        cmocka_unit_test(any_other_change_is_refused_and_leaves_the_solution),
        cmocka_unit_test(a_function_may_change_its_values_only_as_a_datum),
        cmocka_unit_test(a_mesh_file_is_read_once),
        cmocka_unit_test(no_task_of_the_factor_phase_is_repeated),
        cmocka_unit_test(harder_data_keep_the_subdomains_and_miss_the_accuracy),
    };
    return cmocka_run_group_tests(tests, create_context, destroy_context);
}
