#include "problem/problem.h"

#include <stdlib.h>

Problem *problem_create(void)
{
    Problem *problem = calloc(1, sizeof *problem);
    if (problem)
        problem->formulas = formula_pool_create();
    if (problem && problem->formulas)
        return problem_share(problem);
    free(problem);
    return NULL;
}

Problem *problem_share(Problem *problem)
{
    problem->users++;
    return problem;
}

void problem_destroy(Problem *problem)
{
    if (!problem || --problem->users > 0)
        return;
    problem_destroy(problem->lender);
    formula_pool_destroy(problem->formulas);
    arena_free(&problem->arena);
    free(problem);
}
