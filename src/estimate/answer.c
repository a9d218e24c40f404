#include "estimate/answer.h"

#include <stdlib.h>

void factored_free(Factored *factored)
{
    estimator_destroy(factored->estimator);
    system_destroy(factored->system);
    *factored = (Factored){0};
}

bool answer_find(Executor *executor, const Factored *factored, Load load, Answer *answer,
                 Error *error)
{
    if (!answer->field)
        answer->field = field_create(factored->system->space);
    return executor_agree(executor, answer->field, error) &&
           system_solve(executor, factored->system, load, factored->stopping, answer->field,
                        &answer->report, error) &&
           estimate_error(executor, factored->estimator, load.data, answer->field,
                          &answer->estimate, error);
}

void answer_free(Answer *answer)
{
    field_destroy(answer->field);
    free(answer->report.history);
    arena_free(&answer->estimate.arena);
    *answer = (Answer){0};
}
