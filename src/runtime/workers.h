/* StarPU's workers on this rank. All runtimes of a process share them, and one at a time has them
 * awake. */
#ifndef DDELM_RUNTIME_WORKERS_H
#define DDELM_RUNTIME_WORKERS_H

#include "runtime/host.h"

/* Zero is "not started". */
typedef struct {
    bool started;
    bool is_ours; /* or else the host program started StarPU, and keeps control of it */
} Workers;

/* They start awake. */
bool workers_start(Workers *workers, const Host *host, bool with_mpi, Error *error);
/* They must be awake. */
void workers_stop(Workers *workers);

void workers_wake(Workers *workers);
void workers_rest(Workers *workers);

/* The scheduler, the devices, and warnings about cores that no worker uses. */
void workers_describe(const Host *host, bool launched, RuntimeInfo *info);

#endif
