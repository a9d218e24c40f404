/* What a system gives for one load, and how good that is. */
#ifndef DDELM_ESTIMATE_ANSWER_H
#define DDELM_ESTIMATE_ANSWER_H

#include "estimate/estimator.h"
#include "linear/system.h"

/* All that a further load needs. */
typedef struct {
    System *system;
    Estimator *estimator;
    Stopping stopping;
    bool is_coercive; /* so that no resonance is near */
} Factored;

/* Zero is empty. */
typedef struct {
    Field *field;
    SolveReport report;
    Estimate estimate;
} Answer;

void factored_free(Factored *factored);

/* Solves and estimates, into an answer that is empty or of the same space. Collective. */
bool answer_find(Executor *executor, const Factored *factored, Load load, Answer *answer,
                 Error *error);
void answer_free(Answer *answer);

#endif
