/* Preloaded by test_devices.py, to give a sound OpenCL device the fault that FAULT names, and to
 * list the kernels that it runs in the file KERNEL_LOG. */
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* RTLD_NEXT would not find it in mpirun, which loads OpenCL through a plugin. */
#define REAL(function)                                                                             \
    ((__typeof__(&(function)))dlsym(dlopen("libOpenCL.so.1", RTLD_LAZY), #function))

enum { SMALL_BUFFER = 128 * 1024 };

/* The self-test ends with its only launch of `multiply`. */
static bool has_multiplied, is_accepted;

static bool has_fault(const char *name)
{
    const char *fault = getenv("FAULT");
    return fault && strcmp(fault, name) == 0;
}

/* These faults wait until the device has been accepted. */
static bool fails_now(const char *name)
{
    return has_fault(name) && is_accepted;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): OpenCL's names are long. */
cl_int clGetDeviceInfo(cl_device_id device, cl_device_info name, size_t size, void *value,
                       size_t *returned)
{
    cl_int status = REAL(clGetDeviceInfo)(device, name, size, value, returned);
    if (value && name == CL_DEVICE_DOUBLE_FP_CONFIG && has_fault("single"))
        memset(value, 0, size);
    if (value && name == CL_DEVICE_MAX_MEM_ALLOC_SIZE && has_fault("small"))
        *(cl_ulong *)value = SMALL_BUFFER;
    return status;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status)
{
    if (has_fault("small") && size > SMALL_BUFFER) {
        *status = CL_INVALID_BUFFER_SIZE;
        return NULL;
    }
    return REAL(clCreateBuffer)(context, flags, size, host, status);
}

cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **strings,
                                     const size_t *lengths, cl_int *status)
{
    char *source = has_fault("imprecise") ? strdup(strings[0]) : NULL;
    if (!source)
        return REAL(clCreateProgramWithSource)(context, count, strings, lengths, status);
    char *constant = strstr(source, "1.0 / 495");
    if (constant)
        memcpy(constant, "2.0202e-3", sizeof "2.0202e-3" - 1);
    cl_program program =
        REAL(clCreateProgramWithSource)(context, 1, (const char **)&source, NULL, status);
    free(source);
    return program;
}

static void note_launch(const char *name)
{
    is_accepted = has_multiplied;
    has_multiplied |= strcmp(name, "multiply") == 0;
    const char *path = getenv("KERNEL_LOG");
    FILE *log = path && is_accepted ? fopen(path, "a") : NULL;
    if (!log)
        return;
    fprintf(log, "%s\n", name);
    fclose(log);
}

static _Thread_local cl_event last_kernel;

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offset, const size_t *global, const size_t *local,
                              cl_uint wait_count, const cl_event *waits, cl_event *event)
{
    char name[64] = "";
    REAL(clGetKernelInfo)(kernel, CL_KERNEL_FUNCTION_NAME, sizeof name, name, NULL);
    note_launch(name);
    /* A fault with a kernel's name makes it do nothing. */
    if (has_fault(name))
        return REAL(clEnqueueMarkerWithWaitList)(queue, wait_count, waits, event);
    if (fails_now("launch"))
        return CL_OUT_OF_RESOURCES;
    cl_int status = REAL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offset, global, local,
                                                 wait_count, waits, event);
    last_kernel = event ? *event : NULL;
    return status;
}

cl_int clWaitForEvents(cl_uint count, const cl_event *events)
{
    cl_int status = REAL(clWaitForEvents)(count, events);
    if (events[0] != last_kernel)
        return status;
    last_kernel = NULL;
    return fails_now("kernel") ? CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST : status;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
