/* From a problem to its first plan: all that comes before the first solve, and needs no runtime. */
#ifndef DDELM_STRATEGY_SETUP_H
#define DDELM_STRATEGY_SETUP_H

#include "problem/traits.h"
#include "strategy/plan.h"

/* What a repeated solve replaces. */
typedef struct {
    Arena arena;
    Data data;
    Data shifted; /* of u less its level, as far as that is known */
    Traits traits;
} Forcing;

/* Systems point into it, so it must stay in place. */
typedef struct {
    Arena arena; /* holds the operators, and the decomposition of every plan */
    Operators operators;
    Forcing forcing;
    const Mesh *first_mesh;
    const Decomposition *first_cells;
    double available_bytes;
} Setup;

/* Free it whatever the result. */
bool setup_create(Setup *setup, Plan *plan, const Problem *problem, double available_bytes,
                  Error *error);
/* Makes it anew, with first subdomains that are so many times as wide as usual. */
bool setup_widen(Setup *setup, Plan *plan, double widening, Error *error);
void setup_free(Setup *setup);

/* Of a problem that differs from the setup's only in its right-hand sides. Free its arena whatever
 * the result. */
bool forcing_create(Forcing *forcing, const Setup *setup, const Problem *changed, Error *error);

/* Makes the shifted data those of u less `level`. */
bool forcing_shift(Forcing *forcing, const Setup *setup, double level, Error *error);

#endif
