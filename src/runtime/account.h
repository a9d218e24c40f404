/* The work and the time of all that ran in one call. */
#ifndef DDELM_RUNTIME_ACCOUNT_H
#define DDELM_RUNTIME_ACCOUNT_H

#include <stdint.h>

/* What the submitting thread is at. */
typedef enum { ACTIVITY_PLAN, ACTIVITY_SOLVE, ACTIVITY_ESTIMATE, ACTIVITY_RESULTS } Activity;

/* Times are the longest of any rank, and counts are sums over the ranks. */
typedef struct {
    /* The phases of the linear solves. They overlap a little, as nothing separates them. */
    double factor_seconds, coarse_seconds, iterate_seconds;
    double estimate_seconds, results_seconds;
    double solve_seconds; /* from the start until the coefficients were final */
    double qr_flops, flops, device_flops;
    int64_t cpu_tasks, opencl_tasks, peak_memory_bytes;
} Account;

#endif
