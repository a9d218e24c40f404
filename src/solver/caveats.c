#include "solver/caveats.h"

#include "solver/solvability.h"
#include "solver/witness.h"

static const double POOR_ESTIMATE = 1e-3;
/* The residual times the condition number bounds CG's error, as a rule far too generously. */
static const double POOR_ITERATION_BOUND = 1e-2;

static void warn_of_errors(Statistics *statistics)
{
    const Options *options = &statistics->sizes.options;
    Warnings *warnings = &statistics->warnings;
    double limit = options->given[OPTION_ACCURACY] ? options->accuracy : POOR_ESTIMATE;
    if (!(statistics->estimate <= limit))
        warnings_add(warnings,
                     "at these sizes the relative error is estimated at %.2g: use more subdomains "
                     "or neurons, or leave the sizes out to have them chosen for --accuracy",
                     statistics->estimate);
    if (statistics->residual * statistics->condition > POOR_ITERATION_BOUND)
        warnings_add(warnings,
                     "the interface problem is ill-conditioned (%.1g), so the error may be far "
                     "above its estimate: compare with a smaller --tolerance",
                     statistics->condition);
}

/* Near a resonance, or in a flow, the misfit alone says little of the error. */
static bool call_witness(Driver *driver, const Setup *setup, Attempt *attempt, Error *error)
{
    Statistics *statistics = &attempt->statistics;
    Sizes sizes = witness_sizes(&statistics->sizes);
    double room = setup->available_bytes - statistics->sizes.memory_bytes, magnification = 1;
    if (!attempt_fits(driver, &setup->operators, &sizes, room, &(Error){0})) {
        if (setup->traits.resonant)
            error_set(&statistics->shortfall, DDELM_NOT_CONVERGED,
                      "'%s' is negative, and the check for a resonance would not fit in memory",
                      setup->traits.resonant->name);
        return true;
    }
    Attempt *witness = attempt_solve(driver, &setup->operators, &sizes, NULL, error);
    bool sound = witness &&
                 witness_magnification(driver, attempt, witness, 0, &magnification, error) &&
                 (!setup->traits.resonant ||
                  check_uniqueness(driver, &setup->traits, attempt, witness, error));
    statistics->estimate *= magnification;
    attempt_destroy(witness);
    return sound;
}

bool review_given_sizes(Driver *driver, const Setup *setup, Attempt *attempt, Error *error)
{
    if (!attempt->statistics.converged)
        return true;
    const Traits *traits = &setup->traits;
    bool has_flow = traits->is_built_in && !traits->conserves;
    if ((traits->resonant || has_flow) && !call_witness(driver, setup, attempt, error))
        return false;
    bool has_missed_data = scout_blame(&setup->details, attempt);
    warn_of_errors(&attempt->statistics);
    return has_missed_data || check_balance(&setup->traits, attempt, NULL, error);
}

void suspect_resonance(const Traits *traits, Statistics *statistics)
{
    if (!traits->resonant || statistics->converged)
        return;
    Error first = statistics->shortfall;
    statistics->shortfall = (Error){0};
    error_set(&statistics->shortfall, DDELM_NOT_CONVERGED,
              "%s; since '%s' is negative, the problem may be at a resonance", first.message,
              traits->resonant->name);
}
