/* Finds faults in the user's data, and words them. */
#ifndef DDELM_PROBLEM_DATA_FAULTS_H
#define DDELM_PROBLEM_DATA_FAULTS_H

#include "problem/operators.h"

/* Sets the error for a row whose coefficients are unusable at `site`. */
void blame_coefficient(const Operators *operators, const Sites *sites, int site, Arena *arena,
                       Error *error);
/* The same for a datum with that `value` there: if it is finite, a derivative is at fault. */
void blame_datum(const Operators *operators, const Datum *datum, const Sites *sites, int site,
                 double value, Error *error);

/* Refuses a coefficient that is not positive somewhere on a lattice over the closed domain. The
 * collocation points alone would miss one that vanishes at a corner or along a line. */
bool check_positive_coefficients(const Operators *operators, Arena *arena, Error *error);

/* A coefficient that is negative somewhere on that lattice and may then cause a resonance, or NULL.
 */
const Key *find_resonant_coefficient(const Operators *operators, Arena *arena);

/* Refuses a stiffness that jumps between `centre` and one of `sites`. Collocation would not see the
 * jump's term in the equation, and would converge to the solution of another problem. */
bool check_stiffness_continuous(const Operators *operators, const double *centre,
                                const Sites *sites, Arena *arena, Error *error);

/* Refuses a solution of that size if its squares, which CG and the norms add up, would overflow or
 * vanish. */
bool check_magnitude(const Problem *problem, double size, Error *error);

#endif
