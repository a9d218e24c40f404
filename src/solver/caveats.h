/* The last checks on an answer, and their warnings. */
#ifndef DDELM_SOLVER_CAVEATS_H
#define DDELM_SOLVER_CAVEATS_H

#include "adapt/approximation.h"

/* It may raise the estimate, and set the shortfall. If the subdomains were not chosen for these
 * data, `is_unadapted` asks for the checks that stand in for that. False if the problem has no
 * solution; all ranks agree. */
bool add_caveats(const Setup *setup, Approximation *approximation, bool is_unadapted,
                 Warnings *warnings, Error *error);

#endif
