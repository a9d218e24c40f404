/* The linear solver: operators are factored in a space once, and then solved for any number of
 * loads. */
#ifndef DDELM_LINEAR_SYSTEM_H
#define DDELM_LINEAR_SYSTEM_H

#include "codelets/measure_tasks.h"
#include "linear/field.h"
#include "linear/interface.h"
#include "runtime/executor.h"

typedef struct {
    Space *space;
    const Operators *operators;
    LinearPlan plan;
    FactorCache cache;
    Interface *iface; /* NULL once it is shed */
    /* Whether the tasks that fill those two have ended well. */
    bool has_local_factors, has_interface;
} System;

typedef struct {
    const Data *data;
    const double *levels; /* at which the bodies are pinned, or NULL for 0 */
    const Field *source;  /* or NULL: a field of the same space, which is added to the sources */
    const ResidualMoments *residual; /* or NULL: the load is that alone */
    const CellMeasures *errors;      /* likewise, by cell: those of the energy fit `source` */
} Load;

/* NULL on an error. It reuses the factorizations of `earlier`, which may be NULL, where they fit.
 * On one rank it returns before its tasks have run, so that the first solve overlaps them and
 * reports their errors. Collective. */
System *system_factor(Executor *executor, Space *space, const Operators *operators, LinearPlan plan,
                      const System *earlier, Error *error);

/* Overwrites `solution`, a field of the system's space, and `report`. To fall short is no error.
 * After an error the system still serves. Collective. */
bool system_solve(Executor *executor, System *system, Load load, Stopping stopping, Field *solution,
                  SolveReport *report, Error *error);

/* Frees all but the local factorizations. A further solve would build the rest again. */
void system_shed(System *system);
/* NULL is let pass. */
void system_destroy(System *system);

/* The first and the last tasks of a solve, between which CG finds the interface's unknowns. */
void submit_load(Graph *graph, const System *system, Load load, Field *solution);
void submit_recovery(Graph *graph, const System *system, Field *solution);

#endif
