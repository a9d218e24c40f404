/* A plan, and all that came of it. */
#ifndef DDELM_ADAPT_APPROXIMATION_H
#define DDELM_ADAPT_APPROXIMATION_H

#include "adapt/indicators.h"
#include "estimate/answer.h"
#include "strategy/setup.h"

typedef struct Approximation Approximation;
struct Approximation {
    Plan plan;
    double memory_bytes; /* estimated, on one rank */
    double start;        /* on the clock */
    Factored factored;
    Answer answer;
    Indicators indicators; /* with automatic sizes */
    /* Where the error's magnification depends on the data: the check solve, kept for further data.
     * Or NULL. */
    Approximation *check;
    bool is_resonant;
};

/* NULL is let pass. */
void approximation_destroy(Approximation *approximation);

/* Whether a misfit alone says little of the error, as near a resonance or in a flow. */
static inline bool needs_check_solve(const Traits *traits)
{
    return traits->resonant || traits->has_convection;
}

/* Takes over `check`, a check solve of the same data. It raises `magnification` beyond the
 * `pollution`, and looks for a resonance. Collective. */
bool approximation_check(Executor *executor, Approximation *approximation, Approximation *check,
                         const Forcing *forcing, double pollution, double *magnification,
                         Error *error);

#endif
