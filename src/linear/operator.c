/* The interface operator Xᵀ (VᵀV + D_Δᵀ G D_Δ) X as a task graph, where V = [W; D_Π] and X extends
 * fine values by their best coarse ones. Each of X and Xᵀ has a coarse solve. The delta products
 * need neither, and fill the wait for them. */
#include "linear/interface.h"

/* The buffers of one batch. */
typedef struct {
    Buffer *direction, *image, *flux, *coarse_load, *coarse_result;
} Vectors;

static Vectors vectors_of(const Interface *iface, const Batch *batch)
{
    int b = batch->index;
    return (Vectors){iface->cg[b].direction, iface->image.parts[b], iface->flux.parts[b],
                     iface->coarse.loads.pieces.buffers[b],
                     iface->coarse.results.pieces.buffers[b]};
}

/* `buffer`, if the user wants to see what the overlap buys. */
static Buffer *unless_overlapped(const Interface *iface, Buffer *buffer)
{
    return iface->no_overlap ? buffer : NULL;
}

/* flux = G flux. Each cell keeps its own term of the sum. */
static void submit_neumann_weighting(Graph *graph, const Interface *iface)
{
    submit_exchange(graph, iface->team, &iface->flux);
    FOR_EACH_BATCH (batch, iface)
        insert_product(graph, NEUMANN_APPLY, batch,
                       (Product){1, 0, .shared_input = &iface->flux,
                                 .output = iface->neumann.parts[batch->index]});
    submit_exchange(graph, iface->team, &iface->neumann);
    FOR_EACH_BATCH (batch, iface)
        insert_product(graph, NEUMANN_TRANSPOSE, batch,
                       (Product){iface->neumann_weight, iface->plain_weight,
                                 .shared_input = &iface->neumann,
                                 .output = iface->flux.parts[batch->index]});
}

/* All that follows the first coarse solve and the products with the fine values. */
static void submit_second_half(Graph *graph, const Interface *iface)
{
    bool coarse = iface->space->has_coarse_problem;
    FOR_EACH_BATCH (batch, iface) {
        Vectors v = vectors_of(iface, batch);
        if (coarse)
            insert_product(graph, COARSE_EXTEND, batch,
                           (Product){1, 1, .input = v.coarse_result, .output = v.flux});
    }
    if (iface->space->plan.method == METHOD_NN)
        submit_neumann_weighting(graph, iface);
    submit_exchange(graph, iface->team, &iface->flux);
    if (coarse) {
        FOR_EACH_BATCH (batch, iface) {
            Vectors v = vectors_of(iface, batch);
            insert_product(graph, COARSE_RESTRICT, batch,
                           (Product){1, 0, .shared_input = &iface->flux, .output = v.coarse_load,
                                     .after = unless_overlapped(iface, v.image)});
        }
        submit_coarse_solve(graph, &iface->coarse, false);
    }
    FOR_EACH_BATCH (batch, iface) {
        Vectors v = vectors_of(iface, batch);
        insert_product(graph, DELTA_TRANSPOSE, batch,
                       (Product){1, 1, .shared_input = &iface->flux, .output = v.image,
                                 .after = unless_overlapped(iface, v.coarse_result)});
    }
    FOR_EACH_BATCH (batch, iface) {
        Vectors v = vectors_of(iface, batch);
        if (coarse)
            insert_product(graph, COARSE_CORRECT, batch,
                           (Product){1, 1, .input = v.coarse_result, .output = v.image});
    }
    submit_exchange(graph, iface->team, &iface->image);
}

void submit_operator(Graph *graph, const Interface *iface)
{
    if (iface->space->has_coarse_problem) {
        FOR_EACH_BATCH (batch, iface) {
            Vectors v = vectors_of(iface, batch);
            insert_product(graph, COARSE_LOAD, batch,
                           (Product){1, 0, .input = v.direction, .output = v.coarse_load});
        }
        submit_coarse_solve(graph, &iface->coarse, true);
    }
    FOR_EACH_BATCH (batch, iface) {
        Vectors v = vectors_of(iface, batch);
        Buffer *after = unless_overlapped(iface, v.coarse_result);
        insert_product(graph, DELTA_FLUX, batch,
                       (Product){1, 0, .input = v.direction, .output = v.flux, .after = after});
        insert_product(graph, DELTA_GRAM, batch,
                       (Product){1, 0, .input = v.direction, .output = v.image, .after = after});
    }
    submit_second_half(graph, iface);
}

static void submit_true_residual(Graph *graph, const Interface *iface)
{
    FOR_EACH_BATCH (batch, iface) {
        Vectors v = vectors_of(iface, batch);
        insert_true_residual(graph, batch, iface->cg[batch->index].unknowns,
                             (Residual){v.coarse_load, v.flux, v.image});
    }
    if (!iface->space->has_coarse_problem)
        return;
    submit_coarse_solve(graph, &iface->coarse, true);
    FOR_EACH_BATCH (batch, iface)
        insert_coarse_accept(graph, batch, vectors_of(iface, batch).coarse_result,
                             iface->cg[batch->index].unknowns.coarse);
}

void submit_gradient(Graph *graph, const Interface *iface)
{
    submit_true_residual(graph, iface);
    if (iface->space->is_direct)
        return;
    /* The coarse values' first move is large and carries the rounding of S_Π; a second mends it. */
    if (iface->space->has_coarse_problem)
        submit_true_residual(graph, iface);
    submit_second_half(graph, iface);
}
