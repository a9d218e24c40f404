/* The interface problem's storage. */
#include "solver/interface.h"

#include <stdlib.h>

#include "kernels/vectors.h"

/* In the balanced scheme, the weight of the plain fine fluxes beside the Neumann-Neumann ones. */
static const double PLAIN_FLUX_FACTOR = 0.05;

static size_t coarse_matrices_length(const Batch *batch)
{
    size_t length = 0;
    FOR_EACH_RUN (run, batch->layout, batch->cells)
        length += (size_t)run.count *
                  area(class_entries(run.class, SPACE_COARSE), run.class->rows[COARSE_VALUES]);
    return length;
}

static void create_funnels(Interface *iface)
{
    const Model *model = iface->model;
    const Team *team = iface->team;
    int batches = model->batch_count, children = tree_children(team);
    size_t *entries = POOL_NEW(&iface->pool, size_t, batches + children);
    size_t *matrices = POOL_NEW(&iface->pool, size_t, batches + children);
    if (iface->pool.out_of_memory)
        return;
    FOR_EACH_BATCH (batch, model) {
        entries[batch->index] = layout_length(&model->layout, SPACE_COARSE, batch->cells);
        matrices[batch->index] = coarse_matrices_length(batch);
    }
    for (int child = 0; child < children; child++) {
        CoarseVolume volume = coarse_volume(&model->layout, tree_child_ranks(team, child));
        entries[batches + child] = volume.entries;
        matrices[batches + child] = volume.matrix_entries;
    }
    funnel_create(&iface->coarse_matrices, team, matrices, batches, &iface->pool);
    funnel_create(&iface->coarse_loads, team, entries, batches, &iface->pool);
    funnel_create(&iface->coarse_results, team, entries, batches, &iface->pool);
    funnel_create_sums(&iface->sums, team, batches, &iface->pool);
}

static bool create_vectors(Interface *iface)
{
    const Layout *layout = &iface->model->layout;
    Pool *pool = &iface->pool;
    if (!exchange_create(&iface->value_exchange, layout, layout->collocation, FINE_VALUES,
                         layout->batches, layout->batch_count, &pool->arena))
        return false;
    /* With a coarse space, each fine value has its flux and no other has. */
    iface->flux_exchange = iface->value_exchange;
    if (!layout->collocation->has_coarse_space &&
        !exchange_create(&iface->flux_exchange, layout, layout->collocation, FINE_FLUXES,
                         layout->batches, layout->batch_count, &pool->arena))
        return false;
    shared_vector_create(&iface->image, &iface->value_exchange, pool);
    shared_vector_create(&iface->flux, &iface->flux_exchange, pool);
    if (layout->options->method == METHOD_NN)
        shared_vector_create(&iface->neumann, &iface->flux_exchange, pool);
    create_funnels(iface);
    iface->state = buffer_create_zero(pool, DOUBLES_IN(CgState));
    iface->cg = POOL_NEW(pool, CgBatch, layout->batch_count);
    return !pool->out_of_memory;
}

static bool create_cg_batch(Interface *iface, const Batch *batch)
{
    Pool *pool = &iface->pool;
    const Gather *gather = &iface->value_exchange.gathers[batch->index];
    size_t coarse_length = layout_length(batch->layout, SPACE_COARSE, batch->cells);
    CgBatch *cg = &iface->cg[batch->index];
    *cg = (CgBatch){.batch = batch,
                    .unknowns = {buffer_create_zero(pool, gather->length),
                                 buffer_create_zero(pool, coarse_length)},
                    .residual = buffer_create(pool, gather->length),
                    .direction = buffer_create(pool, gather->length),
                    .shares = buffer_create(pool, gather->length),
                    .image = &iface->image,
                    .state = iface->state,
                    .sums = iface->sums.pieces.buffers[batch->index]};
    if (!pool->out_of_memory)
        vector_shares(gather, cg->shares->home);
    return !pool->out_of_memory;
}

/* Every rank must come to the same answer, without the owner's map. */
static bool any_rows(const Layout *layout, RowKind kind)
{
    for (int cell = 0; cell < layout->rank_first[layout->ranks]; cell++)
        if (cell_class(layout->collocation, layout->operators, cell).rows[kind] > 0)
            return true;
    return false;
}

static bool create_substitution(Interface *iface)
{
    Pool *pool = &iface->pool;
    double beside = 0;
    FOR_EACH_BATCH (batch, iface->model)
        beside += (double)(batch->blocks[BLOCK_FLUX]->length + batch->blocks[BLOCK_GRAM]->length);
    Substitution *solver = POOL_NEW(pool, Substitution, 1);
    if (!solver || !substitution_create(solver, iface->coarse.fronts, beside, &pool->arena))
        return false;
    iface->coarse.substitution = solver;
    iface->coarse.branches = POOL_NEW(pool, Buffer *, solver->count);
    for (int b = 0; iface->coarse.branches && b < solver->count; b++)
        iface->coarse.branches[b] = buffer_create(pool, 0);
    return !pool->out_of_memory;
}

static bool create_coarse_solver(Interface *iface)
{
    const Layout *layout = &iface->model->layout;
    iface->has_coarse_problem =
        layout->collocation->has_coarse_space && any_rows(layout, COARSE_VALUES);
    iface->is_direct = iface->has_coarse_problem && !any_rows(layout, FINE_VALUES);
    CoarseFactor *factor = iface->coarse_factor;
    if (!iface->has_coarse_problem || iface->team->rank > 0)
        return true;
    bool has_fronts = layout->options->sparse_solver == SPARSE_FRONTS;
    if (factor->users == 1) {
        if (!coarse_map_create(&factor->map, layout, &factor->arena) ||
            (has_fronts && !fronts_create(&factor->fronts, &factor->map, layout, &factor->arena)))
            return false;
        factor->problem = has_fronts ? NULL : coarse_problem_create(&factor->map);
    }
    iface->coarse = (CoarseSolver){
        factor->problem, has_fronts ? &factor->fronts : NULL,
        .state = buffer_create_zero(&iface->pool, coarse_state_length(&factor->map))};
    return iface->coarse.state &&
           (has_fronts ? create_substitution(iface) : factor->problem != NULL);
}

void coarse_factor_release(CoarseFactor *factor)
{
    if (!factor || --factor->users > 0)
        return;
    coarse_problem_destroy(factor->problem);
    fronts_free(&factor->fronts);
    arena_free(&factor->arena);
    free(factor);
}

bool interface_create(Interface *iface, const Model *model, CoarseFactor *factored,
                      const Team *team, Graph *graph, Error *error)
{
    const Options *options = model->layout.options;
    bool is_paper = options->scheme == SCHEME_PAPER;
    *iface = (Interface){.model = model,
                         .team = team,
                         .graph = graph,
                         .neumann_weight = is_paper ? options->theta : 1,
                         .plain_weight =
                             is_paper ? 1 - options->theta : PLAIN_FLUX_FACTOR * PLAIN_FLUX_FACTOR};
    iface->coarse_factor = factored ? factored : calloc(1, sizeof *factored);
    if (!iface->coarse_factor)
        return RAISE_NO_MEMORY(error);
    iface->coarse_factor->users++;
    bool created = create_vectors(iface) && create_coarse_solver(iface);
    FOR_EACH_BATCH (batch, model)
        created = created && create_cg_batch(iface, batch);
    return created || RAISE_NO_MEMORY(error);
}

void interface_free(Interface *iface)
{
    pool_free(&iface->pool);
    coarse_factor_release(iface->coarse_factor);
    iface->coarse_factor = NULL;
}
