/* All that comes before the first solve, and needs no runtime. */
#ifndef DDELM_SOLVER_SETUP_H
#define DDELM_SOLVER_SETUP_H

#include "problem/traits.h"
#include "solver/scout.h"

typedef struct {
    Arena arena; /* holds the decomposition of every attempt */
    Arena rows;  /* holds the operators */
    Operators operators;
    Traits traits;
    Sizes sizes; /* of the first attempt */
    const Mesh *first_mesh;
    Details details;
    double available_bytes;
    Method proven_method; /* that `auto` fell back on, or METHOD_AUTO */
} Setup;

/* Free it whatever the result. */
bool setup_create(Setup *setup, const Problem *problem, double available_bytes, Error *error);
/* For a problem that differs only in its right-hand sides, starting from `sizes`. It leaves the
 * former operators' arena to the caller. */
bool setup_change_data(Setup *setup, const Problem *changed, const Sizes *sizes, Error *error);
void setup_free(Setup *setup);

#endif
