/* The interface problem's storage. */
#include "linear/interface.h"

#include <stdlib.h>
#include <string.h>

#include "kernels/vectors.h"

/* In the balanced scheme, the weight of the plain fine fluxes beside the Neumann-Neumann ones. */
static const double PLAIN_FLUX_FACTOR = 0.05;

static void create_blocks(Batch *batch, Pool *pool)
{
    for (int block = 0; block < BLOCK_COUNT; block++) {
        size_t length = 0;
        FOR_EACH_RUN (run, batch->layout, batch->cells)
            length += packed_length(block_at(batch, (OperatorBlock)block, run, NULL));
        if (block != BLOCK_NEUMANN || batch->layout->plan->method == METHOD_NN)
            batch->blocks[block] = buffer_create(pool, length);
    }
}

static bool create_batches(Interface *iface, const Group *groups)
{
    const Space *space = iface->space;
    const Layout *layout = &space->layout;
    Pool *pool = &iface->pool;
    Buffer **loads = POOL_NEW(pool, Buffer *, space->slice_count);
    iface->batches = POOL_NEW(pool, Batch, layout->batch_count);
    for (int s = 0; s < space->slice_count && !pool->out_of_memory; s++)
        loads[s] = buffer_create(pool, slice_loads_length(&space->slices[s]));
    for (int b = 0; b < layout->batch_count && !pool->out_of_memory; b++) {
        Range slices = space->batch_slices[b];
        iface->batches[b] = (Batch){layout,
                                    b,
                                    layout->batches[b],
                                    .is_for_devices = iface->team->devices->set != NULL,
                                    .slices = space->slices + slices.first,
                                    .slice_count = slices.end - slices.first,
                                    .groups = groups,
                                    .loads = loads};
        create_blocks(&iface->batches[b], pool);
    }
    return !pool->out_of_memory;
}

static void create_cg_batch(Interface *iface, const Batch *batch)
{
    Pool *pool = &iface->pool;
    const Gather *gather = &iface->space->value_exchange.gathers[batch->index];
    size_t coarse_length = layout_length(batch->layout, VECTOR_COARSE, batch->cells);
    CgBatch *cg = &iface->cg[batch->index];
    *cg = (CgBatch){
        .batch = batch,
        .unknowns = {buffer_create(pool, gather->length), buffer_create(pool, coarse_length)},
        .residual = buffer_create(pool, gather->length),
        .direction = buffer_create(pool, gather->length),
        .shares = buffer_create(pool, gather->length),
        .image = &iface->image,
        .state = iface->state,
        .sums = iface->sums.pieces.buffers[batch->index]};
    if (!pool->out_of_memory)
        vector_shares(gather, cg->shares->home);
}

static bool create_vectors(Interface *iface)
{
    const Space *space = iface->space;
    Pool *pool = &iface->pool;
    shared_vector_create(&iface->image, &space->value_exchange, pool);
    shared_vector_create(&iface->flux, &space->flux_exchange, pool);
    if (space->plan.method == METHOD_NN)
        shared_vector_create(&iface->neumann, &space->flux_exchange, pool);
    reduction_tree_create_sums(&iface->sums, iface->team, space->layout.batch_count + 1, pool);
    iface->state = buffer_create(pool, DOUBLES_IN(CgState));
    iface->cg = POOL_NEW(pool, CgBatch, space->layout.batch_count);
    FOR_EACH_BATCH (batch, iface)
        if (!pool->out_of_memory)
            create_cg_batch(iface, batch);
    return !pool->out_of_memory;
}

Interface *interface_create(const FactorCache *cache, const Operators *operators, LinearPlan plan,
                            const Team *team)
{
    const Space *space = cache->space;
    bool is_paper = space->plan.scheme == SCHEME_PAPER;
    Interface *iface = malloc(sizeof *iface);
    if (!iface)
        return NULL;
    *iface = (Interface){.space = space,
                         .team = team,
                         .neumann_weight = is_paper ? plan.theta : 1,
                         .plain_weight =
                             is_paper ? 1 - plan.theta : PLAIN_FLUX_FACTOR * PLAIN_FLUX_FACTOR,
                         .no_overlap = plan.no_overlap};
    if (pins_choose(&iface->pins, space->layout.collocation, operators, &iface->pool.arena) &&
        create_batches(iface, cache->groups) && create_vectors(iface) &&
        coarse_graph_create(&iface->coarse, space, iface->batches, &iface->pins, plan.sparse_solver,
                            team, &iface->pool))
        return iface;
    interface_destroy(iface);
    return NULL;
}

void interface_destroy(Interface *iface)
{
    if (!iface)
        return;
    pool_free(&iface->coarse.passing);
    pool_free(&iface->pool);
    coarse_destroy(iface->coarse.solver.problem);
    free(iface);
}

static double *clear(Buffer *buffer)
{
    return memset(buffer_overwrite(buffer), 0, buffer->length * sizeof(double));
}

void interface_reset(const Interface *iface, const double *levels)
{
    clear(iface->state);
    FOR_EACH_BATCH (batch, iface) {
        Unknowns unknowns = iface->cg[batch->index].unknowns;
        clear(unknowns.fine);
        double *coarse = clear(unknowns.coarse);
        if (levels)
            pins_set_levels(&iface->pins, batch->layout, batch->cells, levels, coarse);
    }
}
