#include "adapt/approximation.h"

#include <stdlib.h>

#include "estimate/resonance.h"

void approximation_destroy(Approximation *approximation)
{
    if (!approximation)
        return;

    arena_free(&approximation->indicators.arena);
    answer_free(&approximation->answer);
    factored_free(&approximation->factored);
    free(approximation);
}

bool approximation_assess(const Executor *executor, Approximation *approximation,
                          const Traits *traits, const Indicators *before, Error *error)
{
    Estimate *estimate = &approximation->answer.estimate;
    if (!estimate->cells)
        return true;
    if (!executor_agree(executor,
                        indicators_create(&approximation->indicators, &approximation->plan,
                                          estimate, traits, before),
                        error))
        return false;
    estimate->error = approximation->indicators.error;
    estimate->pollution.growth = approximation->indicators.growth;
    return true;
}

bool approximation_check(Executor *executor, Approximation *approximation, const Forcing *forcing,
                         Error *error)
{
    if (!forcing->traits.resonant || approximation->is_checked ||
        !approximation->answer.report.converged)
        return true;
    approximation->is_checked = true;
    return detect_resonance(executor, &approximation->factored, &forcing->data, &forcing->traits,
                            &approximation->is_resonant, error);
}
