#include "runtime/devices.h"

#include <stdlib.h>

#include "runtime/environment.h"

#ifdef STARPU_USE_OPENCL
#include "codelets/opencl/kernels.h"
#endif

enum { NAME_CAPACITY = 128 };

bool devices_are_requested(void)
{
    return environment_number("STARPU_NOPENCL", environment_number("STARPU_OPENCL_ON_CPUS", 0)) > 0;
}

#ifdef STARPU_USE_OPENCL

/* StarPU aborts on a buffer above the device's limit, and cannot evict those of the running task or
 * of the next. The kernels' own arrays need room as well. */
static size_t task_limit(const Device *device, int worker)
{
    enum { SHARES = 4 };
    size_t largest = device_largest_array(device);
    starpu_ssize_t memory =
        starpu_memory_get_total(starpu_worker_get_memory_node((unsigned)worker));
    return memory >= 0 && (size_t)memory / SHARES < largest ? (size_t)memory / SHARES : largest;
}

static bool start_device(DeviceSet *devices, int worker, Warnings *warnings)
{
    Error error = {0};
    Device *device = device_open(starpu_worker_get_devid(worker), &error);
    if (device && device_self_test(device, &error)) {
        devices->workers[worker] = (DeviceWorker){device, .task_bytes = task_limit(device, worker)};
        return true;
    }
    device_close(device);
    char name[NAME_CAPACITY];
    starpu_worker_get_name(worker, name, sizeof name);
    warnings_add(warnings, "%s runs no tasks: %s", name, error.message);
    return false;
}

static DeviceSet *open_all(Warnings *warnings)
{
    if (starpu_opencl_worker_get_count() == 0) {
        warnings_add(warnings,
                     "no OpenCL device was found, so the CPUs run all tasks: install the "
                     "device's OpenCL driver; one on a CPU needs STARPU_OPENCL_ON_CPUS=1");
        return NULL;
    }
    DeviceSet *devices = calloc(1, sizeof *devices);
    if (!devices)
        warnings_add(warnings, "the OpenCL devices run no tasks: out of memory");
    bool has_any = false;
    for (int worker = 0; devices && worker < (int)starpu_worker_get_count(); worker++)
        if (starpu_worker_get_type(worker) == STARPU_OPENCL_WORKER)
            has_any |= start_device(devices, worker, warnings);
    if (has_any)
        return devices;
    free(devices);
    return NULL;
}

static void close_all(DeviceSet *devices)
{
    for (int worker = 0; devices && worker < STARPU_NMAXWORKERS; worker++)
        device_close(devices->workers[worker].device);
    free(devices);
}

static void release_tables(DeviceSet *devices)
{
    for (int worker = 0; devices && worker < STARPU_NMAXWORKERS; worker++)
        if (devices->workers[worker].device)
            device_release_arrays(devices->workers[worker].device);
}

#else

static DeviceSet *open_all(Warnings *warnings)
{
    warnings_add(warnings, "this StarPU was built without OpenCL, so the CPUs run all tasks");
    return NULL;
}

static void close_all(DeviceSet *devices)
{
    (void)devices;
}

static void release_tables(DeviceSet *devices)
{
    (void)devices;
}

#endif

void devices_start(Devices *devices, const Ranks *ranks, Warnings *warnings)
{
    DeviceSet *set = devices_are_requested() ? open_all(warnings) : NULL;
    double users = set != NULL;
    ranks_sum(ranks, &users, 1);
    *devices = (Devices){set, warnings, .watch_sizes = users > 0};
}

void devices_stop(Devices *devices)
{
    close_all(devices->set);
    *devices = (Devices){0};
}

static void check_sizes(const DeviceSet *devices, Error *error)
{
    for (int worker = 0; devices && worker < STARPU_NMAXWORKERS; worker++) {
        if (!devices->workers[worker].was_too_small)
            continue;
        char name[NAME_CAPACITY];
        starpu_worker_get_name(worker, name, sizeof name);
        error_set(error, DDELM_FAILURE,
                  "%s is too small for tasks of more than %zu KiB, which ran elsewhere: use more "
                  "subdomains with fewer neurons",
                  name, devices->workers[worker].task_bytes / 1024);
    }
}

void devices_end_graph(Devices *devices, const Ranks *ranks)
{
    release_tables(devices->set);
    if (!devices->watch_sizes)
        return;
    Error complaint = {0};
    check_sizes(devices->set, &complaint);
    devices->watch_sizes = ranks_agree(ranks, &complaint);
    if (!devices->watch_sizes)
        warnings_add(devices->warnings, "%s", complaint.message);
}
