#include "problem/problem.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

Problem *problem_create(void)
{
    Problem *problem = calloc(1, sizeof *problem);
    if (problem)
        problem->formulas = formula_pool_create();
    if (problem && problem->formulas)
        return problem;
    free(problem);
    return NULL;
}

void problem_destroy(Problem *problem)
{
    if (!problem)
        return;
    formula_pool_destroy(problem->formulas);
    arena_free(&problem->arena);
    free(problem);
}

bool domain_contains(const Domain *domain, const double *point)
{
    for (int axis = 0; axis < domain->dimension; axis++) {
        double lower = domain->lower[axis], upper = domain->upper[axis];
        double slack = 1e-12 * (upper - lower) + 4 * DBL_EPSILON * fmax(fabs(lower), fabs(upper));
        if (!(point[axis] >= lower - slack && point[axis] <= upper + slack))
            return false;
    }
    return true;
}
