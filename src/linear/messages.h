/* The messages of an iteration. On one rank none of this submits anything. */
#ifndef DDELM_LINEAR_MESSAGES_H
#define DDELM_LINEAR_MESSAGES_H

#include "codelets/cg_tasks.h"
#include "runtime/running.h"

/* Failures to allocate go to the pool. */
void shared_vector_create(SharedVector *vector, const Exchange *exchange, Pool *pool);
/* Swaps with the neighbouring ranks the terms that their gathers need. */
void submit_exchange(Graph *graph, const Team *team, const SharedVector *vector);

/* The ranks form a binomial tree under rank 0, so none has more than log P children. The ranks
 * under a child follow it in order. */
int tree_children(const Team *team);
Range tree_child_ranks(const Team *team, int child);

/* An array of which each batch of each rank has a piece, and rank 0 needs all. */
typedef struct {
    Pieces pieces; /* this rank's batches', then one for all ranks under each child */
    Buffer *whole; /* all of them as one message to or from the parent; NULL on rank 0 */
} ReductionTree;

/* `lengths` are those of the pieces. Failures to allocate go to the pool. */
void reduction_tree_create(ReductionTree *tree, const Team *team, const size_t *lengths,
                           int batches, Pool *pool);
/* The same for CgSums, which are added on the way up instead of joined. */
void reduction_tree_create_sums(ReductionTree *tree, const Team *team, int batches, Pool *pool);

/* After these, rank 0's pieces hold everything. */
void submit_gather(Graph *graph, const Team *team, const ReductionTree *tree);
void submit_sum(Graph *graph, const Team *team, const ReductionTree *tree);
/* From rank 0's pieces to the batches. */
void submit_scatter(Graph *graph, const Team *team, const ReductionTree *tree);
void submit_broadcast(Graph *graph, const Team *team, Buffer *buffer);

#endif
