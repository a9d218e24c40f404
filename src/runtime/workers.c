#include "runtime/workers.h"

#include <pthread.h>
#include <sched.h>
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "runtime/blas.h"
#include "runtime/devices.h"
#include "runtime/model_folder.h"

#define UNSAFE_BLAS "this serial build of OpenBLAS gives wrong results on several threads"
#define SAFE_BLAS "use a threaded build (Debian: libopenblas0-pthread)"

static pthread_mutex_t turn = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

/* Of a StarPU that the library started. */
static struct {
    int users;
    int idle_hook, task_hook; /* that yield the core when idle, and between tasks */
    ModelFolder models;
} own;

/* Of the thread whose turn it is. */
static struct {
    int depth;
    BlasSettings host_settings;
} awake;

/* What a worker of the host program had, while the library borrows it. */
static _Thread_local OpenmpSettings lent_settings;

static bool user_counts_workers(void)
{
    return getenv("STARPU_NCPU") || getenv("STARPU_NCPUS");
}

static bool user_binds_workers(void)
{
    return getenv("STARPU_WORKERS_CPUID") || getenv("STARPU_WORKERS_COREID") ||
           getenv("STARPU_WORKERS_NOBIND");
}

/* StarPU would run its default scheduler, and a comparison of schedulers would be none. */
static bool check_scheduler(Error *error)
{
    const char *wanted = getenv("STARPU_SCHED");
    if (!wanted || !*wanted || strcmp(wanted, "help") == 0 || getenv("STARPU_SCHED_LIB"))
        return true;
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if (strcmp((*policy)->policy_name, wanted) == 0)
            return true;
    return RAISE_AT(error, (Place){.source = "STARPU_SCHED"},
                    "StarPU has no scheduler '%.40s': try lws, ws, eager, prio, dmda or dmdas, or "
                    "'help' for a list",
                    wanted);
}

static bool configure(struct starpu_conf *conf, const Host *host, bool with_mpi, Error *error)
{
    starpu_conf_init(conf);
    conf->will_use_mpi = with_mpi;
    conf->catch_signals = 0;
    conf->ncuda = 0;
#if STARPU_MINOR_VERSION >= 4
    conf->nhip = conf->nmax_fpga = 0;
#endif
    if (!user_counts_workers())
        conf->ncpus = host->share.is_shared || !blas_is_thread_safe()
                          ? 1
                          : min_int(max_int(host->share.count, 1), STARPU_MAXCPUS);
    if (!devices_are_requested())
        conf->nopencl = 0;
    if (conf->ncpus == 0)
        return RAISE_AT(error, (Place){.source = "STARPU_NCPU"},
                        "the factorizations need a CPU worker: give 1 or more");
    if (conf->ncpus > 1 && !blas_is_thread_safe())
        return RAISE_AT(error, (Place){.source = "STARPU_NCPU"},
                        UNSAFE_BLAS ": give 1, or " SAFE_BLAS);
    return check_scheduler(error);
}

/* An idle worker spins. It must not keep the submitting thread, StarPU's MPI thread or another rank
 * from its core for a whole time slice. */
static unsigned yield_core(void *unused)
{
    (void)unused;
    sched_yield();
    return 1;
}

/* While there are no tasks, the submitting thread plans the next ones. A worker that only yields
 * would still take its fair share of that thread's core. */
static unsigned rest_or_yield(void *unused)
{
    enum { REST_MICROSECONDS = 50 };
    if (starpu_task_nsubmitted() > 0)
        return yield_core(unused);
    usleep(REST_MICROSECONDS);
    return 1;
}

static void prepare_worker(void *host_to_pin)
{
    openmp_confine();
    int cpu = 0;
    for (int worker = 0; worker < starpu_worker_get_id(); worker++)
        cpu += starpu_worker_get_type(worker) == STARPU_CPU_WORKER;
    if (host_to_pin)
        host_pin(host_to_pin, cpu);
}

static bool start_starpu(const Host *host, bool with_mpi, Error *error)
{
    struct starpu_conf conf;
    Environment environment = {0};
    /* StarPU 1.3 would bind the workers of all ranks to the host's first cores. */
    if (!user_binds_workers())
        environment_suggest(&environment, "STARPU_WORKERS_NOBIND", "1");
    environment_suggest(&environment, "STARPU_SILENT", "1");
    /* It has hwloc walk the PCI bus for its devices, which is slow in a virtual machine. */
    if (!devices_are_requested())
        environment_suggest(&environment, "HWLOC_COMPONENTS", "-linux:pci,-linux:io");
    bool ready = configure(&conf, host, with_mpi, error) &&
                 model_folder_open(&own.models, &environment, error);
    hwloc_bitmap_t binding = host_confine(host);
    int status = 0;
    if (ready) {
        status = starpu_init(&conf);
        model_folder_unlock(&own.models);
    }
    host_release(host, binding);
    environment_restore(&environment);
    if (status != 0)
        return RAISE(error, DDELM_FAILURE, "StarPU could not start: %s", strerror(-status));
    return ready;
}

