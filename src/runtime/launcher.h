/* What a launcher such as mpirun or srun tells its processes through their environment. */
#ifndef DDELM_RUNTIME_LAUNCHER_H
#define DDELM_RUNTIME_LAUNCHER_H

#include "runtime/info.h"

bool launcher_offers_mpi(void);

/* For a process that found no other rank: warns if its launcher started several. That is no error,
 * since each may have been given a problem of its own. */
void launcher_warn_of_copies(Warnings *warnings);

#endif
