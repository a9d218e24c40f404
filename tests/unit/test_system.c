/* The linear solver by itself: what it factors again, and what it never must reuse. */
#include <stdio.h>
#include <stdlib.h>

#include "estimate/answer.h"
#include "field/query.h"
#include "input/problem_file.h"
#include "strategy/setup.h"
#include "test_core_support.h"

static Runtime *runtime;
static Executor executor;

typedef struct {
    Problem *problem;
    Setup setup;
    Plan plan;
} Case;

/* Its solution is exp(x) sin(2y), whatever the coefficients. */
static void case_create(Case *created, const char *coefficients)
{
    char text[400];
    Error error = {0};
    snprintf(text, sizeof text,
             "domain: {rectangle: [[0, 0], [1, 1]]}\n"
             "equation: {%s, source: manufactured}\nexact: exp(x)*sin(2*y)\n"
             "boundary: {default: {value: manufactured}}\nsolver: {subdomains: 4, neurons: 100, "
             "method: nn}\n",
             coefficients);
    *created = (Case){.problem = problem_parse("case", text, &error)};
    if (!created->problem ||
        !setup_create(&created->setup, &created->plan, created->problem, INFINITY, &error))
        fail_msg("%s", error.message);
}

static void case_free(Case *freed)
{
    setup_free(&freed->setup);
    problem_destroy(freed->problem);
}

static Space *space_of(const Case *of)
{
    Space *space =
        space_create(&(SpaceRequest){of->plan.decomposition, &of->plan.space, &of->setup.operators,
                                     &of->setup.forcing.data, .ranks = 1});
    assert_non_null(space);
    return space;
}

static System *factor(Space *space, const Case *of, const System *earlier)
{
    System *system = system_factor(&executor, space, &of->setup.operators, of->plan.linear, earlier,
                                   &(Error){0});
    assert_non_null(system);
    return system;
}

typedef struct {
    double value, qr_flops;
} Outcome;

static Outcome solve(System *system, const Case *of)
{
    Outcome outcome;
    executor.account.qr_flops = 0;
    SolveReport report = {0};
    Field *field = field_create(system->space);
    assert_true(system_solve(&executor, system, (Load){.data = &of->setup.forcing.data},
                             of->plan.stopping, field, &report, &(Error){0}));
    assert_true(report.converged);
    assert_true(field_evaluate(&executor, field, 1, (double[]){0.3, 0.6}, NULL, &outcome.value,
                               NULL, &(Error){0}));
    assert_true(fabs(outcome.value - exp(0.3) * sin(1.2)) < 1e-6);
    outcome.qr_flops = executor.account.qr_flops;
    field_destroy(field);
    free(report.history);
    return outcome;
}

static void a_system_serves_again_also_after_it_is_shed_or_inherited(void **state)
{
    (void)state;
    Case plain;
    case_create(&plain, "diffusion: 1 + x");
    Space *space = space_of(&plain);
    System *system = factor(space, &plain, NULL);
    Outcome first = solve(system, &plain);
    assert_true(first.qr_flops > 0);
    for (int round = 0; round < 3; round++) {
        if (round == 1)
            system_shed(system);
        if (round == 2) {
            System *earlier = system;
            system = factor(space, &plain, earlier);
            system_destroy(earlier);
        }
        Outcome again = solve(system, &plain);
        assert_true(again.value == first.value && again.qr_flops == 0);
    }
    system_destroy(system);
    space_release(space);
    case_free(&plain);
}

static void other_coefficients_are_factored_anew_or_refused(void **state)
{
    (void)state;
    Case first, stiffer, uneven;
    case_create(&first, "diffusion: 1 + x");
    case_create(&stiffer, "diffusion: 1 + 3*x");
    case_create(&uneven, "diffusion: 1 + x*y");
    Space *space = space_of(&first);
    System *earlier = factor(space, &first, NULL);
    double flops = solve(earlier, &first).qr_flops;
    System *system = factor(space, &stiffer, earlier);
    assert_true(solve(system, &stiffer).qr_flops == flops);

    /* The space's cells along y share their factorizations. */
    Error error = {0};
    assert_null(system_factor(&executor, space, &uneven.setup.operators, uneven.plan.linear,
                              earlier, &error));
    assert_int_equal(error.status, DDELM_FAILURE);
    system_destroy(system);
    system_destroy(earlier);
    space_release(space);
    case_free(&first);
    case_free(&stiffer);
    case_free(&uneven);
}

