/* New data on the same subdomains, with the same factorizations. */
#include "solver/solution.h"

#include <math.h>

#include "adapt/loop.h"
#include "estimate/check_solve.h"
#include "solver/caveats.h"
#include "solver/levels.h"

/* With no other method to give way to, it takes all the iterations that the plan allows. */
static bool solve_data(Executor *executor, const Approximation *approximation, const Data *data,
                       Answer *answer, Error *error)
{
    Factored factored = approximation->factored;
    factored.stopping = approximation->plan.stopping;
    return answer_find(executor, &factored, (Load){.data = data}, answer, error) &&
           balance_levels(executor, &factored, data, approximation->plan.accuracy, answer, error);
}

static bool check_again(Executor *executor, const Approximation *next, const Data *data,
                        double pollution, double *magnification, Error *error)
{
    if (!next->check)
        return true;
    Answer check = {0};
    bool sound =
        solve_data(executor, next->check, data, &check, error) &&
        check_solve_magnification(executor, &next->answer, &check, pollution, magnification, error);
    answer_free(&check);
    return sound;
}

static bool estimate_given_sizes(Executor *executor, Approximation *next, const Data *data,
                                 Error *error)
{
    double magnification = 1;
    bool sound = check_again(executor, next, data, 0, &magnification, error);
    next->answer.estimate.error *= magnification;
    return sound;
}

/* What the refinement learnt of the singular points and of the equation still holds. */
static bool estimate_automatic_sizes(Executor *executor, Approximation *next,
                                     const Forcing *forcing, double *upper_estimate, Error *error)
{
    const Indicators *first = &next->indicators;
    Indicators indicators;
    Estimate *estimate = &next->answer.estimate;
    bool created =
        indicators_create(&indicators, &next->plan, estimate, &forcing->data.problem->domain,
                          &forcing->traits, first->cells ? first : NULL, 0);
    bool sound = executor_agree(executor, created, error) &&
                 check_again(executor, next, &forcing->data, indicators_pollution(&indicators),
                             &indicators.magnification, error);
    if (sound) {
        estimate->error = indicators_estimate(&indicators);
        *upper_estimate = indicators_upper_estimate(&indicators);
    }
    arena_free(&indicators.arena);
    return sound;
}

/* Fills the empty answer of the solution's approximation. */
static bool solve_changed(Executor *executor, const Solution *solution, Results *results,
                          Error *error)
{
    Approximation *next = solution->approximation;
    Answer *answer = &next->answer;
    const Forcing *forcing = &solution->setup.forcing;
    double upper_estimate = 0;
    if (!solve_data(executor, next, &forcing->data, answer, error))
        return false;
    if (answer->report.converged &&
        !(next->plan.automatic
              ? estimate_automatic_sizes(executor, next, forcing, &upper_estimate, error)
              : estimate_given_sizes(executor, next, &forcing->data, error)))
        return false;
    if (!add_caveats(&solution->setup, next, true, &results->statistics.warnings, error))
        return false;
    if (next->plan.automatic &&
        !(fmax(upper_estimate, answer->estimate.error) <= next->plan.accuracy))
        blame_accuracy(answer, next->plan.accuracy,
                       "a repeated solve keeps its subdomains, so call ddelm_solve to have them "
                       "chosen for these data");
    return results_find(executor, solution, executor->start, results, error);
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
