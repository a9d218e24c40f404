/* The interface problem: μ minimises |W [μ; 1]|² + |D [μ; 1]|², with the fluxes of neighbours added
 * up and the fine ones weighted by G. CG sees only the fine values: a coarse solve keeps the coarse
 * ones at their optimum. */
#ifndef DDELM_SOLVER_INTERFACE_H
#define DDELM_SOLVER_INTERFACE_H

#include "runtime/messages.h"
#include "solver/model.h"

/* Solves on the same cells with the same matrices share it. Only rank 0 fills it. */
typedef struct {
    Arena arena;
    CoarseMap map;
    CoarseProblem *problem; /* or NULL, and then the fronts serve */
    Fronts fronts;
    int users;
} CoarseFactor;

/* NULL is let pass. */
void coarse_factor_release(CoarseFactor *factor);

/* It points into itself, so it must stay in place. */
typedef struct {
    const Model *model;
    const Team *team;
    Graph *graph;
    Pool pool;

    Exchange value_exchange, flux_exchange;
    SharedVector image;   /* the operator's result */
    SharedVector flux;    /* the fine fluxes, then G times them */
    SharedVector neumann; /* P times them */
    /* G = neumann_weight PᵀP + plain_weight I */
    double neumann_weight, plain_weight;

    bool has_coarse_problem;
    bool is_direct; /* all values are coarse, which leaves nothing for CG */
    Funnel coarse_matrices, coarse_loads, coarse_results;
    CoarseFactor *coarse_factor;
    CoarseSolver coarse; /* on rank 0 */

    Funnel sums;
    Buffer *state;
    CgBatch *cg; /* for each batch */
} Interface;

/* `factored` is that of an earlier solve, or NULL. Free it whatever the result. */
bool interface_create(Interface *iface, const Model *model, CoarseFactor *factored,
                      const Team *team, Graph *graph, Error *error);
void interface_free(Interface *iface);

/* The factor phase, which sends no message; and then the coarse factorization. */
void submit_factors(const Interface *iface);
void submit_coarse_factor(Interface *iface);

/* The image of each batch's direction. */
void submit_operator(const Interface *iface);
/* Moves the coarse unknowns to their optimum, and makes the image the gradient there. */
void submit_gradient(const Interface *iface);

void submit_recovery(const Interface *iface);

#endif
