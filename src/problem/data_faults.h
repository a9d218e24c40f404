/* Faults in the user's data that no single point shows. */
#ifndef DDELM_PROBLEM_DATA_FAULTS_H
#define DDELM_PROBLEM_DATA_FAULTS_H

#include "problem/sites.h"

/* Refuses a stiffness that jumps between one of `sites` and its start; all may share one.
 * Collocation would not see the jump's term in the equation, and would converge to the solution of
 * another problem. */
bool check_stiffness_continuous(const Region *region, const Sites *starts, const Sites *sites,
                                Arena *arena, Error *error);

/* Refuses a solution of that size if its squares, which CG and the norms add up, would overflow or
 * vanish. */
bool check_magnitude(const Problem *problem, double size, Error *error);

#endif
