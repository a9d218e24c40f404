#include "linear/messages.h"

#include "linear/post.h"

void shared_vector_create(SharedVector *vector, const Exchange *exchange, Pool *pool)
{
    *vector = (SharedVector){exchange,
                             POOL_NEW(pool, Buffer *, exchange->part_count + exchange->peer_count),
                             POOL_NEW(pool, Buffer *, exchange->peer_count)};
    if (pool->out_of_memory)
        return;
    for (int part = 0; part < exchange->part_count; part++)
        vector->parts[part] = buffer_create(pool, exchange->gathers[part].length);
    for (int p = 0; p < exchange->peer_count; p++) {
        vector->parts[exchange->part_count + p] =
            buffer_create(pool, exchange->peers[p].incoming_length);
        vector->outgoing[p] = buffer_create(pool, exchange->peers[p].outgoing.length);
    }
}

void submit_exchange(Graph *graph, const Team *team, const SharedVector *vector)
{
    const Exchange *exchange = vector->exchange;
    int64_t tag = graph->next_tag++;
    for (int p = 0; p < exchange->peer_count; p++) {
        int peer = exchange->peers[p].rank;
        receive_buffer(graph, team, vector->parts[exchange->part_count + p], peer, tag);
        insert_halo_pack(graph, vector, p);
        send_buffer(graph, team, vector->outgoing[p], peer, tag);
    }
}

/* A rank's parent is itself without its lowest bit, and its children add a bit below that one. */
static int tree_parent(const Team *team)
{
    return team->rank & (team->rank - 1);
}

int tree_children(const Team *team)
{
    int children = 0;
    while (!(team->rank >> children & 1) && team->rank + (1 << children) < team->ranks)
        children++;
    return children;
}

Range tree_child_ranks(const Team *team, int child)
{
    return (Range){team->rank + (1 << child), min_int(team->rank + (2 << child), team->ranks)};
}

static Buffer *child_piece(const Team *team, const ReductionTree *tree, int child)
{
    return tree->pieces.buffers[tree->pieces.count - tree_children(team) + child];
}

void reduction_tree_create(ReductionTree *tree, const Team *team, const size_t *lengths,
                           int batches, Pool *pool)
{
    int count = batches + tree_children(team);
    size_t total = 0;
    *tree = (ReductionTree){.pieces = {POOL_NEW(pool, Buffer *, count), count}};
    for (int i = 0; i < count && !pool->out_of_memory; i++) {
        tree->pieces.buffers[i] = buffer_create(pool, lengths[i]);
        total += lengths[i];
    }
    if (team->rank > 0)
        tree->whole = buffer_create(pool, total);
}

void reduction_tree_create_sums(ReductionTree *tree, const Team *team, int batches, Pool *pool)
{
    int count = batches + tree_children(team);
    *tree = (ReductionTree){.pieces = {POOL_NEW(pool, Buffer *, count), count}};
    /* Zeroed, since a failed rank's sums are added without having been written. */
    for (int i = 0; i < count && !pool->out_of_memory; i++)
        tree->pieces.buffers[i] = buffer_create_zero(pool, DOUBLES_IN(CgSums));
    if (team->rank > 0)
        tree->whole = buffer_create(pool, DOUBLES_IN(CgSums));
}

typedef void Merge(Graph *graph, Pieces pieces, Buffer *whole);

static void submit_upwards(Graph *graph, const Team *team, const ReductionTree *tree,
                           Merge *insert_merge)
{
    int64_t tag = graph->next_tag++;
    for (int child = 0; child < tree_children(team); child++)
        receive_buffer(graph, team, child_piece(team, tree, child),
                       tree_child_ranks(team, child).first, tag);
    if (team->rank > 0) {
        insert_merge(graph, tree->pieces, tree->whole);
        send_buffer(graph, team, tree->whole, tree_parent(team), tag);
    }
}

void submit_gather(Graph *graph, const Team *team, const ReductionTree *tree)
{
    submit_upwards(graph, team, tree, insert_relay_join);
}

void submit_sum(Graph *graph, const Team *team, const ReductionTree *tree)
{
    submit_upwards(graph, team, tree, insert_cg_sum);
}

/* On the way down, the child with the most ranks under it goes first. */

void submit_scatter(Graph *graph, const Team *team, const ReductionTree *tree)
{
    int64_t tag = graph->next_tag++;
    if (team->rank > 0) {
        receive_buffer(graph, team, tree->whole, tree_parent(team), tag);
        insert_relay_split(graph, tree->whole, tree->pieces);
    }
    for (int child = tree_children(team) - 1; child >= 0; child--)
        send_buffer(graph, team, child_piece(team, tree, child),
                    tree_child_ranks(team, child).first, tag);
}

void submit_broadcast(Graph *graph, const Team *team, Buffer *buffer)
{
    int64_t tag = graph->next_tag++;
    if (team->rank > 0)
        receive_buffer(graph, team, buffer, tree_parent(team), tag);
    for (int child = tree_children(team) - 1; child >= 0; child--)
        send_buffer(graph, team, buffer, tree_child_ranks(team, child).first, tag);
}
