#include "solver/complete.h"

#include <math.h>

#include "estimate/error_solve.h"
#include "solver/levels.h"

/* An offset that is this many times u's variation is worth another solve. */
static const double COSTLY_OFFSET = 4;
/* A mean is known to this part of the level that was taken off. */
static const double LEVEL_NOISE = 1e-6;
enum { MOST_SHIFTS = 2 };

/* A solve is accurate relative to what it solves for, so that should be u less its mean. */
static double better_level(const Estimate *estimate)
{
    double variation = estimate->is_constant ? 0 : estimate->variation / sqrt(estimate->measure);
    if (!(fabs(estimate->mean - estimate->level) > COSTLY_OFFSET * variation))
        return estimate->level;
    return fabs(estimate->mean) > COSTLY_OFFSET * variation + LEVEL_NOISE * fabs(estimate->level)
               ? estimate->mean
               : 0;
}

/* The paper's networks have no constant feature. */
static bool may_shift(const SpacePlan *plan, const Operators *operators)
{
    return plan->scheme != SCHEME_PAPER && !operators->has_null_space;
}

bool guess_level(Setup *setup, const Plan *plan, Error *error)
{
    return !may_shift(&plan->space, &setup->operators) ||
           !equation_has_divergence_form(setup->operators.problem->equation) ||
           forcing_shift(&setup->forcing, setup, data_held_level(&setup->forcing.data), error);
}

bool answer_complete(Executor *executor, const Factored *factored, Setup *setup, double accuracy,
                     Answer *answer, Error *error)
{
    const System *system = factored->system;
    int shifts = may_shift(&system->space->plan, system->operators) ? MOST_SHIFTS : 0;
    const Data *data = &setup->forcing.shifted;
    while (balance_levels(executor, factored, data, accuracy, answer, error)) {
        double level = answer->report.converged ? better_level(&answer->estimate) : data->level;
        if (shifts-- == 0 || level == data->level)
            return estimate_pollution(executor, factored, data, answer, error);
        if (!executor_agree(executor, forcing_shift(&setup->forcing, setup, level, error), error) ||
            !answer_find(executor, factored, (Load){.data = data}, answer, error))
            break;
    }
    return false;
}
