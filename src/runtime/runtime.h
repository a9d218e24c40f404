/* StarPU and MPI: their start, their end, and what the ranks say to each other between graphs. */
#ifndef DDELM_RUNTIME_RUNTIME_H
#define DDELM_RUNTIME_RUNTIME_H

#include "base/error.h"

enum { MAX_DEVICES = 8, MAX_WARNINGS = 8 };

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

typedef struct Runtime Runtime;

/* Starts nothing yet. NULL if there is no memory. */
Runtime *runtime_create(void);
/* Collective. */
void runtime_destroy(Runtime *runtime);

/* Finds the ranks: those of *communicator (an MPI_Comm), or with NULL those of a launcher, if there
 * is one. Once joined, NULL does nothing and a communicator is an error. Collective. */
bool runtime_join(Runtime *runtime, const void *communicator, Error *error);
/* Joins, and starts the workers, unless that is done. Collective. */
bool runtime_start(Runtime *runtime, Error *error);

/* Of a joined runtime. */
int runtime_rank(const Runtime *runtime);
/* Gives every rank the error of the lowest rank that has one; true if none has. Collective. */
bool runtime_agree(Runtime *runtime, Error *error);

/* Of a started runtime. */
const RuntimeInfo *runtime_info(const Runtime *runtime);

#endif
