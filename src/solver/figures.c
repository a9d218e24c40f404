#include "solver/figures.h"

#include "estimate/uncertainty.h"
#include "solver/facets.h"
#include "solver/steep_probes.h"
#include "solver/unbounded.h"

static double *cell_uncertainties(const Answer *answer, Arena *arena)
{
    const Decomposition *decomposition = answer->field->space->decomposition;
    int cells = decomposition_cells(decomposition);
    double *uncertainties = ARENA_DOUBLES(arena, (size_t)cells);
    for (int cell = 0; uncertainties && answer->estimate.cells && cell < cells; cell++)
        uncertainties[cell] = pointwise_uncertainty(&answer->estimate, decomposition, cell);
    return uncertainties;
}

bool finish_figures(Executor *executor, const Data *data, const Answer *answer,
                    Statistics *statistics, Error *error)
{
    Arena arena = {0};
    MeasuredField subject = {answer->field, data, answer->estimate.cells,
                             cell_uncertainties(answer, &arena)};
    bool sound = executor_agree(executor, subject.uncertainties, error) &&
                 field_extremes(executor, &subject, &statistics->extremes, error) &&
                 mark_steep_probes(executor, &subject, statistics, error) &&
                 warn_of_facets(executor, &subject, &statistics->warnings, error) &&
                 executor_agree(executor, mark_unbounded(&subject, statistics), error);
    statistics->uncertainty.minimum = statistics->extremes.minimum.uncertainty;
    statistics->uncertainty.maximum = statistics->extremes.maximum.uncertainty;
    arena_free(&arena);
    return sound;
}
