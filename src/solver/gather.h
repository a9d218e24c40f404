/* Brings a solved model together on rank 0. */
#ifndef DDELM_SOLVER_GATHER_H
#define DDELM_SOLVER_GATHER_H

#include "snapshot/snapshot.h"
#include "solver/model.h"

/* See solution_snapshot. No task may be pending. Collective. */
Snapshot *model_gather(const Runtime *runtime, const Model *model, const Statistics *statistics,
                       Error *error);

#endif
