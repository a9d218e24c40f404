/* MPI between task graphs. StarPU-MPI's thread makes its own calls while messages are pending, so
 * these are for an idle graph only. All are collective, and trivial without MPI. */
#ifndef DDELM_RUNTIME_RANKS_H
#define DDELM_RUNTIME_RANKS_H

#include <mpi.h>

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    bool joined, uses_mpi, started_mpi;
    bool were_given; /* by the host program's communicator */
    int rank, count;
    MPI_Comm comm;
} Ranks;

/* See runtime_join. */
bool ranks_join(Ranks *ranks, const MPI_Comm *communicator, Error *error);
void ranks_leave(Ranks *ranks);

/* See runtime_agree. */
bool ranks_agree(const Ranks *ranks, Error *error);

void ranks_sum(const Ranks *ranks, double *values, size_t count);
void ranks_max(const Ranks *ranks, double *values, size_t count);

/* Gives rank 0 every rank's bytes, one after the other in `arena`, and where each rank's start
 * (with one more for the end). */
bool ranks_gather(const Ranks *ranks, const void *bytes, size_t size, Arena *arena, void **all,
                  size_t **starts, Error *error);

/* What to add to this rank's clock to get rank 0's. */
double ranks_clock_offset(const Ranks *ranks);

#endif
