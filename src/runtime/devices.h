/* Which of StarPU's OpenCL workers may run tasks. */
#ifndef DDELM_RUNTIME_DEVICES_H
#define DDELM_RUNTIME_DEVICES_H

#include "runtime/info.h"
#include "runtime/ranks.h"
#include "task/device_set.h"

/* Zero is "not started". */
typedef struct {
    DeviceSet *set; /* NULL if this rank uses none */
    Warnings *warnings;
    bool watch_sizes; /* the same on all ranks */
} Devices;

/* Devices are slow to start, and their sums round differently, so they are used on request. */
bool devices_are_requested(void);

/* Builds the kernels for each device and tests them. Whatever goes wrong is only a warning, and
 * `warnings` must outlive the devices. Collective. */
void devices_start(Devices *devices, const Ranks *ranks, Warnings *warnings);
/* Before StarPU stops. */
void devices_stop(Devices *devices);

/* Once a graph is idle: frees the index tables, which the devices know by the addresses of their
 * batches, and warns if a device was too small for a task. Collective. */
void devices_end_graph(Devices *devices, const Ranks *ranks);

#endif
