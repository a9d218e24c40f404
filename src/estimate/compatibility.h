/* With a null space, there is a solution only if the data balance. */
#ifndef DDELM_ESTIMATE_COMPATIBILITY_H
#define DDELM_ESTIMATE_COMPATIBILITY_H

#include "estimate/answer.h"
#include "problem/traits.h"

/* Refuses data whose imbalance is measured, and above `accuracy`. `earlier` is of coarser cells, or
 * NULL. */
bool check_compatibility(const Problem *problem, const Traits *traits, double accuracy,
                         const Estimate *estimate, const Estimate *earlier, Error *error);

#endif
