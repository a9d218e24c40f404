#include "solver/caveats.h"

#include "estimate/compatibility.h"
#include "estimate/resonance.h"
#include "strategy/scout.h"

static const double POOR_ESTIMATE = 1e-3;
/* The residual times the condition number bounds CG's error, as a rule far too generously. */
static const double POOR_ITERATION_BOUND = 1e-2;

static void warn_of_errors(const Options *request, const Answer *answer, Warnings *warnings)
{
    double limit = request->given[OPTION_ACCURACY] ? request->accuracy : POOR_ESTIMATE;
    if (!(answer->estimate.error <= limit))
        warnings_add(warnings,
                     "at these sizes the relative error is estimated at %.2g: use more subdomains "
                     "or neurons, or leave the sizes out to have them chosen for --accuracy",
                     answer->estimate.error);
    if (answer->report.residual * answer->report.condition > POOR_ITERATION_BOUND)
        warnings_add(warnings,
                     "the interface problem is ill-conditioned (%.1g), so the error may be far "
                     "above its estimate: compare with a smaller --tolerance",
                     answer->report.condition);
}

bool add_caveats(const Setup *setup, Approximation *approximation, bool is_unadapted,
                 Warnings *warnings, Error *error)
{
    const Problem *problem = setup->forcing.data.problem;
    const Traits *traits = &setup->forcing.traits;
    const Plan *plan = &approximation->plan;
    Answer *answer = &approximation->answer;
    warn_of_callbacks(problem, warnings);
    suspect_resonance(&answer->report, traits);
    if (approximation->is_resonant)
        blame_resonance(&answer->report.shortfall, traits, !plan->automatic);
    if (!is_unadapted || !answer->report.converged)
        return true;
    if (traits->resonant && !approximation->check)
        error_set(
            &answer->report.shortfall, DDELM_NOT_CONVERGED,
            plan->automatic
                ? "'%s' is negative, and the first solve ended before its check for a resonance"
                : "'%s' is negative, and the check for a resonance would not fit in memory",
            traits->resonant->name);
    if (!scout_blame(&setup->operators, &setup->forcing.data, plan, &answer->estimate, warnings,
                     error))
        return false;
    if (!plan->automatic)
        warn_of_errors(&problem->options, answer, warnings);
    return check_compatibility(problem, traits, plan->accuracy, &answer->estimate, NULL, error);
}
