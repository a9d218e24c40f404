/* A rank's cells, cut into the units of its tasks, with their storage. */
#ifndef DDELM_SOLVER_MODEL_H
#define DDELM_SOLVER_MODEL_H

#include "codelets/batch.h"
#include "runtime/running.h"
#include "solver/solve.h"

/* About a millisecond: long against the runtime's cost for a task, short enough to balance. */
#define FLOPS_PER_TASK 2e7

typedef struct Store Store;

/* It points into itself, so it must stay in place. */
typedef struct {
    Pool pool;
    Sizes sizes;
    Layout layout;
    Group *groups;
    Store **stores; /* of each group */
    Slice *slices;
    Batch *batches;
    int group_count, slice_count, batch_count;
} Model;

/* `sizes` must have passed footprint_check. It shares what factorizations it can with `donor`,
 * which is NULL or has the same coefficients. Free it whatever the result. */
bool model_create(Model *model, const Operators *operators, const Sizes *sizes, const Model *donor,
                  const Team *team, Error *error);
void model_free(Model *model);

/* How the cells are shared out among the ranks. */
const double *rank_weights(const Options *options, const Team *team);

/* NOLINTBEGIN(bugprone-macro-parentheses): `batch` is declared. */
#define FOR_EACH_BATCH(batch, model)                                                               \
    for (const Batch *batch = (model)->batches; (batch) < (model)->batches + (model)->batch_count; \
         (batch)++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
