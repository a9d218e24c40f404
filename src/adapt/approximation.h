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
    Indicators indicators;
    bool is_checked, is_resonant; /* for a resonance */
};

/* NULL is let pass. */
void approximation_destroy(Approximation *approximation);

/* Sets the indicators, and from them the answer's error. `before` are as in indicators_create.
 * Collective. */
bool approximation_assess(const Executor *executor, Approximation *approximation,
                          const Traits *traits, const Indicators *before, Error *error);

/* Looks for a resonance, if one is possible and that is not done. Collective. */
bool approximation_check(Executor *executor, Approximation *approximation, const Forcing *forcing,
                         Error *error);

#endif
