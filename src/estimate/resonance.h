/* Whether a negative coefficient leaves the problem with more than one solution. */
#ifndef DDELM_ESTIMATE_RESONANCE_H
#define DDELM_ESTIMATE_RESONANCE_H

#include "estimate/answer.h"
#include "problem/traits.h"

/*  False on an error. Collective. */
bool detect_resonance(Executor *executor, const Factored *factored, const Data *data,
                      const Traits *traits, bool *is_resonant, Error *error);

/* Sets the shortfall of a solve in which one was detected. */
void blame_resonance(Error *shortfall, const Traits *traits, bool are_sizes_given);

/* Names that likely cause if the interface solve failed. */
void suspect_resonance(SolveReport *report, const Traits *traits);

#endif
