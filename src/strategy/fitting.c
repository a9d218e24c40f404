#include "strategy/fitting.h"

#include <math.h>

#include "strategy/tuning.h"

/* Of the subdomains' width at each step; and of the memory, for a step to be worth another. */
static const double WIDENING = 1.5, WORTHWHILE = 0.9;

/* Bytes needed over bytes available, on the rank where that is worst. */
static double crowding(const Setup *setup, const Plan *plan, Budget budget, const Ranks *ranks)
{
    double bytes = INFINITY;
    (void)footprint_check(&setup->operators, plan, budget, &bytes, &(Error){0});
    double ratio = bytes / budget.available_bytes;
    ranks_max(ranks, &ratio, 1);
    return ratio;
}

/* `auto` gives up the direct method before any size. */
static double least_crowding(const Setup *setup, Plan *plan, Budget budget, const Ranks *ranks)
{
    double ratio = crowding(setup, plan, budget, ranks);
    if (ratio <= 1 || plan->space.method != METHOD_DIRECT || plan->space.fit == FIT_ENERGY ||
        setup->operators.problem->options.method != METHOD_AUTO)
        return ratio;
    plan->space.method = METHOD_NN;
    return crowding(setup, plan, budget, ranks);
}

static bool widen(Setup *setup, Plan *plan, double widening, const Ranks *ranks, Error *error)
{
    bool is_made = setup_widen(setup, plan, widening, error);
    return ranks_agree(ranks, error) && is_made;
}

bool fit_in_memory(Setup *setup, Plan *plan, Budget budget, const Ranks *ranks, Error *error)
{
    if (!plan->automatic)
        return true;
    double ratio = least_crowding(setup, plan, budget, ranks), before = INFINITY;
    while (ratio > 1 && ratio < WORTHWHILE * before) {
        before = ratio;
        if (!widen(setup, plan, plan->widening * WIDENING, ranks, error))
            return false;
        ratio = least_crowding(setup, plan, budget, ranks);
    }
    /* Wider subdomains can need more grading. */
    if (ratio > before && !widen(setup, plan, plan->widening / WIDENING, ranks, error))
        return false;
    while (ratio > 1 && least_crowding(setup, plan, budget, ranks) > 1)
        if (!tuning_shrink(&setup->operators, plan))
            break;
    return true;
}
