#include "adapt/approximation.h"

#include <stdlib.h>

#include "estimate/check_solve.h"
#include "estimate/resonance.h"

void approximation_destroy(Approximation *approximation)
{
    if (!approximation)
        return;
    approximation_destroy(approximation->check);
    arena_free(&approximation->indicators.arena);
    answer_free(&approximation->answer);
    factored_free(&approximation->factored);
    free(approximation);
}

bool approximation_check(Executor *executor, Approximation *approximation, Approximation *check,
                         const Forcing *forcing, double pollution, double *magnification,
                         Error *error)
{
    const Traits *traits = &forcing->traits;
    bool sound = check_solve_magnification(executor, &approximation->answer, &check->answer,
                                           pollution, magnification, error) &&
                 (!traits->resonant ||
                  detect_resonance(executor, &approximation->factored, &check->factored,
                                   &forcing->data, traits, &approximation->is_resonant, error));
    if (needs_check_solve(traits))
        approximation->check = check;
    else
        approximation_destroy(check);
    return sound;
}
