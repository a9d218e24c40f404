/* This rank's host, as hwloc sees it, and the rank's part of it. */
#ifndef DDELM_RUNTIME_HOST_H
#define DDELM_RUNTIME_HOST_H

#include <hwloc.h>

#include "runtime/cores.h"
#include "runtime/info.h"
#include "runtime/ranks.h"

typedef struct {
    hwloc_topology_t topology;
    hwloc_obj_type_t core_type;
    hwloc_bitmap_t cpus; /* this rank's */
    CoreShare share;
    int ranks; /* on this host */
} Host;

/* Collective. Free the host whatever the result. */
bool host_survey(Host *host, const Ranks *ranks, Error *error);
void host_free(Host *host);

void host_describe(const Host *host, RuntimeInfo *info);

/* Threads inherit their binding. Confines the caller to this rank's cores while it starts others,
 * and returns its former binding for host_release. */
hwloc_bitmap_t host_confine(const Host *host);
void host_release(const Host *host, hwloc_bitmap_t former);

/* Binds the calling thread to one of this rank's cores. */
void host_pin(const Host *host, int core);

#endif
