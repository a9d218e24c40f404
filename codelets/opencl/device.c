#include "codelets/opencl/device.h"

#include <stdlib.h>
#include <string.h>

#include "base/arena.h"

static const char SOURCE[] =
#include "codelets/opencl/program.inc"
    ;

static const char *const KERNEL_NAMES[KERNEL_COUNT] = {[KERNEL_FEATURE_ROWS] = "feature_rows",
                                                       [KERNEL_FEATURE_SUMS] = "feature_sums",
                                                       [KERNEL_MULTIPLY] = "multiply",
                                                       [KERNEL_SET_ENTRIES] = "set_entries",
                                                       [KERNEL_ADD_PRODUCT] = "add_product",
                                                       [KERNEL_DIVIDE] = "divide",
                                                       [KERNEL_CHOLESKY] = "cholesky",
                                                       [KERNEL_ADD_RIDGE] = "add_ridge",
                                                       [KERNEL_MAKE_REFLECTORS] = "make_reflectors",
                                                       [KERNEL_REFLECT] = "reflect"};

enum { TABLE_BUCKETS = 1021, MOST_RUNNING = 256 };

typedef struct KeptArray {
    cl_mem memory;
    struct KeptArray *next;
} KeptArray;

typedef struct KeptTable {
    DeviceTable table;
    const void *owner;
    int variant;
    struct KeptTable *next;
} KeptTable;

struct Device {
    cl_device_id id; /* these three are StarPU's */
    cl_context context;
    cl_command_queue queue;
    cl_program program;
    cl_kernel kernels[KERNEL_COUNT];
    cl_event running[MOST_RUNNING]; /* the kernels that have not been waited for */
    int running_count;

    cl_mem stages[STAGE_COUNT];
    size_t stage_bytes[STAGE_COUNT];
    Arena kept;
    KeptArray *arrays;
    KeptTable *tables[TABLE_BUCKETS];

    cl_int status;
    const char *failed_step;
};

static bool check(Device *device, cl_int status, const char *step)
{
    if (device->status == CL_SUCCESS) {
        device->status = status;
        device->failed_step = step;
    }
    return device->status == CL_SUCCESS;
}

/* A kernel's failure shows only in its event. The last comes first, so that the thread sleeps once.
 */
static void wait_for_kernels(Device *device)
{
    while (device->running_count > 0) {
        cl_event event = device->running[--device->running_count];
        check(device, clWaitForEvents(1, &event), "running a kernel");
        clReleaseEvent(event);
    }
}

bool device_finish(Device *device, Error *error)
{
    wait_for_kernels(device);
    if (check(device, clFinish(device->queue), "waiting for the device"))
        return true;
    error_set(error, DDELM_FAILURE, "OpenCL error %d (%s) while %s", device->status,
              starpu_opencl_error_string(device->status), device->failed_step);
    device->status = CL_SUCCESS;
    return false;
}

static bool has_doubles(const Device *device)
{
    cl_device_fp_config doubles = 0;
    return clGetDeviceInfo(device->id, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles,
                           NULL) == CL_SUCCESS &&
           doubles != 0;
}

