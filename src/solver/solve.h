/* The solver, as the layers above it see it. */
#ifndef DDELM_SOLVER_SOLVE_H
#define DDELM_SOLVER_SOLVE_H

#include "layout/decomposition.h"
#include "runtime/runtime.h"
#include "snapshot/snapshot.h"
#include "trace/trace.h"

/* The sizes and choices of a solve. Counts are totals over ranks. */
typedef struct {
    /* With every default filled in. The method is never METHOD_AUTO, and the subdomains count the
     * blocks of a grid, or are 0. */
    Options options;
    bool automatic; /* no sizes were given, so subdomains are added until the accuracy is met */
    const Decomposition *decomposition; /* NULL after solver_check */
    int levels; /* how often the smallest subdomains were halved from the mesh's blocks */
    int64_t subdomains, neurons, factorizations, interface_unknowns, coarse_unknowns;
    double memory_bytes; /* estimated, on one rank */
} Sizes;

typedef struct {
    double u, at[MAX_DIMENSION];
} Extreme;

typedef struct {
    Sizes sizes;
    bool converged; /* the interface solve */
    /* Not DDELM_OK if the solve did not converge or missed the accuracy, with the reason. */
    Error shortfall;
    int iterations;
    double residual;
    const double *history; /* the relative residual before iteration 1 and after each */
    double condition;      /* of the interface operator, from CG's coefficients; NaN if unknown */
    double estimate;       /* of the relative L2 error */
    bool has_errors;
    bool errors_are_absolute; /* the exact solution is 0 */
    double error_l2, error_h1, error_max;
    double integral;
    const double *side_fluxes; /* by side; NULL after a dry run */
    Extreme minimum, maximum;
    double solve_seconds, factor_seconds, coarse_seconds, iterate_seconds;
    int64_t peak_memory_bytes;
    int64_t cpu_tasks, opencl_tasks;
    const int *subdomains_per_rank;
    /* Per iteration, on this rank. */
    double iteration_tasks, iteration_messages, iteration_submission_seconds;
    /* Of all ranks: the flops of the QR factorizations, and the bytes that an iteration reads. */
    double qr_flops, iteration_bytes;
    Warnings warnings;
} Statistics;

typedef struct {
    ddelm_progress_function progress; /* or NULL */
    void *user;
    bool tracing;
} Observer;

typedef struct Solution Solution;

/* Checks the options and the data as a solve would, without a runtime. */
bool solver_check(const Problem *problem, Sizes *sizes, Error *error);

/* NULL on an error. A solve that falls short is no error: see Statistics. It starts the runtime if
 * need be; the runtime and the problem must outlive the solution. Collective. */
Solution *solver_solve(Runtime *runtime, const Problem *problem, const Observer *observer,
                       Error *error);
/* Replaces the solution by that of `changed`, which differs from its problem only in right-hand
 * sides. It reuses the factorizations, and with automatic sizes refines further if need be. On an
 * error the solution stays as it was. The first problem must still outlive the solution, and
 * `changed` must live until the next success. Collective. */
bool solution_solve_again(Solution *solution, const Problem *changed, const Observer *observer,
                          Error *error);
void solution_destroy(Solution *solution);

const Statistics *solution_statistics(const Solution *solution);

/* NULL unless tracing was on and this is rank 0. */
const Trace *solution_trace(const Solution *solution);

/* At points of the domain, given one after the other; `gradients` may be NULL. Collective. */
bool solution_evaluate(const Solution *solution, size_t count, const double *points, double *values,
                       double *gradients, Error *error);

/* The whole solution on rank 0, which refers to this one. NULL on an error, which the ranks have
 * yet to share, and on other ranks. Collective. */
Snapshot *solution_snapshot(const Solution *solution, Error *error);

#endif
