#include "runtime/launcher.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "runtime/environment.h"

bool launcher_offers_mpi(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_SIZE") || getenv("PMIX_RANK");
}

static void warn(Warnings *warnings, const char *variable, const char *remedy)
{
    int length, processes = environment_number(variable, 1);
    if (processes < 2)
        return;
    char library[MPI_MAX_LIBRARY_VERSION_STRING];
    MPI_Get_library_version(library, &length);
    library[strcspn(library, ",\n")] = '\0';
    for (char *tab = strchr(library, '\t'); tab; tab = strchr(tab, '\t'))
        *tab = ' ';
    warnings_add(warnings,
                 "the launcher started %d processes (%s), but MPI did not join them, so each "
                 "solves its whole problem alone, and with the same arguments writes the same "
                 "files: to share one solve, use %sthe mpirun of the MPI that ddelm was built "
                 "with (%.80s)",
                 processes, variable, remedy, library);
}

void launcher_warn_of_copies(Warnings *warnings)
{
    /* The nearest launcher counts: an mpirun within a Slurm job starts its own helpers by srun.
     * SLURM_NTASKS would not do, since a batch script has it too. */
    static const struct {
        const char *size, *remedy;
    } launchers[] = {{"OMPI_COMM_WORLD_SIZE", ""},
                     {"PMI_SIZE", ""},
                     {"SLURM_STEP_NUM_TASKS", "srun with --mpi=pmix or --mpi=pmi2, or "}};
    for (size_t i = 0; i < COUNT_OF(launchers); i++)
        if (getenv(launchers[i].size)) {
            warn(warnings, launchers[i].size, launchers[i].remedy);
            return;
        }
}