/* Inverse iteration, whose loads are its own solutions. */
static void a_solution_can_be_the_next_source(void **state)
{
    (void)state;
    Case plain;
    case_create(&plain, "diffusion: 1");
    Data nothing;
    assert_true(data_with_source(&nothing, &plain.setup.forcing.data, FORMULA_ZERO,
                                 &plain.setup.arena, &(Error){0}));
    Space *space = space_of(&plain);
    System *system = factor(space, &plain, NULL);
    Field *fields[] = {field_create(space), field_create(space)};
    SolveReport report = {0};
    double centre[2];
    for (int step = 0; step < 14; step++) {
        Load load = step == 0 ? (Load){.data = &plain.setup.forcing.data}
                              : (Load){&nothing, .source = fields[1 - step % 2]};
        assert_true(system_solve(&executor, system, load, plain.plan.stopping, fields[step % 2],
                                 &report, &(Error){0}));
        assert_true(field_evaluate(&executor, fields[step % 2], 1, (double[]){0.5, 0.5}, NULL,
                                   &centre[step % 2], NULL, &(Error){0}));
    }
    assert_true(fabs(centre[0] / centre[1] - 2 * M_PI * M_PI) < 1e-5);
    free(report.history);
    field_destroy(fields[0]);
    field_destroy(fields[1]);
    system_destroy(system);
    space_release(space);
    case_free(&plain);
}

/* A plate as two coupled fields: Δu - v = 0 and Δv = f, with u and v given on the sides. */
static void split_interior(const Problem *problem, const Material *material, Row *rows)
{
    static const Datum ZERO = {0};
    Formula one = formula_number(problem->formulas, 1);
    for (int field = 0; field < 2; field++) {
        for (int axis = 0; axis < 2; axis++)
            row_add(&rows[field], problem->formulas, of_field(field, DERIVATIVE(axis, axis)), one);
        rows[field].size[2] = one;
        rows[field].datum = field == 0 ? &ZERO : &material->data[0][0];
    }
    row_add(&rows[0], problem->formulas, of_field(1, NO_DERIVATIVE),
            formula_number(problem->formulas, -1));
}

static void split_continuity(const Problem *problem, const Material *material, int field, Row *row)
{
    (void)material;
    row->size[0] = formula_number(problem->formulas, 1);
    row_add(row, problem->formulas, of_field(field, NO_DERIVATIVE), row->size[0]);
}

static void split_boundary(const Problem *problem, const Material *material, const Side *side,
                           int field, Row *row)
{
    split_continuity(problem, material, field, row);
    row->datum = &side->data[field];
}

static void split_flux(const Problem *problem, const Material *material, int field, Row *row)
{
    (void)material;
    for (int axis = 0; axis < 2; axis++)
        row_add(row, problem->formulas, of_field(field, DERIVATIVE(axis)),
                formula_variable(problem->formulas, (Variable)(VARIABLE_NX + axis)));
}

/* With 270 neurons, a panel holds columns of both fields. */
static void two_coupled_fields_are_solved_together(void **state)
{
    (void)state;
    Equation split = biharmonic_equation;
    split.field_count = 2;
    split.properties = (Properties){.order = 2};
    split.interior = split_interior;
    split.boundary = split_boundary;
    split.continuity = split_continuity;
    split.flux = split_flux;
    Case plate = {.problem = problem_parse(
                      "case",
                      "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                      "define: {u: exp(x)*sin(2*y)}\nequation: {type: biharmonic, source: 9*u}\n"
                      "boundary: {default: {value: u, laplacian: -3*u}}\nsolver: {subdomains: 3, "
                      "neurons: 270, method: nn}\n",
                      &(Error){0})};
    assert_non_null(plate.problem);
    plate.problem->equation = &split;
    assert_true(setup_create(&plate.setup, &plate.plan, plate.problem, INFINITY, &(Error){0}));
    Space *space = space_of(&plate);
    Factored factored = {factor(space, &plate, NULL),
                         estimator_create(space, &plate.setup.operators),
                         .stopping = plate.plan.stopping};
    Answer answer = {0};
    double values[2], gradients[4], u = exp(0.3) * sin(1.2);
    assert_true(answer_find(&executor, &factored, (Load){.data = &plate.setup.forcing.data},
                            &answer, &(Error){0}));
    assert_true(field_evaluate(&executor, answer.field, 1, (double[]){0.3, 0.6}, NULL, values,
                               gradients, &(Error){0}));
    assert_true(answer.report.converged && answer.estimate.error < 1e-8);
    assert_true(fabs(values[0] - u) < 1e-8 && fabs(values[1] + 3 * u) < 1e-8 &&
                fabs(gradients[2] + 3 * u) < 1e-6);
    answer_free(&answer);
    factored_free(&factored);
    space_release(space);
    case_free(&plate);
}

static int start_runtime(void **state)
{
    (void)state;
    Error error = {0};
    runtime = runtime_create();
    return !runtime || !runtime_start(runtime, &error) ||
           !executor_create(&executor, runtime, &(Observer){0}, &error);
}

static int stop_runtime(void **state)
{
    (void)state;
    executor_destroy(&executor, runtime);
    runtime_destroy(runtime);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_system_serves_again_also_after_it_is_shed_or_inherited),
        cmocka_unit_test(other_coefficients_are_factored_anew_or_refused),
        cmocka_unit_test(a_solution_can_be_the_next_source),
        cmocka_unit_test(two_coupled_fields_are_solved_together),
    };
    return cmocka_run_group_tests(tests, start_runtime, stop_runtime);
}
