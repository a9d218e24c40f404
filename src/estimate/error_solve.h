/* The misfits say how large the error is beside them, but not what the equation makes of them
 * elsewhere: near a resonance, downstream, or from a singular point. One more solve with the same
 * factorization does, loaded with the residual's low moments. */
#ifndef DDELM_ESTIMATE_ERROR_SOLVE_H
#define DDELM_ESTIMATE_ERROR_SOLVE_H

#include "estimate/answer.h"

/* Sets the pollution of the answer that was last estimated, and adds it to its error. Collective.
 */
bool estimate_pollution(Executor *executor, const Factored *factored, const Data *data,
                        Answer *answer, Error *error);

#endif
