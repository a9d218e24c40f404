/* New data on the same subdomains, with the same factorizations. */
#include "solver/solution.h"

#include "solver/complete.h"
#include "solver/verdict.h"

/* Fills the empty answer of the solution's approximation. With no other method to give way to, it
 * takes all the iterations that the plan allows. */
static bool solve_changed(Executor *executor, Solution *solution, Results *results, Error *error)
{
    Approximation *next = solution->approximation;
    Forcing *forcing = &solution->setup.forcing;
    Factored factored = next->factored;
    factored.stopping = next->plan.stopping;
    /* What the refinement learnt of the singular points still holds. */
    Indicators first = next->indicators;
    next->indicators = (Indicators){0};
    bool solved =
        answer_find(executor, &factored, (Load){.data = &forcing->shifted}, &next->answer, error) &&
        answer_complete(executor, &factored, &solution->setup, next->plan.accuracy, &next->answer,
                        error) &&
        approximation_assess(executor, next, &forcing->traits, first.cells ? &first : NULL, error);
    arena_free(&next->indicators.arena);
    next->indicators = first;
    return solved && approximation_check(executor, next, forcing, error) &&
           pass_verdict(&solution->setup, next, false,
                        "a repeated solve keeps its subdomains, so call ddelm_solve to have them "
                        "chosen for these data",
                        &results->statistics.warnings, error) &&
           results_find(executor, solution, executor->start, results, error);
}

/* What a repeated solve replaces, and puts back if it fails. */
typedef struct {
    Forcing forcing;
    Answer answer;
} Replaced;

static void swap(Solution *solution, Replaced *other)
{
    Replaced own = {solution->setup.forcing, solution->approximation->answer};
    solution->setup.forcing = other->forcing;
    solution->approximation->answer = other->answer;
    *other = own;
}

static bool solve_again(Executor *executor, Solution *solution, const Problem *changed,
                        Error *error)
{
    Replaced other = {0};
    Results results = {0};
    bool solved = executor_agree(
        executor, forcing_create(&other.forcing, &solution->setup, changed, error), error);
    swap(solution, &other);
    solved = solved && solve_changed(executor, solution, &results, error);
    if (solved) {
        results_free(&solution->results);
        solution->results = results;
    } else {
        results_free(&results);
        swap(solution, &other);
    }
    answer_free(&other.answer);
    arena_free(&other.forcing.arena);
    return solved;
}

bool solution_solve_again(Solution *solution, const Problem *changed, const Observer *observer,
                          Error *error)
{
    Executor executor;
    bool solved = executor_create(&executor, solution->runtime, observer, error) &&
                  solve_again(&executor, solution, changed, error);
    executor_destroy(&executor, solution->runtime);
    return solved;
}
