/* A whole solution in one process. It needs neither the problem nor the runtime, and all files and
 * pictures are made from it. One rank's share of a solution has the same form. */
#ifndef DDELM_SNAPSHOT_SNAPSHOT_H
#define DDELM_SNAPSHOT_SNAPSHOT_H

#include "formula/program.h"
#include "layout/network.h"
#include "mesh/forest.h"

/* Beyond this, a gradient could overflow. */
#define LARGEST_COEFFICIENT 1e200

/* u = Σ coefficient tanh(weight . (point - centre) + bias) over the network's neurons. */
typedef struct {
    double centre[MAX_DIMENSION];
    const Network *network; /* NULL in another rank's share */
    const double *coefficients;
    int rank; /* that solved it */
} SnapshotCell;

typedef struct {
    Arena arena;       /* a gathered one also points into its solution */
    const char *title; /* or NULL */
    int dimension;
    const Forest *forest;
    const SnapshotCell *cells;
    const int *leaf_cells; /* each leaf's cell; NULL if each is a cell of its own */
    int joined_count;      /* of the cells, if they are joined */
    const Network *networks;
    int network_count;

    bool is_as_asked;      /* it converged, and to the accuracy if one was to be met */
    const char *shortfall; /* otherwise, why not */
    double estimate;       /* NaN if unknown */
    int iterations;
    const double *history; /* the relative residual before iteration 1 and after each */

    FormulaPool *formulas;
    bool owns_formulas; /* rather than the problem */
    bool has_exact;
    Formula exact;
    /* By region, or NULL if unknown: k du/dn is the sum of conormal[a] times du/dx_a. These
     * formulas use the normal. */
    const Formula (*conormal)[MAX_DIMENSION];
    int region_count;          /* region 0 included */
    const char **region_names; /* from region 1 on, or NULL */
} Snapshot;

typedef enum {
    SNAPSHOT_WHOLE, /* on rank 0 */
    SNAPSHOT_SHARE  /* on each rank, with its own cells */
} SnapshotScope;

static inline int snapshot_cell_count(const Snapshot *snapshot)
{
    return snapshot->leaf_cells ? snapshot->joined_count : snapshot->forest->leaf_count;
}

static inline int snapshot_cell_of(const Snapshot *snapshot, int leaf)
{
    return snapshot->leaf_cells ? snapshot->leaf_cells[leaf] : leaf;
}

static inline bool snapshot_holds(const Snapshot *snapshot, int leaf)
{
    return snapshot->cells[snapshot_cell_of(snapshot, leaf)].network;
}

/* For one that came from malloc, or NULL. */
void snapshot_destroy(Snapshot *snapshot);

/* Points stand one after the other, and so do gradients, which may be NULL. `leaves` gives each
 * point's leaf; if it is NULL they are located. The bits are those of solution_evaluate. Threads
 * may share the snapshot. False if there is no memory. */
bool snapshot_evaluate(const Snapshot *snapshot, size_t count, const double *points,
                       const int *leaves, double *values, double *gradients);
/* The exact solution, which the snapshot must have. False if there is no memory. */
bool snapshot_exact(const Snapshot *snapshot, size_t count, const double *points, double *values);
/* program_run at points that stand one after the other, all with one `normal`, which may be NULL.
 * False if there is no memory. */
bool snapshot_run(const Snapshot *snapshot, const Program *program, size_t count,
                  const double *points, const double *normal, double *results, Arena *scratch);

#endif
