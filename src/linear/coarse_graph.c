#include "linear/coarse_graph.h"

#include "coarse/strips.h"
#include "linear/shared_solver.h"

static size_t matrices_length(const Batch *batch)
{
    size_t length = 0;
    FOR_EACH_RUN (run, batch->layout, batch->cells)
        length += (size_t)run.count *
                  area(class_entries(run.class, VECTOR_COARSE), run.class->rows[COARSE_VALUES]);
    return length;
}

static bool create_trees(CoarseGraph *coarse, const Layout *layout, const Batch *batches,
                         Pool *pool)
{
    const Team *team = &coarse->gathering;
    int count = layout->batch_count, children = tree_children(team);
    size_t *entries = POOL_NEW(pool, size_t, count + children);
    size_t *matrices = POOL_NEW(pool, size_t, count + children);
    if (pool->out_of_memory)
        return false;
    for (int b = 0; b < count; b++) {
        entries[b] = layout_length(layout, VECTOR_COARSE, batches[b].cells);
        matrices[b] = matrices_length(&batches[b]);
    }
    for (int child = 0; child < children; child++) {
        CoarseVolume volume = coarse_volume(layout, tree_child_ranks(team, child));
        entries[count + child] = volume.entries;
        matrices[count + child] = volume.matrix_entries;
    }
    reduction_tree_create(&coarse->matrices, team, matrices, count, &coarse->passing);
    reduction_tree_create(&coarse->loads, team, entries, count, pool);
    reduction_tree_create(&coarse->results, team, entries, count, pool);
    return true;
}

static Buffer **create_steps(CoarseTree tree, Pool *pool)
{
    Buffer **steps = POOL_NEW(pool, Buffer *, tree.count);
    for (int s = 0; steps && s < tree.count; s++)
        steps[s] = buffer_create(pool, 0);
    return steps;
}

static bool create_solver(CoarseGraph *coarse, const Layout *layout, const Batch *batches,
                          const Pins *pins, SparseSolver solver, Pool *pool)
{
    double beside = 0;
    for (const Batch *batch = batches; batch < batches + layout->batch_count; batch++)
        beside += (double)(batch->blocks[BLOCK_FLUX]->length + batch->blocks[BLOCK_GRAM]->length);
    Coarse *problem = coarse_analyse(layout, pins, solver, beside);
    if (!problem)
        return false;
    coarse->solver =
        (CoarseSolver){problem, buffer_create_zero(pool, coarse_state_length(coarse_map(problem))),
                       create_steps(coarse_factor_tree(problem), pool),
                       create_steps(coarse_solve_tree(problem), pool)};
    if (coarse_shared_front(problem))
        coarse->shared = front_buffers_create(coarse_shared_front(problem), layout->rank, pool,
                                              &coarse->passing);
    return true;
}

bool coarse_graph_create(CoarseGraph *coarse, const Space *space, const Batch *batches,
                         const Pins *pins, SparseSolver solver, const Team *team, Pool *pool)
{
    *coarse =
        (CoarseGraph){team, .gathering = solver == SPARSE_FRONTS ? (Team){.ranks = 1} : *team};
    return create_trees(coarse, &space->layout, batches, pool) &&
           (!space->has_coarse_problem || coarse->gathering.rank > 0 ||
            create_solver(coarse, &space->layout, batches, pins, solver, pool)) &&
           !pool->out_of_memory && !coarse->passing.out_of_memory;
}

void coarse_graph_shed(CoarseGraph *coarse)
{
    pool_free(&coarse->passing);
    if (coarse->shared)
        coarse_drop_contribution(coarse->solver.problem);
}

void submit_coarse_factor(Graph *graph, CoarseGraph *coarse)
{
    submit_gather(graph, &coarse->gathering, &coarse->matrices);
    if (coarse->solver.problem)
        insert_coarse_factor(graph, coarse->solver, coarse->matrices.pieces);
    if (coarse->shared)
        coarse->shared_flops =
            submit_shared_factor(graph, coarse->team, coarse->shared, coarse->solver);
}

void submit_coarse_solve(Graph *graph, const CoarseGraph *coarse, bool start)
{
    const FrontBuffers *own = coarse->shared;
    if (own) {
        insert_coarse_forward(graph, coarse->solver, start, coarse->loads.pieces, own->updates[0]);
        submit_shared_solve(graph, coarse->team, own);
        insert_coarse_backward(graph, coarse->solver, own->parent->solution,
                               coarse->results.pieces);
        return;
    }
    submit_gather(graph, &coarse->gathering, &coarse->loads);
    if (coarse->solver.problem)
        insert_coarse_solve(graph, coarse->solver, start, coarse->loads.pieces,
                            coarse->results.pieces);
    submit_scatter(graph, &coarse->gathering, &coarse->results);
}

static double entries_on(const SharedFront *front, int rank)
{
    double entries = 0;
    for (int s = 0; s < front->strip_count; s++) {
        Matrix panel = strip_panel(front, s, NULL);
        entries += front->strips[s].rank == rank ? (double)panel.rows * panel.columns : 0;
    }
    return entries;
}

CoarseShare coarse_graph_share(const CoarseGraph *coarse)
{
    CoarseCost own = coarse->solver.problem ? coarse_cost(coarse->solver.problem) : (CoarseCost){0};
    CoarseShare share = {own.flops + coarse->shared_flops, own.bytes, own.flops,
                         .subtree_bytes = own.bytes};
    for (const SharedFront *front = coarse->shared ? coarse->shared->front->parent : NULL; front;
         front = front->parent) {
        FrontSize *size = &share.fronts[share.front_count++];
        *size = (FrontSize){range_size(front->ranks), range_size(front->members), front->pivots,
                            .rows = front->rows};
        for (int member = front->members.first; member < front->members.end; member++)
            size->busiest_entries = fmax(size->busiest_entries, entries_on(front, member));
        share.bytes += entries_on(front, coarse->team->rank) * sizeof(double);
    }
    return share;
}
