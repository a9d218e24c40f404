/* The one place where the method is chosen. `auto` is the one that should be faster, and the other
 * if that fails. */
#ifndef DDELM_STRATEGY_METHOD_H
#define DDELM_STRATEGY_METHOD_H

#include "problem/traits.h"
#include "runtime/executor.h"
#include "strategy/plan.h"

/* The one that the user gave, or else the one to try first. */
Method method_choose(const Operators *operators, const Traits *traits, const Plan *plan);

typedef struct {
    Plan plan;
    int patience; /* the iterations after which it gives way */
    double memory_bytes;
} Candidate;

/* To be tried in turn, until one converges. */
typedef struct {
    Candidate items[2];
    int count;
} Candidates;

/* `plan` with each method that may serve and fits in `room` bytes; an error if none does. `proven`
 * is one that `auto` has fallen back on before, or METHOD_AUTO. Collective. */
bool method_candidates(const Executor *executor, const Operators *operators, const Traits *traits,
                       const Plan *plan, Method proven, double room, Candidates *candidates,
                       Error *error);

/* What `auto` takes from now on, after the candidate at `index` gave that report; METHOD_AUTO if
 * that shows nothing. */
Method method_proven(const Candidates *candidates, int index, const SolveReport *report);

#endif
