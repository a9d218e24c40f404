#include "runtime/running.h"

#include <cblas.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/vector_level.h"
#include "formula/vector_math.h"
#include "runtime/environment.h"
#include "runtime/launcher.h"
#include "runtime/messaging.h"
#include "runtime/variables.h"
#include "runtime/workers.h"

struct Runtime {
    Ranks ranks;
    Error refusal; /* of the vector level, which even calls without workers depend on */
    Host host;
    Workers workers;
    Devices devices;
    bool started, has_messaging;
    Team team;
    double *capacities;
    RuntimeInfo info;
};

Runtime *runtime_create(void)
{
    return calloc(1, sizeof(Runtime));
}

static void stop(Runtime *runtime)
{
    if (runtime->started)
        workers_wake(&runtime->workers);
    if (runtime->has_messaging)
        messaging_stop(&runtime->team.comm);
    devices_stop(&runtime->devices);
    workers_stop(&runtime->workers);
    host_free(&runtime->host);
    free(runtime->capacities);
    *runtime = (Runtime){.ranks = runtime->ranks};
}

void runtime_destroy(Runtime *runtime)
{
    if (!runtime)
        return;
    stop(runtime);
    ranks_leave(&runtime->ranks);
    free(runtime);
}

bool runtime_join(Runtime *runtime, const void *communicator, Error *error)
{
    bool was_joined = runtime->ranks.joined;
    if (!ranks_join(&runtime->ranks, communicator, error))
        return false;
    Error *refusal = &runtime->refusal;
    if (!was_joined) {
        vector_level_check(refusal);
        ranks_agree(&runtime->ranks, refusal);
    }
    return refusal->status == DDELM_OK || RAISE(error, refusal->status, "%s", refusal->message);
}

static bool form_team(Runtime *runtime, Error *error)
{
    Team *team = &runtime->team;
    int fake_ranks = environment_number("STARPU_MPI_FAKE_SIZE", 0);
    team->ranks = fake_ranks ? fake_ranks : runtime->ranks.count;
    team->rank = fake_ranks ? environment_number("STARPU_MPI_FAKE_RANK", 0) : runtime->ranks.rank;
    team->is_dry_run = fake_ranks || environment_number("STARPU_DISABLE_KERNELS", 0);
    if (fake_ranks && (team->rank >= team->ranks || runtime->ranks.count > 1))
        return RAISE_AT(error, (Place){.source = "STARPU_MPI_FAKE_SIZE"},
                        "fake ranks need a single process, and a STARPU_MPI_FAKE_RANK below %d",
                        fake_ranks);
    team->capacities = runtime->capacities = calloc((size_t)team->ranks, sizeof(double));
    return runtime->capacities || RAISE_NO_MEMORY(error);
}

static void count_workers(Runtime *runtime)
{
    double workers[] = {starpu_cpu_worker_get_count(), starpu_opencl_worker_get_count()};
    bool is_fake = runtime->team.ranks != runtime->ranks.count;
    for (int rank = 0; rank < runtime->team.ranks; rank++)
        runtime->capacities[rank] = is_fake || rank == runtime->team.rank ? workers[0] : 0;
    ranks_sum(&runtime->ranks, runtime->capacities, (size_t)runtime->team.ranks);
    ranks_sum(&runtime->ranks, workers, 2);
    runtime->info.cpu_workers = (int)workers[0];
    runtime->info.opencl_workers = (int)workers[1];
}

/* Rank 0 reports, so it takes over the first warning of another rank if it has none itself. */
static void share_warning(Runtime *runtime)
{
    Warnings *warnings = &runtime->info.warnings;
    Error first = {0};
    if (warnings->count > 0)
        error_set(&first, DDELM_FAILURE, "on rank %d, %s", runtime->ranks.rank, warnings->text[0]);
    if (!ranks_agree(&runtime->ranks, &first) && warnings->count == 0)
        warnings_add(warnings, "%s", first.message);
}

static void describe(Runtime *runtime)
{
    RuntimeInfo *info = &runtime->info;
    info->ranks = runtime->team.ranks;
    info->vector_instructions = vector_instructions();
    snprintf(info->blas, sizeof info->blas, "%s", openblas_get_config());
    if (runtime->ranks.count == 1 && !runtime->ranks.were_given)
        launcher_warn_of_copies(&info->warnings);
    host_describe(&runtime->host, info);
    workers_describe(&runtime->host, runtime->ranks.uses_mpi, info);
    count_workers(runtime);
    share_warning(runtime);
}

bool runtime_start(Runtime *runtime, Error *error)
{
    if (runtime->started)
        return true;
    if (!runtime_join(runtime, NULL, error))
        return false;
    if (host_survey(&runtime->host, &runtime->ranks, error) &&
        variables_check(&runtime->host, error) && form_team(runtime, error))
        workers_start(&runtime->workers, &runtime->host, runtime->ranks.count > 1, error);
    if (runtime_agree(runtime, error) && runtime->ranks.count > 1)
        runtime->has_messaging = messaging_start(&runtime->team.comm, &runtime->ranks,
                                                 &runtime->host, runtime->workers.is_ours, error);
    if (!runtime_agree(runtime, error)) {
        stop(runtime);
        return false;
    }
    runtime->team.devices = &runtime->devices;
    devices_start(&runtime->devices, &runtime->ranks, &runtime->info.warnings);
    describe(runtime);
    workers_rest(&runtime->workers);
    return runtime->started = true;
}

int runtime_rank(const Runtime *runtime)
{
    return runtime->ranks.rank;
}

bool runtime_agree(Runtime *runtime, Error *error)
{
    return ranks_agree(&runtime->ranks, error);
}

const RuntimeInfo *runtime_info(const Runtime *runtime)
{
    return &runtime->info;
}

const Team *runtime_team(const Runtime *runtime)
{
    return &runtime->team;
}

const Ranks *runtime_real_ranks(const Runtime *runtime)
{
    return &runtime->ranks;
}

void runtime_wake(Runtime *runtime)
{
    workers_wake(&runtime->workers);
}

void runtime_rest(Runtime *runtime)
{
    workers_rest(&runtime->workers);
}
