/* Solves -lap(u) = 1 on the unit square, and prints u at its centre.
 * Build: cc first.c $(pkg-config --cflags --libs ddelm) */
#include <ddelm.h>
#include <stdio.h>

static const char PROBLEM[] = "domain: {rectangle: [[0, 0], [1, 1]]}\n"
                              "equation: {source: 1}\n"
                              "boundary: {default: {value: 0}}\n"
                              "solver: {accuracy: 1e-6}\n";

int main(void)
{
    ddelm_context *context = ddelm_context_create();
    ddelm_problem *problem = NULL;
    ddelm_solution *solution = NULL;
    double centre[] = {0.5, 0.5}, u;
    ddelm_status status = context ? ddelm_problem_parse(context, PROBLEM, &problem) : DDELM_FAILURE;
    if (status == DDELM_OK)
        status = ddelm_solve(problem, &solution);
    if (status == DDELM_OK)
        status = ddelm_solution_evaluate(solution, 2, 1, centre, &u, NULL);
    if (status == DDELM_OK)
        printf("u(0.5, 0.5) = %.7f\n", u);
    else
        fprintf(stderr, "%s\n", ddelm_context_message(context));
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
    ddelm_context_destroy(context);
    return (int)status;
}
