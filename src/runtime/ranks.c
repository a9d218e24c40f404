#include "runtime/ranks.h"

#include <limits.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "base/clock.h"
#include "runtime/environment.h"
#include "runtime/launcher.h"

/* MPI counts in int. */
enum { LONGEST_MESSAGE = 1 << 26 };

/* If the library started MPI, the last of the runtimes that use it ends it. */
static atomic_int own_mpi_users;

static bool start_mpi(Ranks *ranks, Error *error)
{
    int initialized, finalized, provided;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    if (finalized)
        return RAISE(
            error, DDELM_FAILURE,
            "MPI has been finalized: to use several contexts in turn, call MPI_Init_thread "
            "before the first");
    if (!initialized) {
        /* StarPU's MPI thread polls, and shares its cores with the workers. */
        Environment environment = {0};
        environment_suggest(&environment, "OMPI_MCA_mpi_yield_when_idle", "1");
        int status = MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
        environment_restore(&environment);
        if (status != MPI_SUCCESS)
            return RAISE(error, DDELM_FAILURE, "MPI could not start");
    }
    if (!ranks->started_mpi && (!initialized || own_mpi_users > 0)) {
        ranks->started_mpi = true;
        own_mpi_users++;
    }
    MPI_Query_thread(&provided);
    if (provided < MPI_THREAD_SERIALIZED)
        return RAISE(error, DDELM_BAD_INPUT,
                     "MPI was started without threads: call MPI_Init_thread with "
                     "MPI_THREAD_MULTIPLE in place of MPI_Init");
    return true;
}

bool ranks_join(Ranks *ranks, const MPI_Comm *communicator, Error *error)
{
    if (ranks->joined)
        return !communicator || RAISE(error, DDELM_BAD_INPUT,
                                      "the communicator must be set before the context is used");
    ranks->count = 1;
    ranks->were_given = communicator != NULL;
    if (communicator || launcher_offers_mpi()) {
        if (!start_mpi(ranks, error))
            return false;
        if (communicator && *communicator == MPI_COMM_NULL)
            return RAISE(error, DDELM_BAD_INPUT, "the communicator is MPI_COMM_NULL");
        MPI_Comm_dup(communicator ? *communicator : MPI_COMM_WORLD, &ranks->comm);
        MPI_Comm_rank(ranks->comm, &ranks->rank);
        MPI_Comm_size(ranks->comm, &ranks->count);
        ranks->uses_mpi = true;
    }
    return ranks->joined = true;
}

void ranks_leave(Ranks *ranks)
{
    if (ranks->uses_mpi)
        MPI_Comm_free(&ranks->comm);
    if (ranks->started_mpi && --own_mpi_users == 0)
        MPI_Finalize();
    *ranks = (Ranks){0};
}

bool ranks_agree(const Ranks *ranks, Error *error)
{
    if (ranks->count > 1) {
        int first = error->status == DDELM_OK ? INT_MAX : ranks->rank;
        MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, ranks->comm);
        if (first != INT_MAX)
            MPI_Bcast(error, sizeof *error, MPI_BYTE, first, ranks->comm);
    }
    return error->status == DDELM_OK;
}

static int next_length(size_t done, size_t count)
{
    return count - done < LONGEST_MESSAGE ? (int)(count - done) : LONGEST_MESSAGE;
}

static void reduce(const Ranks *ranks, double *values, size_t count, MPI_Op operation)
{
    for (size_t done = 0; done < count && ranks->count > 1; done += LONGEST_MESSAGE)
        MPI_Allreduce(MPI_IN_PLACE, values + done, next_length(done, count), MPI_DOUBLE, operation,
                      ranks->comm);
}

void ranks_sum(const Ranks *ranks, double *values, size_t count)
{
    reduce(ranks, values, count, MPI_SUM);
}

void ranks_max(const Ranks *ranks, double *values, size_t count)
{
    reduce(ranks, values, count, MPI_MAX);
}

static void collect(const Ranks *ranks, const char *bytes, char *all, const size_t *starts)
{
    for (int rank = 1; rank < ranks->count; rank++) {
        size_t size = starts[rank + 1] - starts[rank];
        for (size_t done = 0; done < size; done += LONGEST_MESSAGE)
            if (ranks->rank == rank)
                MPI_Send(bytes + done, next_length(done, size), MPI_BYTE, 0, 0, ranks->comm);
            else if (ranks->rank == 0)
                MPI_Recv(all + starts[rank] + done, next_length(done, size), MPI_BYTE, rank, 0,
                         ranks->comm, MPI_STATUS_IGNORE);
    }
}

bool ranks_gather(const Ranks *ranks, const void *bytes, size_t size, Arena *arena, void **all,
                  size_t **starts, Error *error)
{
    size_t *start = *starts = ARENA_NEW(arena, size_t, ranks->count + 1);
    if (!start)
        (void)RAISE_NO_MEMORY(error);
    if (!ranks_agree(ranks, error) || !start)
        return false;
    start[1] = size;
    if (ranks->count > 1)
        MPI_Allgather(&size, sizeof size, MPI_BYTE, start + 1, sizeof size, MPI_BYTE, ranks->comm);
    for (int rank = 0; rank < ranks->count; rank++)
        start[rank + 1] += start[rank];
    *all = arena_reserve(arena, ranks->rank == 0 ? start[ranks->count] : 0, 1);
    if (!*all)
        (void)RAISE_NO_MEMORY(error);
    if (!ranks_agree(ranks, error) || !*all)
        return false;
    if (ranks->rank == 0 && size > 0)
        memcpy(*all, bytes, size);
    collect(ranks, bytes, *all, start);
    return true;
}

double ranks_clock_offset(const Ranks *ranks)
{
    /* Rank 0 reads its clock somewhere within each round trip, which bounds the offset both ways.
     */
    enum { ROUND_TRIPS = 8 };
    double least = -INFINITY, most = INFINITY, theirs;
    for (int rank = 1; rank < ranks->count; rank++)
        for (int trip = 0; trip < ROUND_TRIPS; trip++)
            if (ranks->rank == 0) {
                MPI_Recv(&theirs, 1, MPI_DOUBLE, rank, 0, ranks->comm, MPI_STATUS_IGNORE);
                double now = clock_seconds();
                MPI_Send(&now, 1, MPI_DOUBLE, rank, 0, ranks->comm);
            } else if (ranks->rank == rank) {
                double before = clock_seconds();
                MPI_Send(&before, 1, MPI_DOUBLE, 0, 0, ranks->comm);
                MPI_Recv(&theirs, 1, MPI_DOUBLE, 0, 0, ranks->comm, MPI_STATUS_IGNORE);
                least = fmax(least, theirs - clock_seconds());
                most = fmin(most, theirs - before);
            }
    /* Ranks on one host have the very same clock. */
    return least <= 0 && most >= 0 ? 0 : (least + most) / 2;
}
