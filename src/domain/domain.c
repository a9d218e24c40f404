#include "domain/domain.h"

#include <float.h>
#include <math.h>

bool domain_contains(const Domain *domain, const double *point)
{
    for (int axis = 0; axis < domain->dimension; axis++) {
        double lower = domain->lower[axis], upper = domain->upper[axis];
        double slack = 1e-12 * (upper - lower) + 4 * DBL_EPSILON * fmax(fabs(lower), fabs(upper));
        if (!(point[axis] >= lower - slack && point[axis] <= upper + slack))
            return false;
    }
    return true;
}
