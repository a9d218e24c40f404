/* StarPU-MPI, which runs once in a process, whoever started it. */
#ifndef DDELM_RUNTIME_MESSAGING_H
#define DDELM_RUNTIME_MESSAGING_H

#include "runtime/host.h"

/* Gives `comm` a copy of the ranks' communicator for StarPU-MPI. Collective. Both need the workers
 * awake. */
bool messaging_start(MPI_Comm *comm, const Ranks *ranks, const Host *host, bool owns_starpu,
                     Error *error);
void messaging_stop(MPI_Comm *comm);

#endif
