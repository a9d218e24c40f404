#include "runtime/messaging.h"

#include <glob.h>
#include <starpu_mpi.h>
#include <stdio.h>
#include <string.h>

#include "runtime/environment.h"

/* The runtimes that use it, and whether one of them started it. */
static int users;
static bool is_ours;

/* A second start would break it, and it has no call that tells. But it names its thread. */
static bool is_running(void)
{
    glob_t threads;
    bool found = false;
    if (glob("/proc/self/task/*/comm", 0, NULL, &threads) != 0)
        return false;
    for (size_t i = 0; i < threads.gl_pathc && !found; i++) {
        char name[8];
        FILE *stream = fopen(threads.gl_pathv[i], "re");
        found = stream && fgets(name, sizeof name, stream) && strcmp(name, "MPI\n") == 0;
        if (stream)
            fclose(stream);
    }
    globfree(&threads);
    return found;
}

static bool start_starpu_mpi(MPI_Comm comm, const Host *host)
{
    Environment environment = {0};
    environment_suggest(&environment, "STARPU_MPI_NOBIND", "1");
    hwloc_bitmap_t binding = host_confine(host);
    int status = starpu_mpi_init_comm(NULL, NULL, 0, comm);
    host_release(host, binding);
    environment_restore(&environment);
    return status == 0;
}

bool messaging_start(MPI_Comm *comm, const Ranks *ranks, const Host *host, bool owns_starpu,
                     Error *error)
{
    MPI_Comm_dup(ranks->comm, comm);
    if (users == 0) {
        is_ours = owns_starpu || !is_running();
        if (is_ours && !start_starpu_mpi(*comm, host)) {
            MPI_Comm_free(comm);
            return RAISE(error, DDELM_FAILURE, "StarPU-MPI could not start");
        }
    }
#if STARPU_MINOR_VERSION >= 4
    /* It knows only the communicator that it was started with. */
    if (users > 0 || !is_ours)
        starpu_mpi_comm_register(*comm);
#endif
    users++;
    return true;
}

void messaging_stop(MPI_Comm *comm)
{
    /* It listens on every communicator that it has seen, so none can be freed while it runs. */
    if (--users > 0 || !is_ours)
        return;
    starpu_mpi_shutdown();
    MPI_Comm_free(comm);
}
