/* The devices that may run tasks, as far as code without OpenCL needs to know them. */
#ifndef DDELM_TASK_DEVICE_SET_H
#define DDELM_TASK_DEVICE_SET_H

#include <starpu.h>

#include "base/error.h"

/* The most buffers from which a kernel can gather its input. */
enum { GATHER_SOURCES = 16 };

typedef struct Device Device;

typedef struct {
    Device *device;     /* NULL if this worker is no device, or one that cannot serve */
    size_t task_bytes;  /* the most that one task's buffers may take */
    bool was_too_small; /* set by the submitting thread */
} DeviceWorker;

typedef struct {
    DeviceWorker workers[STARPU_NMAXWORKERS];
} DeviceSet;

#endif