static bool start_own(const Host *host, bool with_mpi, Error *error)
{
    if (!start_starpu(host, with_mpi, error))
        return false;
    /* Fewer workers than cores float, so that separate runs do not pile up on the first cores. */
    bool pin = !user_binds_workers() && !host->share.is_shared &&
               (int)starpu_cpu_worker_get_count() == host->share.count;
    starpu_execute_on_each_worker(prepare_worker, pin ? (void *)host : NULL, STARPU_CPU);
    own.idle_hook = starpu_idle_hook_register(rest_or_yield, NULL);
    /* With every core busy, a message would otherwise wait for the very tasks that it should
     * overlap. */
    own.task_hook = with_mpi ? starpu_progression_hook_register(yield_core, NULL) : -1;
    return true;
}

static void stop_own(void)
{
    if (own.task_hook >= 0)
        starpu_progression_hook_deregister(own.task_hook);
    model_folder_lock(&own.models);
    starpu_shutdown();
    model_folder_unlock(&own.models);
    /* Any earlier, and the workers would spin while the shutdown waits for a core. */
    if (own.idle_hook >= 0)
        starpu_idle_hook_deregister(own.idle_hook);
}

static bool can_borrow(Error *error)
{
    if (starpu_cpu_worker_get_count() == 0)
        return RAISE(error, DDELM_FAILURE,
                     "the program started StarPU without a CPU worker, but the factorizations need "
                     "one");
    return starpu_cpu_worker_get_count() == 1 || blas_is_thread_safe() ||
           RAISE(error, DDELM_FAILURE,
                 UNSAFE_BLAS ": start StarPU with one CPU worker, or " SAFE_BLAS);
}

static void borrow_worker(void *unused)
{
    (void)unused;
    lent_settings = openmp_confine();
}

static void return_worker(void *unused)
{
    (void)unused;
    openmp_restore(lent_settings);
}

/* A callback may call the library again, so only the outermost call borrows and returns. */
static void confine_threads(const Workers *workers)
{
    if (awake.depth++ > 0)
        return;
    awake.host_settings = blas_confine();
    if (!workers->is_ours)
        starpu_execute_on_each_worker(borrow_worker, NULL, STARPU_CPU);
}

static void release_threads(const Workers *workers)
{
    if (--awake.depth > 0)
        return;
    if (!workers->is_ours)
        starpu_execute_on_each_worker(return_worker, NULL, STARPU_CPU);
    blas_restore(awake.host_settings);
}

bool workers_start(Workers *workers, const Host *host, bool with_mpi, Error *error)
{
    pthread_mutex_lock(&turn);
    workers->is_ours = own.users > 0 || !starpu_is_initialized();
    if (own.users > 0) {
        starpu_resume();
    } else if (workers->is_ours ? !start_own(host, with_mpi, error) : !can_borrow(error)) {
        pthread_mutex_unlock(&turn);
        return false;
    }
    own.users += workers->is_ours;
    confine_threads(workers);
    return workers->started = true;
}

void workers_stop(Workers *workers)
{
    if (!workers->started)
        return;
    if (workers->is_ours && --own.users == 0) {
        stop_own();
        release_threads(workers);
        pthread_mutex_unlock(&turn);
    } else {
        workers_rest(workers);
    }
    *workers = (Workers){0};
}

void workers_wake(Workers *workers)
{
    pthread_mutex_lock(&turn);
    confine_threads(workers);
    if (workers->is_ours)
        starpu_resume();
}

void workers_rest(Workers *workers)
{
    if (workers->is_ours)
        starpu_pause();
    release_threads(workers);
    pthread_mutex_unlock(&turn);
}

static void warn_of_idle_cores(const Host *host, bool launched, Warnings *warnings)
{
    int cores = host->share.count;
    if (cores > STARPU_MAXCPUS && starpu_cpu_worker_get_count() == STARPU_MAXCPUS &&
        !host->share.is_shared)
        warnings_add(
            warnings,
            "this StarPU was built for at most %d CPU workers a process, which leaves %d of "
            "%d cores unused: run %d ranks on this host (mpirun --bind-to none), or build "
            "StarPU with a larger --enable-maxcpus",
            STARPU_MAXCPUS, cores - STARPU_MAXCPUS, cores,
            host->ranks * ceil_div(cores, STARPU_MAXCPUS));
    if (cores > 1 && !host->share.is_shared && !user_counts_workers() && !blas_is_thread_safe())
        warnings_add(warnings,
                     UNSAFE_BLAS
                     ", so one worker runs on %d cores: start a rank for each, or " SAFE_BLAS,
                     cores);
    if (launched && host->share.unused > 0 && !user_counts_workers())
        warnings_add(warnings,
                     "the launcher's binding leaves %d of this host's cores unused: pass --bind-to "
                     "none to mpirun, or start more ranks",
                     host->share.unused);
}

void workers_describe(const Host *host, bool launched, RuntimeInfo *info)
{
    int major, minor, release;
    starpu_get_version(&major, &minor, &release);
    snprintf(info->starpu_version, sizeof info->starpu_version, "%d.%d.%d", major, minor, release);
    snprintf(info->scheduler, sizeof info->scheduler, "%s",
             starpu_sched_ctx_get_sched_policy(0)->policy_name);
    info->starpu_cpu_limit = STARPU_MAXCPUS;
    int devices[MAX_DEVICES];
    unsigned count = starpu_worker_get_ids_by_type(STARPU_OPENCL_WORKER, devices, MAX_DEVICES);
    info->device_count = count <= MAX_DEVICES ? (int)count : 0;
    for (int i = 0; i < info->device_count; i++)
        starpu_worker_get_name(devices[i], info->devices[i], sizeof info->devices[i]);
    warn_of_idle_cores(host, launched, &info->warnings);
}
