#include "solver/verdict.h"

#include "estimate/compatibility.h"
#include "estimate/resonance.h"
#include "problem/sites.h"
#include "strategy/scout.h"

static const double POOR_ESTIMATE = 1e-3;
/* The residual times the condition number bounds CG's error, as a rule far too generously. */
static const double POOR_ITERATION_BOUND = 1e-2;

static void warn_of_callbacks(const Problem *problem, Warnings *warnings)
{
    const Datum *datum = callback_datum(problem);
    if (datum)
        warnings_add(warnings,
                     "'%s' comes from a C function, which can be sampled but not bounded: the "
                     "estimate misses any detail of it that falls between the points",
                     datum_name(problem, datum));
}

static void warn_of_errors(const Options *request, const Answer *answer, Warnings *warnings)
{
    double limit = request->given[OPTION_ACCURACY] ? request->accuracy : POOR_ESTIMATE;
    if (!(answer->estimate.error <= limit))
        warnings_add(warnings,
                     "at these sizes the relative error is estimated at %.2g of u's variation: use "
                     "more subdomains "
                     "or neurons, or leave the sizes out to have them chosen for --accuracy",
                     answer->estimate.error);
    if (answer->report.residual * answer->report.condition > POOR_ITERATION_BOUND)
        warnings_add(warnings,
                     "the interface problem is ill-conditioned (%.1g), so the error may be far "
                     "above its estimate: compare with a smaller --tolerance",
                     answer->report.condition);
}

/* Where rounding or the time keeps the accuracy from the variation, it may still hold for u's whole
 * size. */
static void judge_accuracy(Answer *answer, double accuracy, const char *reason, Warnings *warnings)
{
    const Estimate *estimate = &answer->estimate;
    if (estimate->error <= accuracy)
        return;
    double of_norm = estimate->error * estimate->scale / estimate->norm;
    if (of_norm <= accuracy)
        warnings_add(warnings,
                     "the accuracy %.2g is met only relative to u with its offset; relative to u's "
                     "variation the estimate is %.2g: %s",
                     accuracy, estimate->error, reason);
    else
        error_set(&answer->report.shortfall, DDELM_NOT_CONVERGED,
                  "the accuracy %.2g was not reached: the error's estimate is %.2g; %s", accuracy,
                  of_norm, reason);
}

bool pass_verdict(const Setup *setup, Approximation *approximation, bool is_adapted,
                  const char *reason, Warnings *warnings, Error *error)
{
    const Problem *problem = setup->forcing.data.problem;
    const Traits *traits = &setup->forcing.traits;
    const Plan *plan = &approximation->plan;
    Answer *answer = &approximation->answer;
    warn_of_callbacks(problem, warnings);
    suspect_resonance(&answer->report, traits);
    if (approximation->is_resonant) {
        blame_resonance(&answer->report.shortfall, traits, !plan->automatic);
        /* Any multiple of the mode may be missing. */
        answer->estimate.error = fmax(answer->estimate.error, 1);
    }
    if (!answer->report.converged)
        return true;
    if (!is_adapted && !scout_blame(&setup->operators, &setup->forcing.shifted, plan,
                                    &answer->estimate, warnings, error))
        return false;
    if (plan->automatic)
        judge_accuracy(answer, plan->accuracy, reason, warnings);
    else
        warn_of_errors(&problem->options, answer, warnings);
    return is_adapted ||
           check_compatibility(problem, traits, plan->accuracy, &answer->estimate, NULL, error);
}
