/* The last word on a solve's figures: its extremes, and what is unbounded. */
#ifndef DDELM_SOLVER_FIGURES_H
#define DDELM_SOLVER_FIGURES_H

#include "estimate/answer.h"
#include "solver/statistics.h"

/* The other uncertainties must be set before. The graph must be idle. Collective. */
bool finish_figures(Executor *executor, const Data *data, const Answer *answer,
                    Statistics *statistics, Error *error);

#endif
