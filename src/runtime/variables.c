#include "runtime/variables.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <math.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/numbers.h"

static const char PREFIX[] = "STARPU_";

typedef struct {
    const char *name, *value;
    const Host *host;
} Variable;

static bool refuse_variable(Variable variable, const char *wanted, Error *error)
{
    return RAISE_AT(error, (Place){.source = variable.name},
                    "StarPU cannot use '%.40s': give %s, or unset the variable", variable.value,
                    wanted);
}

/* As StarPU reads it, to which an empty value is 0. */
static bool is_within(const char *text, long least, long most)
{
    char *end;
    long number = strtol(text, &end, 10);
    return !*end && least <= number && number <= most;
}

static bool check_range(Variable variable, int least, int most, Error *error)
{
    char wanted[64];
    snprintf(wanted, sizeof wanted, "a whole number from %d to %d", least, most);
    return is_within(variable.value, least, most) || refuse_variable(variable, wanted, error);
}

static bool check_count(Variable variable, Error *error)
{
    return is_within(variable.value, 0, INT_MAX) ||
           refuse_variable(variable, "a whole number, such as 0 or 1", error);
}

static bool check_timeout(Variable variable, Error *error)
{
    return is_within(variable.value, 0, LONG_MAX) ||
           refuse_variable(variable, "a whole number of microseconds", error);
}

static bool check_percentage(Variable variable, Error *error)
{
    return check_range(variable, 0, 100, error);
}

static bool check_threads_per_core(Variable variable, Error *error)
{
    const Host *host = variable.host;
    int threads = hwloc_get_nbobjs_by_type(host->topology, HWLOC_OBJ_PU);
    int cores = hwloc_get_nbobjs_by_type(host->topology, host->core_type);
    return check_range(variable, 1, threads / cores, error);
}

static bool check_real(Variable variable, Error *error)
{
    char *end;
    float number = strtof(variable.value, &end);
    return (!*end && isfinite(number)) || refuse_variable(variable, "a number, such as 0.5", error);
}

static bool is_list(const char *text, const char *characters)
{
    return isdigit((unsigned char)text[strspn(text, " ")]) && !text[strspn(text, characters)];
}

static bool check_cores(Variable variable, Error *error)
{
    return (is_list(variable.value, "0123456789 ,-") && !strstr(variable.value, "--")) ||
           refuse_variable(variable, "numbers of cores, such as '0 2 4' or '0-3'", error);
}

static bool check_devices(Variable variable, Error *error)
{
    return is_list(variable.value, "0123456789 ") ||
           refuse_variable(variable, "numbers of devices, such as '0 2'", error);
}

/* StarPU opens it only as it ends, so this must not leave one behind. */
static bool check_output_file(Variable variable, Error *error)
{
    int file = open(variable.value, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file >= 0) {
        close(file);
        unlink(variable.value);
        return true;
    }
    struct stat status;
    return (errno == EEXIST && stat(variable.value, &status) == 0 && !S_ISDIR(status.st_mode) &&
            access(variable.value, R_OK | W_OK) == 0) ||
           refuse_variable(variable, "a file that can be written", error);
}

static bool check_folder(Variable variable, Error *error)
{
    struct stat status;
    return (stat(variable.value, &status) == 0 && S_ISDIR(status.st_mode) &&
            access(variable.value, W_OK | X_OK) == 0) ||
           refuse_variable(variable, "a folder that exists and can be written", error);
}

/* It becomes part of the names of files. */
static bool check_host_name(Variable variable, Error *error)
{
    return (!strchr(variable.value, '/') && strlen(variable.value) < HOST_NAME_MAX) ||
           refuse_variable(variable, "a short name without a slash", error);
}

static bool check_topology(Variable variable, Error *error)
{
    hwloc_topology_t topology;
    if (!*variable.value || hwloc_topology_init(&topology) != 0)
        return true;
    bool loads =
        hwloc_topology_set_xml(topology, variable.value) == 0 && hwloc_topology_load(topology) == 0;
    hwloc_topology_destroy(topology);
    return loads || refuse_variable(variable, "an XML file from hwloc's lstopo", error);
}

static bool check_left_to_host(Variable variable, Error *error)
{
    return starpu_is_initialized() ||
           RAISE_AT(error, (Place){.source = variable.name},
                    "this needs a program that starts StarPU itself: unset the variable");
}

/* The variables of StarPU 1.3 and 1.4 without their prefix, as patterns of the shell. The first
 * that matches counts. */
