#include "tests/unit/test_api_support.h"

ddelm_context *context;

int create_context(void **state)
{
    (void)state;
    context = ddelm_context_create();
    return context ? 0 : -1;
}

int destroy_context(void **state)
{
    (void)state;
    ddelm_context_destroy(context);
    return 0;
}

void assert_ok(ddelm_status status)
{
    if (status != DDELM_OK)
        fail_msg("status %d: %s", (int)status, ddelm_context_message(context));
}

void assert_refused(ddelm_status status, const char *fragment)
{
    if (status != DDELM_BAD_INPUT || !strstr(ddelm_context_message(context), fragment))
        fail_msg("wanted %s\ngot status %d: %s", fragment, (int)status,
                 ddelm_context_message(context));
}

void assert_near(double value, double expected, double tolerance)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", value, tolerance, expected);
}

ddelm_problem *parse(const char *text)
{
    ddelm_problem *problem;
    assert_ok(ddelm_problem_parse(context, text, &problem));
    return problem;
}

void set(ddelm_problem *problem, const char *key, const char *value)
{
    assert_ok(ddelm_problem_set(problem, key, value));
}

ddelm_solution *solve(const ddelm_problem *problem)
{
    ddelm_solution *solution;
    assert_ok(ddelm_solve(problem, &solution));
    return solution;
}

ddelm_status check(const ddelm_problem *problem)
{
    ddelm_report *report;
    ddelm_status status = ddelm_problem_check(problem, &report);
    ddelm_report_destroy(report);
    return status;
}

double field(const ddelm_solution *solution, const char *path)
{
    return ddelm_report_number(ddelm_solution_report(solution), path);
}

double solved_field(const ddelm_problem *problem, const char *path)
{
    ddelm_solution *solution = solve(problem);
    double number = field(solution, path);
    ddelm_solution_destroy(solution);
    return number;
}

double value_at(const ddelm_solution *solution, double x, double y)
{
    double u = NAN;
    assert_ok(ddelm_solution_evaluate(solution, 2, 1, (double[]){x, y}, &u, NULL));
    return u;
}
