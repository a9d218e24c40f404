/* Makes the first of the automatic sizes fit in memory. */
#ifndef DDELM_STRATEGY_FITTING_H
#define DDELM_STRATEGY_FITTING_H

#include "runtime/ranks.h"
#include "strategy/footprint.h"
#include "strategy/setup.h"

/* Takes fewer subdomains while that helps, and then smaller networks. Given sizes stay, and so do
 * the smallest, for footprint_check to refuse. It may make the setup anew. Collective. */
bool fit_in_memory(Setup *setup, Plan *plan, Budget budget, const Ranks *ranks, Error *error);

#endif
