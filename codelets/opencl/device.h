/* One OpenCL device with the program built for it, used by one thread at a time. After a call has
 * failed the others do nothing, until device_finish reports it. */
#ifndef DDELM_CODELETS_OPENCL_DEVICE_H
#define DDELM_CODELETS_OPENCL_DEVICE_H

#include "task/device_set.h"

#include <starpu_opencl.h>

/* By StarPU's number for it. NULL if it cannot serve, with the reason as the error. */
Device *device_open(int number, Error *error);
void device_close(Device *device);

size_t device_largest_array(const Device *device);

/* An array that lasts until device_release_arrays. `data` may be NULL. */
cl_mem device_array(Device *device, const void *data, size_t bytes);
void device_release_arrays(Device *device);

/* Such an array, which later tasks find again by its owner and variant. */
typedef struct {
    cl_mem memory;
    int count;  /* of products, or of layers of terms */
    int groups; /* that the products need */
} DeviceTable;

/* Zero when it is first asked for. NULL if there is no memory. */
DeviceTable *device_table(Device *device, const void *owner, int variant);

/* An array that lasts until its stage is next used. `data` may be NULL. */
typedef enum { STAGE_TABLE, STAGE_NUMBERS, STAGE_WORK, STAGE_COUNT } Stage;
cl_mem device_stage(Device *device, Stage stage, const void *data, size_t bytes);

void device_read(Device *device, cl_mem array, size_t first, size_t count, double *to);

typedef enum {
    KERNEL_FEATURE_ROWS,
    KERNEL_FEATURE_SUMS,
    KERNEL_MULTIPLY,
    KERNEL_SET_ENTRIES,
    KERNEL_ADD_PRODUCT,
    KERNEL_DIVIDE,
    KERNEL_CHOLESKY,
    KERNEL_ADD_RIDGE,
    KERNEL_MAKE_REFLECTORS,
    KERNEL_REFLECT,
    KERNEL_COUNT
} Kernel;

typedef struct {
    size_t size;
    const void *value;
} KernelArgument;
#define ARGUMENT(type, value) ((KernelArgument){sizeof(type), &(type){value}})

typedef struct {
    int groups[2], group_size[2];
} Grid;

/* Does not wait for the kernel, which starts once all earlier ones have ended. */
void device_launch(Device *device, Kernel kernel, Grid grid, const KernelArgument *arguments,
                   size_t count);
/* Waits for all that was asked of the device. */
bool device_finish(Device *device, Error *error);

#endif
