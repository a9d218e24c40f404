#include "solver/advice.h"

#include "problem/supports.h"

static void warn_of_time_limit(const Options *request, const Plan *plan, Warnings *warnings)
{
    if (request->given[OPTION_MAX_SECONDS] && !plan->automatic)
        warnings_add(warnings,
                     "--max-seconds does not bound a solve with given sizes, only its meshing by "
                     "Gmsh: leave the sizes out and give --accuracy, or use --max-iterations");
}

static void warn_of_supports(const FalseSupports *found, const Domain *domain, Warnings *warnings)
{
    if (found->curved_side != NO_SIDE)
        warnings_add(warnings,
                     "side '%s' %s, and on a curve 'laplacian: 0' is not a simple support: it "
                     "gives a disk with Poisson's ratio 0.3 a deflection that is 26%% too small",
                     domain->side_names[found->curved_side],
                     found->is_faceted ? "is part of a polygon that may stand for a curve"
                                       : "is curved");
    if (found->inner_corner)
        warnings_add(warnings,
                     "at the re-entrant corner %s, 'laplacian: 0' also fits a solution with a "
                     "kink, which can deflect nearly twice as much as the plate; only automatic "
                     "sizes rule that out, and rounding then allows about three digits",
                     position_text(2, found->inner_corner).text);
}

bool add_advice(const Operators *operators, const Data *data, const Plan *plan, Warnings *warnings)
{
    for (int i = 0; i < data->problem->remark_count; i++)
        warnings_add(warnings, "%s", data->problem->remarks[i]);
    warn_of_time_limit(&operators->problem->options, plan, warnings);
    FalseSupports found;
    if (!find_false_supports(operators, data, decomposition_forest(plan->decomposition)->mesh,
                             &found))
        return false;
    warn_of_supports(&found, &data->problem->domain, warnings);
    return true;
}
