/* The estimator sees misfits, but not by how much the equation magnifies them: a thousandfold near
 * a resonance. A check solve, with another network and other points on the same cells, shows that,
 * since the two err differently. */
#ifndef DDELM_ESTIMATE_CHECK_SOLVE_H
#define DDELM_ESTIMATE_CHECK_SOLVE_H

#include "estimate/answer.h"

SpacePlan check_solve_plan(SpacePlan plan);

/* Raises `magnification` to what `check` shows of the error over the misfit, beyond the
 * `pollution` that is already counted. Collective. */
bool check_solve_magnification(Executor *executor, const Answer *answer, const Answer *check,
                               double pollution, double *magnification, Error *error);

#endif
