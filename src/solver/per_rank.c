#include "solver/per_rank.h"

bool list_per_rank(const Executor *executor, const Answer *answer, Statistics *statistics,
                   Arena *arena, Error *error)
{
    const Layout *layout = &answer->field->space->layout;
    int *counts = ARENA_NEW(arena, int, layout->ranks);
    double *costs = ARENA_NEW(arena, double, 2 * layout->ranks);
    if (!executor_agree(executor, counts && costs, error))
        return false;
    for (int rank = 0; rank < layout->ranks; rank++)
        counts[rank] = layout->rank_first[rank + 1] - layout->rank_first[rank];
    costs[layout->rank] = answer->report.coarse.flops;
    costs[layout->ranks + layout->rank] = answer->report.coarse.bytes;
    ranks_sum(executor->ranks, costs, area(2, layout->ranks));
    statistics->subdomains_per_rank = counts;
    statistics->coarse_flops_per_rank = costs;
    statistics->coarse_bytes_per_rank = costs + layout->ranks;
    return true;
}
