/* When a mesh's blocks are joined into subdomains, and which may be. */
#ifndef DDELM_STRATEGY_JOINING_H
#define DDELM_STRATEGY_JOINING_H

#include "problem/operators.h"
#include "strategy/plan.h"

/* For subdomains of about that width. */
bool joining_pays(const Problem *problem, const Mesh *mesh, double width);
/* Sets the plan's decomposition. */
bool joining_apply(Plan *plan, const Operators *operators, const Mesh *mesh, double width,
                   Arena *arena, Error *error);

#endif
