#include "problem/problem.h"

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
