#include "estimate/compatibility.h"

#include <math.h>

/* Within this, two measurements of the imbalance agree. */
static const double AGREEMENT = 0.01;
static const double ROUNDED_BALANCE = 1e-12;

bool check_compatibility(const Problem *problem, const Traits *traits, double accuracy,
                         const Estimate *estimate, const Estimate *earlier, Error *error)
{
    double imbalance = estimate->incompatibility, uncertainty = estimate->incompatibility_error;
    /* With a flow, the imbalance comes from the solution, and is known only as well as that. */
    if (!traits->is_symmetric)
        uncertainty =
            earlier ? fmax(uncertainty, fabs(imbalance - earlier->incompatibility)) : INFINITY;
    if (fabs(imbalance) <= fmax(accuracy, ROUNDED_BALANCE) * estimate->loads ||
        !(uncertainty <= AGREEMENT * fabs(imbalance)))
        return true;
    return RAISE_AT(
        error, (Place){.source = problem->path},
        "the problem has no solution: every side gives only a flux, so the source and the fluxes "
        "must balance, but they leave an imbalance of %.3g; correct the data, or give one side a "
        "'value' or a 'transfer'",
        imbalance);
}
