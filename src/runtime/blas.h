/* OpenBLAS inside tasks. Its pthread build has one thread count for the process, its OpenMP build
 * one for each thread, and its serial build may not be safe to call from two threads. */
#ifndef DDELM_RUNTIME_BLAS_H
#define DDELM_RUNTIME_BLAS_H

#include <stdbool.h>

/* A thread's own settings, if the process has OpenMP. */
typedef struct {
    int threads, active_levels;
} OpenmpSettings;

typedef struct {
    int threads;
    OpenmpSettings openmp;
} BlasSettings;

/* Keeps OpenBLAS and CHOLMOD from starting OpenMP threads for the calling thread, and returns what
 * it had before. Every thread that runs tasks needs this. */
OpenmpSettings openmp_confine(void);
void openmp_restore(OpenmpSettings former);

/* The same, and OpenBLAS's count for the whole process too. */
BlasSettings blas_confine(void);
void blas_restore(BlasSettings former);

bool blas_is_thread_safe(void);

#endif
