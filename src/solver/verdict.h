/* Decides an answer's status from its estimate, and adds the warnings. */
#ifndef DDELM_SOLVER_VERDICT_H
#define DDELM_SOLVER_VERDICT_H

#include "adapt/approximation.h"

/* Sets the shortfall; `reason` is why automatic sizes would miss the accuracy. Unless the
 * subdomains were adapted to these data, it makes the checks that stand in for that. False if the
 * problem has no solution; all ranks agree. */
bool pass_verdict(const Setup *setup, Approximation *approximation, bool is_adapted,
                  const char *reason, Warnings *warnings, Error *error);

#endif
