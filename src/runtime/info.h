/* What the runtime tells the user about itself. */
#ifndef DDELM_RUNTIME_INFO_H
#define DDELM_RUNTIME_INFO_H

#include "base/error.h"

enum { MAX_DEVICES = 8, MAX_WARNINGS = 16 };

typedef struct {
    int count;
    char text[MAX_WARNINGS][MESSAGE_CAPACITY];
} Warnings;

PRINTF_LIKE(2) void warnings_add(Warnings *warnings, const char *format, ...);

typedef struct {
    int ranks;
    int cpu_workers, opencl_workers; /* summed over ranks */
    char scheduler[64];
    char starpu_version[32];
    int starpu_cpu_limit; /* compiled into StarPU, per process */
    char blas[256];
    const char *vector_instructions;
    /* The rest is about this rank's host. */
    char cpu_model[128];
    int packages, numa_nodes, cores, hardware_threads;
    double memory_bytes; /* what this rank may use */
    int device_count;
    char devices[MAX_DEVICES][128];
    Warnings warnings;
} RuntimeInfo;

#endif
