#include "solver/caveats.h"

static const double POOR_ESTIMATE = 1e-3;
/* The residual times the condition number bounds CG's error, as a rule far too generously. */
static const double POOR_ITERATION_BOUND = 1e-2;

void warn_of_given_sizes(const Traits *traits, Statistics *statistics)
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
    if (traits->resonant)
        warnings_add(warnings,
                     "'%s' is negative, and near a resonance the error is far above its estimate: "
                     "leave the sizes out to have that checked",
                     traits->resonant->name);
}