/* Quotes the compiler's first complaint. */
static bool blame_build(const Device *device, cl_int status, Error *error)
{
    size_t size = 0;
    clGetProgramBuildInfo(device->program, device->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log)
        clGetProgramBuildInfo(device->program, device->id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    const char *line = log && *log ? log : starpu_opencl_error_string(status);
    line = strstr(line, "error") ? strstr(line, "error") : line;
    error_set(error, DDELM_FAILURE, "the kernels do not build for it (%.*s)",
              (int)strcspn(line, "\n"), line);
    free(log);
    return false;
}

static bool build(Device *device, Error *error)
{
    cl_int status;
    device->program =
        clCreateProgramWithSource(device->context, 1, (const char *[]){SOURCE}, NULL, &status);
    if (check(device, status, "loading the kernels")) {
        status = clBuildProgram(device->program, 1, &device->id, "-cl-std=CL1.2 -w", NULL, NULL);
        if (status != CL_SUCCESS)
            return blame_build(device, status, error);
    }
    for (int k = 0; k < KERNEL_COUNT && check(device, status, "creating a kernel"); k++)
        device->kernels[k] = clCreateKernel(device->program, KERNEL_NAMES[k], &status);
    check(device, status, "creating a kernel");
    return device_finish(device, error);
}

Device *device_open(int number, Error *error)
{
    Device *device = calloc(1, sizeof *device);
    if (!device) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    starpu_opencl_get_device(number, &device->id);
    starpu_opencl_get_context(number, &device->context);
    starpu_opencl_get_queue(number, &device->queue);
    if (has_doubles(device) ? build(device, error)
                            : RAISE(error, DDELM_FAILURE, "it has no double precision"))
        return device;
    device_close(device);
    return NULL;
}

void device_close(Device *device)
{
    if (!device)
        return;
    device_release_arrays(device);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        if (device->stages[stage])
            clReleaseMemObject(device->stages[stage]);
    for (int k = 0; k < KERNEL_COUNT; k++)
        if (device->kernels[k])
            clReleaseKernel(device->kernels[k]);
    if (device->program)
        clReleaseProgram(device->program);
    free(device);
}

size_t device_largest_array(const Device *device)
{
    cl_ulong bytes = 0;
    clGetDeviceInfo(device->id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof bytes, &bytes, NULL);
    return bytes;
}

static cl_mem allocate(Device *device, size_t bytes)
{
    if (device->status != CL_SUCCESS)
        return NULL;
    cl_int status;
    /* OpenCL has no empty buffers. */
    cl_mem memory =
        clCreateBuffer(device->context, CL_MEM_READ_WRITE, bytes ? bytes : 1, NULL, &status);
    return check(device, status, "allocating memory") ? memory : NULL;
}

static void upload(Device *device, cl_mem memory, size_t bytes, const void *data)
{
    if (device->status == CL_SUCCESS && data && bytes > 0)
        check(device,
              clEnqueueWriteBuffer(device->queue, memory, CL_TRUE, 0, bytes, data, 0, NULL, NULL),
              "copying to the device");
}

cl_mem device_array(Device *device, const void *data, size_t bytes)
{
    KeptArray *array = ARENA_NEW(&device->kept, KeptArray, 1);
    check(device, array ? CL_SUCCESS : CL_OUT_OF_HOST_MEMORY, "allocating memory");
    cl_mem memory = array ? allocate(device, bytes) : NULL;
    if (!memory)
        return NULL;
    *array = (KeptArray){memory, device->arrays};
    device->arrays = array;
    upload(device, memory, bytes, data);
    return device->status == CL_SUCCESS ? memory : NULL;
}

void device_release_arrays(Device *device)
{
    for (; device->arrays; device->arrays = device->arrays->next)
        clReleaseMemObject(device->arrays->memory);
    memset(device->tables, 0, sizeof device->tables);
    arena_free(&device->kept);
}

DeviceTable *device_table(Device *device, const void *owner, int variant)
{
    KeptTable **link = &device->tables[((uintptr_t)owner + (uintptr_t)variant) % TABLE_BUCKETS];
    while (*link && ((*link)->owner != owner || (*link)->variant != variant))
        link = &(*link)->next;
    if (!*link && (*link = ARENA_NEW(&device->kept, KeptTable, 1)))
        **link = (KeptTable){.owner = owner, .variant = variant};
    return *link ? &(*link)->table : NULL;
}

cl_mem device_stage(Device *device, Stage stage, const void *data, size_t bytes)
{
    if (!device->stages[stage] || bytes > device->stage_bytes[stage]) {
        if (device->stages[stage])
            clReleaseMemObject(device->stages[stage]);
        device->stages[stage] = allocate(device, bytes);
        device->stage_bytes[stage] = bytes;
    }
    upload(device, device->stages[stage], bytes, data);
    return device->stages[stage];
}

void device_read(Device *device, cl_mem array, size_t first, size_t count, double *to)
{
    if (device->status == CL_SUCCESS && count > 0)
        check(device,
              clEnqueueReadBuffer(device->queue, array, CL_TRUE, first * sizeof *to,
                                  count * sizeof *to, to, 0, NULL, NULL),
              "copying from the device");
}

void device_launch(Device *device, Kernel kernel, Grid grid, const KernelArgument *arguments,
                   size_t count)
{
    size_t local[2], global[2];
    for (int axis = 0; axis < 2; axis++) {
        local[axis] = (size_t)grid.group_size[axis];
        global[axis] = local[axis] * (size_t)grid.groups[axis];
    }
    if (device->running_count == MOST_RUNNING)
        wait_for_kernels(device);
    for (cl_uint i = 0; i < count && device->status == CL_SUCCESS; i++)
        check(device,
              clSetKernelArg(device->kernels[kernel], i, arguments[i].size, arguments[i].value),
              "passing a kernel's arguments");
    if (device->status != CL_SUCCESS || global[0] == 0 || global[1] == 0)
        return;
    cl_int status = clEnqueueNDRangeKernel(device->queue, device->kernels[kernel], 2, NULL, global,
                                           local, 0, NULL, &device->running[device->running_count]);
    device->running_count += check(device, status, "launching a kernel");
}
