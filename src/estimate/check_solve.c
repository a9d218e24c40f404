#include "estimate/check_solve.h"

#include <math.h>

SpacePlan check_solve_plan(SpacePlan plan)
{
    plan.points++;
    plan.seed++;
    return plan;
}

bool check_solve_magnification(Executor *executor, const Answer *answer, const Answer *check,
                               double pollution, double *magnification, Error *error)
{
    double distance, misfit = answer->estimate.misfit;
    if (!answers_distance(executor, answer, check, &distance, error))
        return false;
    /* The check's part of the distance goes by its misfit. */
    double magnified = (distance - pollution) * fmin(1, misfit / check->estimate.misfit);
    if (misfit > 0)
        *magnification = fmax(*magnification, magnified / misfit);
    return true;
}
