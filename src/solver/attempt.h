/* One solve at one set of sizes. */
#ifndef DDELM_SOLVER_ATTEMPT_H
#define DDELM_SOLVER_ATTEMPT_H

#include "solver/survey.h"

typedef struct {
    Model model;
    Statistics statistics; /* without the totals over all attempts */
    Findings findings;
    double start, end; /* on the clock; the end is when the coefficients were known */
} Attempt;

/* Refuses sizes that do not fit in `available_bytes` on some rank. Collective. */
bool attempt_fits(const Driver *driver, const Operators *operators, Sizes *sizes,
                  double available_bytes, Error *error);

/* NULL on an error. The sizes must fit. Collective. */
Attempt *attempt_solve(Driver *driver, const Operators *operators, const Sizes *sizes,
                       Error *error);
void attempt_destroy(Attempt *attempt);

#endif