static const struct {
    bool (*check)(Variable, Error *);
    const char *patterns;
} KINDS[] = {
    {check_cores, "WORKERS_CPUID WORKERS_COREID"},
    {check_devices, "WORKERS_*ID"},
    {check_threads_per_core, "NTHREADS_PER_CORE"},
    {check_percentage, "*_AVAILABLE_MEM *_CLEAN_BUFFERS"},
    {check_output_file, "BUS_STATS_FILE WORKER_STATS_FILE"},
    {check_folder, "FXT_PREFIX"},
    {check_host_name, "HOSTNAME"},
    {check_timeout, "WATCHDOG_TIMEOUT"},
    {check_topology, "HWLOC_INPUT"},
    {check_left_to_host, "SINK MPI_HOSTNAMES"},
    {check_real, "EXP_LEN_THRESHOLD IDLE_POWER SCHED_ALPHA SCHED_BETA SCHED_GAMMA WINDOW_TIME_SIZE "
                 "HETEROPRIO_*_OFFSET HETEROPRIO_*_SELECTIVITY HETEROPRIO_*_MULTIPLIER"},
    /* Workers and their binding. */
    {check_count, "NCPU NCPUS NCUDA NHIP NMAX_FPGA NMIC NOPENCL N*_MS N*THREADS NWORKER_PER_* "
                  "RESERVE_NCPU *_THREAD_PER_* *_PIPELINE OPENCL_*ON_CPUS *_WORKERSIZE "
                  "*_COMBINED_WORKER *_THREAD_BIND *_THREAD_COREID *_THREAD_CPUID WORKERS_GETBIND "
                  "WORKERS_NOBIND WORKER_TREE BACKOFF_M?? USE_NUMA PCI_FLAT CATCH_SIGNALS"},
    /* Scheduling and performance models. */
    {check_count, "M??_PRIO NTASKS_THRESHOLD PREFETCH RAND_SEED SCHED_GRAPH_TEST_DESCENDANTS "
                  "SCHED_READY SCHED_SORTED_* AUTOHETEROPRIO_* HETEROPRIO_USE_* "
                  "HETEROPRIO_*_STRATEGY GLOBAL_ARBITER CALIBRATE CALIBRATE_MINIMUM BUS_CALIBRATE "
                  "HISTORY_MAX_ERROR PERF_MODEL_HOMOGENEOUS_* CHECK_ENTIRE_PLATFORM SIMGRID*"},
    /* Memory and transfers. */
    {check_count, "LIMIT_* DISABLE_* DISK_SWAP_SIZE ENABLE_MAP *_GPU_DIRECT *_OTHER_MEMNODES "
                  "DATA_LOCALITY_ENFORCE DIDUSE_BARRIER EXPECTED_TRANSFER_TIME_WRITEBACK "
                  "MALLOC_SIMULATION_FOLD MAX_MEMORY_USE SUBALLOCATOR"},
    /* Messages. */
    {check_count, "MPI_CACHE MPI_COOP_SENDS MPI_DEBUG_LEVEL_* MPI_DRIVER_* MPI_EARLYDATA_ALLOCATE "
                  "MPI_FAKE_* MPI_GPUDIRECT MPI_MASTER_NODE MPI_MEM_THROTTLE MPI_NDETACHED_SEND "
                  "MPI_NOBIND MPI_NREADY_PROCESS MPI_PRIORITIES MPI_PSM2 MPI_RECV_WAIT_FINALIZE "
                  "MPI_REDUX_ARITY_THRESHOLD MPI_THREAD_MULTIPLE_SEND MPI_TRACE_SYNC_CLOCKS "
                  "*_MS_MULTIPLE_THREAD TCPIP_MS_PORT TCPIP_MS_SLAVES TCPIP_USE_LOCAL_SOCKET"},
    /* Diagnostics. */
    {check_count, "SILENT STATS BUS_STATS COMM_STATS MEMORY_STATS MPI_STATS MPI_CACHE_STATS "
                  "*_PROFILING DISPLAY_BINDINGS FXT_TRACE GENERATE_TRACE TRACE_BUFFER_SIZE "
                  "TASK_BREAK_ON_* TASK_PROGRESS WATCHDOG_CRASH WATCHDOG_DELAY"},
};

static bool matches(const char *patterns, const char *name)
{
    while (*patterns) {
        char pattern[64];
        int length = (int)strcspn(patterns, " ");
        snprintf(pattern, sizeof pattern, "%.*s", length, patterns);
        if (fnmatch(pattern, name, 0) == 0)
            return true;
        patterns += length + (patterns[length] == ' ');
    }
    return false;
}

static bool check(Variable variable, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(KINDS); i++)
        if (matches(KINDS[i].patterns, variable.name + strlen(PREFIX)))
            return KINDS[i].check(variable, error);
    return true;
}

bool variables_check(const Host *host, Error *error)
{
    for (char **entry = environ; entry && *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (!equals || strncmp(*entry, PREFIX, strlen(PREFIX)) != 0)
            continue;
        char name[128];
        snprintf(name, sizeof name, "%.*s", (int)(equals - *entry), *entry);
        if (!check((Variable){name, equals + 1, host}, error))
            return false;
    }
    return true;
}
