/* The interface problem: μ minimises |W [μ; 1]|² + |D [μ; 1]|², with the fluxes of neighbours added
 * up and the fine ones weighted by G. CG sees only the fine values: a coarse solve keeps the coarse
 * ones at their optimum. */
#ifndef DDELM_LINEAR_INTERFACE_H
#define DDELM_LINEAR_INTERFACE_H

#include "linear/coarse_graph.h"
#include "linear/factor_cache.h"

typedef struct {
    const Space *space;
    const Team *team;
    Pool pool;
    Batch *batches;

    SharedVector image;   /* the operator's result */
    SharedVector flux;    /* the fine fluxes, then G times them */
    SharedVector neumann; /* P times them */
    /* G = neumann_weight PᵀP + plain_weight I */
    double neumann_weight, plain_weight;
    bool no_overlap;

    Pins pins;
    CoarseGraph coarse;

    ReductionTree sums; /* the coarse outcome's piece follows the batches' */
    Buffer *state;
    CgBatch *cg; /* for each batch */
} Interface;

/* Its storage, yet to be filled; NULL if there is no memory. */
Interface *interface_create(const FactorCache *cache, const Operators *operators, LinearPlan plan,
                            const Team *team);
/* It waits for the tasks that use it. NULL is let pass. */
void interface_destroy(Interface *iface);

/* Sets CG's state and the unknowns to 0, but each body's pinned value to its level, unless that is
 * NULL. */
void interface_reset(const Interface *iface, const double *levels);

/* The image of each batch's direction. */
void submit_operator(Graph *graph, const Interface *iface);
/* Moves the coarse unknowns to their optimum, and makes the image the gradient there. */
void submit_gradient(Graph *graph, const Interface *iface);

/* NOLINTBEGIN(bugprone-macro-parentheses): `batch` is declared. */
#define FOR_EACH_BATCH(batch, iface)                                                               \
    for (const Batch *batch = (iface)->batches;                                                    \
         (batch) < (iface)->batches + (iface)->space->layout.batch_count; (batch)++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
