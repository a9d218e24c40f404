/* Factor once, solve many: a heater moves across a plate, and a sensor reads the temperature.
 * Build: cc many_sources.c $(pkg-config --cflags --libs ddelm) */
#include <ddelm.h>
#include <stdio.h>

static const char PROBLEM[] =
    "define: {at: 0.2}\n"
    "domain: {rectangle: [[0, 0], [1, 1]]}\n"
    "equation:\n"
    "  diffusion: 1 + x*y\n"
    "  source: exp(-50*((x - at)^2 + (y - 0.5)^2))\n"
    "boundary: {default: {value: 0}}\n"
    "probes: [[0.5, 0.5]]\n"
    "solver: {subdomains: 8x8, neurons: 256, basis: independent, method: direct}\n";

int main(void)
{
    ddelm_context *context = ddelm_context_create();
    ddelm_problem *problem = NULL;
    ddelm_solution *solution = NULL;
    ddelm_status status = context ? ddelm_problem_parse(context, PROBLEM, &problem) : DDELM_FAILURE;
    for (int step = 1; step <= 4 && status == DDELM_OK; step++) {
        double at = 0.2 * step;
        status = ddelm_problem_set_number(problem, "define.at", at);
        if (status == DDELM_OK)
            status = solution ? ddelm_solve_again(solution) : ddelm_solve(problem, &solution);
        if (status != DDELM_OK)
            break;
        const ddelm_report *report = ddelm_solution_report(solution);
        printf("heater at %.1f: the sensor reads %.9f after %.3f s\n", at,
               ddelm_report_number(report, "probes.0.u"),
               ddelm_report_number(report, "seconds.solve"));
    }
    if (status != DDELM_OK)
        fprintf(stderr, "%s\n", ddelm_context_message(context));
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
    ddelm_context_destroy(context);
    return (int)status;
}
