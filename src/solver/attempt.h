/* One solve at one set of sizes. */
#ifndef DDELM_SOLVER_ATTEMPT_H
#define DDELM_SOLVER_ATTEMPT_H

#include "solver/interface.h"
#include "solver/survey.h"

typedef struct {
    Model model;
    CoarseFactor *coarse_factor; /* or NULL */
    Statistics statistics;       /* without the totals over all attempts */
    Findings findings;
    double start, end; /* on the clock; the end is when the coefficients were known */
} Attempt;

/* Refuses sizes that do not fit in `available_bytes` on some rank. Collective. */
bool attempt_fits(const Driver *driver, const Operators *operators, Sizes *sizes,
                  double available_bytes, Error *error);

/* NULL on an error. The sizes must fit. It reuses what it can of `donor`, which is NULL or has the
 * same coefficients. Collective. */
Attempt *attempt_solve(Driver *driver, const Operators *operators, const Sizes *sizes,
                       const Attempt *donor, Error *error);
/* The same with each body held at its level, where that holds them at 0. */
Attempt *attempt_solve_at(Driver *driver, const Operators *operators, const Sizes *sizes,
                          const Attempt *donor, const double *levels, Error *error);
void attempt_destroy(Attempt *attempt);

/* Destroys `dropped`, and returns `kept` with the times of both. */
Attempt *attempt_absorb(Attempt *kept, Attempt *dropped);

/* Makes room, where no further solve on the same cells is expected. */
void attempt_drop_coarse_factor(Attempt *attempt);

#endif
