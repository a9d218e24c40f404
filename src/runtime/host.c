#include "runtime/host.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "runtime/memory.h"

static bool load_topology(Host *host)
{
    if (hwloc_topology_init(&host->topology) != 0) {
        host->topology = NULL;
        return false;
    }
    /* Ranks in different control groups must still number the cores alike. */
    hwloc_topology_set_flags(host->topology, HWLOC_TOPOLOGY_FLAG_WHOLE_SYSTEM);
    host->cpus = hwloc_bitmap_alloc();
    if (!host->cpus || hwloc_topology_load(host->topology) != 0)
        return false;
    bool has_cores = hwloc_get_nbobjs_by_type(host->topology, HWLOC_OBJ_CORE) > 0;
    host->core_type = has_cores ? HWLOC_OBJ_CORE : HWLOC_OBJ_PU;
    if (hwloc_get_cpubind(host->topology, host->cpus, HWLOC_CPUBIND_THREAD) != 0)
        hwloc_bitmap_fill(host->cpus);
    hwloc_bitmap_and(host->cpus, host->cpus, hwloc_topology_get_allowed_cpuset(host->topology));
    return true;
}

static hwloc_const_cpuset_t core_cpus(const Host *host, int core)
{
    return hwloc_get_obj_by_type(host->topology, host->core_type, (unsigned)core)->cpuset;
}

static void keep_cores(Host *host, const uint8_t *mine, int cores)
{
    hwloc_const_cpuset_t permitted = hwloc_topology_get_allowed_cpuset(host->topology);
    for (int core = 0; core < cores; core++) {
        if (!mine[core])
            hwloc_bitmap_andnot(host->cpus, host->cpus, core_cpus(host, core));
        /* The cores of other jobs are not ours to miss. */
        if (!hwloc_bitmap_intersects(permitted, core_cpus(host, core)))
            host->share.unused = max_int(host->share.unused - 1, 0);
    }
}

static bool share_cores(Host *host, const Ranks *ranks, const Ranks *local, Error *error)
{
    int cores = hwloc_get_nbobjs_by_type(host->topology, host->core_type);
    uint8_t *allowed = calloc((size_t)local->count + 1, (size_t)cores);
    if (!allowed)
        (void)RAISE_NO_MEMORY(error);
    if (ranks_agree(ranks, error) && allowed) {
        uint8_t *mine = allowed + area(cores, local->count);
        for (int core = 0; core < cores; core++)
            allowed[area(cores, local->rank) + (size_t)core] =
                (uint8_t)hwloc_bitmap_intersects(host->cpus, core_cpus(host, core));
        if (local->count > 1)
            MPI_Allgather(MPI_IN_PLACE, 0, MPI_BYTE, allowed, cores, MPI_BYTE, local->comm);
        if (cores_divide(allowed, local->count, cores, local->rank, mine, &host->share))
            keep_cores(host, mine, cores);
        else
            (void)RAISE_NO_MEMORY(error);
    }
    free(allowed);
    return ranks_agree(ranks, error);
}

bool host_survey(Host *host, const Ranks *ranks, Error *error)
{
    if (!load_topology(host))
        error_set(error, DDELM_FAILURE, "hwloc could not read this machine's topology");
    if (!ranks_agree(ranks, error))
        return false;
    Ranks local = {.count = 1, .uses_mpi = ranks->count > 1};
    if (local.uses_mpi) {
        MPI_Comm_split_type(ranks->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &local.comm);
        MPI_Comm_rank(local.comm, &local.rank);
        MPI_Comm_size(local.comm, &local.count);
    }
    host->ranks = local.count;
    bool shared = share_cores(host, ranks, &local, error);
    ranks_leave(&local);
    return shared;
}

void host_free(Host *host)
{
    hwloc_bitmap_free(host->cpus);
    if (host->topology)
        hwloc_topology_destroy(host->topology);
    *host = (Host){0};
}

void host_describe(const Host *host, RuntimeInfo *info)
{
    hwloc_obj_t package = hwloc_get_obj_by_type(host->topology, HWLOC_OBJ_PACKAGE, 0);
    const char *model = package ? hwloc_obj_get_info_by_name(package, "CPUModel") : NULL;
    snprintf(info->cpu_model, sizeof info->cpu_model, "%s", model ? model : "unknown");
    info->packages = hwloc_get_nbobjs_by_type(host->topology, HWLOC_OBJ_PACKAGE);
    info->numa_nodes = hwloc_get_nbobjs_by_type(host->topology, HWLOC_OBJ_NUMANODE);
    info->cores = hwloc_get_nbobjs_by_type(host->topology, host->core_type);
    info->hardware_threads = hwloc_get_nbobjs_by_type(host->topology, HWLOC_OBJ_PU);
    info->memory_bytes = memory_available(host->ranks);
}

hwloc_bitmap_t host_confine(const Host *host)
{
    hwloc_bitmap_t former = hwloc_bitmap_alloc();
    if (!former || hwloc_get_cpubind(host->topology, former, HWLOC_CPUBIND_THREAD) != 0) {
        hwloc_bitmap_free(former);
        return NULL;
    }
    hwloc_set_cpubind(host->topology, host->cpus, HWLOC_CPUBIND_THREAD);
    return former;
}

void host_release(const Host *host, hwloc_bitmap_t former)
{
    if (former)
        hwloc_set_cpubind(host->topology, former, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(former);
}

void host_pin(const Host *host, int core)
{
    hwloc_bitmap_t cpus = hwloc_bitmap_alloc();
    int cores = hwloc_get_nbobjs_by_type(host->topology, host->core_type);
    for (int candidate = 0; cpus && candidate < cores; candidate++) {
        hwloc_bitmap_and(cpus, host->cpus, core_cpus(host, candidate));
        if (!hwloc_bitmap_iszero(cpus) && core-- == 0)
            hwloc_set_cpubind(host->topology, cpus, HWLOC_CPUBIND_THREAD);
    }
    hwloc_bitmap_free(cpus);
}
