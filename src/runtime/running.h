/* What the solver needs of a started runtime. */
#ifndef DDELM_RUNTIME_RUNNING_H
#define DDELM_RUNTIME_RUNNING_H

#include "runtime/devices.h"
#include "runtime/ranks.h"
#include "runtime/runtime.h"

/* Whose part of the task graph this process submits. */
typedef struct {
    int rank, ranks;
    const double *capacities; /* of each rank: its CPU workers */
    MPI_Comm comm;            /* StarPU-MPI's own, with more than one real rank */
    /* StarPU's fake ranks or disabled kernels: the graph is submitted, but computes nothing. */
    bool is_dry_run;
    Devices *devices;
} Team;

const Team *runtime_team(const Runtime *runtime);
const Ranks *runtime_real_ranks(const Runtime *runtime);

/* Idle workers spin, so they run only between these two. */
void runtime_wake(Runtime *runtime);
void runtime_rest(Runtime *runtime);

#endif
