/* An operator of your own: -div(K grad u) = f in a material of fibres, which conducts better along
 * them than across. Their angle comes from a C function.
 * Build: cc anisotropic.c $(pkg-config --cflags --libs ddelm) */
#include <ddelm.h>
#include <stdio.h>

static const ddelm_coefficient COEFFICIENTS[] = {{"along", 1}, {"across", 1}, {"angle", 0}};

/* The first is d/dx (-K_xx du/dx). The flux through sides and interfaces follows from them. */
static const ddelm_term TERMS[] = {
    {"x", "-(along*cos(angle)^2 + across*sin(angle)^2)", "x"},
    {"x", "-(along - across)*cos(angle)*sin(angle)", "y"},
    {"y", "-(along - across)*cos(angle)*sin(angle)", "x"},
    {"y", "-(along*sin(angle)^2 + across*cos(angle)^2)", "y"},
};

static const ddelm_operator FIBRES = {"fibres", COEFFICIENTS, 3, TERMS, 4};

static const char PROBLEM[] = "domain: {rectangle: [[0, 0], [2, 1]]}\n"
                              "equation: {type: fibres, along: 10, source: manufactured}\n"
                              "boundary:\n"
                              "  top: {flux: manufactured}\n"
                              "  default: {value: manufactured}\n"
                              "exact: sin(2*x) * exp(y)\n"
                              "solver: {accuracy: 1e-7}\n";

static int fibre_angle(int dimension, size_t count, const double *points, const double *normals,
                       double *angles, void *user)
{
    const double *twist = user;
    (void)normals;
    for (size_t i = 0; i < count; i++, points += dimension)
        angles[i] = *twist * points[0] * points[1];
    return 0;
}

int main(void)
{
    double twist = 0.4;
    ddelm_context *context = ddelm_context_create();
    ddelm_problem *problem = NULL;
    ddelm_solution *solution = NULL;
    ddelm_status status = context ? ddelm_context_add_operator(context, &FIBRES) : DDELM_FAILURE;
    if (status == DDELM_OK)
        status = ddelm_problem_parse(context, PROBLEM, &problem);
    if (status == DDELM_OK)
        status = ddelm_problem_set_function(problem, "equation.angle", fibre_angle, NULL, &twist);
    if (status == DDELM_OK)
        status = ddelm_solve(problem, &solution);
    if (status == DDELM_OK)
        printf("relative L2 error %.1e\n",
               ddelm_report_number(ddelm_solution_report(solution), "error.l2"));
    else
        fprintf(stderr, "%s\n", ddelm_context_message(context));
    ddelm_solution_destroy(solution);
    ddelm_problem_destroy(problem);
    ddelm_context_destroy(context);
    return (int)status;
}
