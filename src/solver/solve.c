/* The main path: a problem gives a plan, and a plan a space, a factored system, a field and an
 * estimate. */
#include "solver/solution.h"

#include <math.h>
#include <stdlib.h>

#include "adapt/loop.h"
#include "base/clock.h"
#include "solver/complete.h"
#include "solver/team_checks.h"
#include "solver/verdict.h"
#include "strategy/fitting.h"
#include "strategy/method.h"

typedef struct {
    Executor *executor;
    Setup *setup;
    double start;         /* on the clock, less the time that the mesh took */
    double cg_deadline;   /* or 0 */
    Method proven_method; /* that `auto` fell back on, or METHOD_AUTO */
} Solver;

static bool solve_plan(const Solver *solver, Approximation *result, const System *earlier,
                       Error *error)
{
    Executor *executor = solver->executor;
    const Team *team = executor->team;
    const Operators *operators = &solver->setup->operators;
    const Data *data = &solver->setup->forcing.shifted;
    const Plan *plan = &result->plan;
    Factored *factored = &result->factored;
    Answer *answer = &result->answer;

    executor_turn_to(executor, ACTIVITY_SOLVE);
    Space *space = space_create(&(SpaceRequest){
        plan->decomposition, &plan->space, operators, data, team->rank, team->ranks,
        rank_weights(&operators->problem->options, team), earlier ? earlier->space : NULL});
    if (executor_agree(executor, space, error))
        factored->system = system_factor(executor, space, operators, plan->linear, earlier, error);
    space_release(space);
    if (!factored->system)
        return false;
    answer->field = field_create(space);
    factored->estimator = estimator_create(space, operators);
    return executor_agree(executor, answer->field && factored->estimator, error) &&
           system_solve(executor, factored->system, (Load){.data = data}, factored->stopping,
                        answer->field, &answer->report, error) &&
           estimate_error(executor, factored->estimator, data, answer->field, &answer->estimate,
                          error) &&
           answer_complete(executor, factored, solver->setup, plan->accuracy, answer, error);
}

/* NULL on an error. It reuses what it can of `earlier`, which may be NULL. */
static Approximation *approximate(const Solver *solver, const Candidate *candidate,
                                  const System *earlier, Error *error)
{
    Approximation *result = malloc(sizeof *result);
    if (result) {
        *result = (Approximation){candidate->plan, candidate->memory_bytes, clock_seconds(),
                                  .factored.stopping = candidate->plan.stopping};
        result->factored.is_coercive = solver->setup->forcing.traits.is_coercive;
        result->factored.stopping.max_iterations = candidate->patience;
        result->factored.stopping.deadline = solver->cg_deadline;
    }
    if (executor_agree(solver->executor, result, error) &&
        solve_plan(solver, result, earlier, error)) {
        result->factored.stopping.deadline = 0;
        return result;
    }
    approximation_destroy(result);
    return NULL;
}

static bool is_better(const Answer *a, const Answer *b)
{
    return a->report.converged ||
           (a->report.residual < b->report.residual && a->estimate.error < b->estimate.error);
}

static Approximation *try_candidate(Solver *solver, const Candidates *candidates, int index,
                                    const System *earlier, Error *error)
{
    Approximation *result = approximate(solver, &candidates->items[index], earlier, error);
    Method proven = result ? method_proven(candidates, index, &result->answer.report) : METHOD_AUTO;
    if (proven != METHOD_AUTO)
        solver->proven_method = proven;
    return result;
}

static Approximation *try_candidates(Solver *solver, const Candidates *candidates,
                                     const System *earlier, Error *error)
{
    Approximation *first = try_candidate(solver, candidates, 0, earlier, error);
    if (!first || first->answer.report.converged || first->answer.report.is_out_of_time ||
        candidates->count == 1)
        return first;
    Approximation *second = try_candidate(solver, candidates, 1, earlier, error);
    bool takes_second = !second || is_better(&second->answer, &first->answer);
    approximation_destroy(takes_second ? first : second);
    return takes_second ? second : first;
}

static bool list_candidates(const Solver *solver, const Plan *plan, double room,
                            Candidates *candidates, Error *error)
{
    return method_candidates(solver->executor, &solver->setup->operators,
                             &solver->setup->forcing.traits, plan, solver->proven_method, room,
                             candidates, error);
}

/* It has no earlier answer to fall back on, so only its CG is cut short: in time for the estimate,
 * but never so soon as to spoil a small problem's answer. */
static Approximation *approximate_first(Solver *solver, const Plan *plan, Error *error)
{
    const double part_of_time = 0.85, least_seconds = 2;
    Candidates candidates;
    if (!list_candidates(solver, plan, solver->setup->available_bytes, &candidates, error))
        return NULL;
    if (plan->automatic)
        solver->cg_deadline =
            fmax(solver->start + part_of_time * plan->max_seconds, clock_seconds() + least_seconds);
    Approximation *first = try_candidates(solver, &candidates, NULL, error);
    solver->cg_deadline = 0;
    return first;
}

/* A lack of memory or time is no error, but ends the loop. */
static bool take_step(Solver *solver, AdaptiveLoop *loop, const Plan *plan, Error *error)
{
    Candidates candidates;
    Error failure = {0};
    if (!list_candidates(solver, plan, loop_room(loop), &candidates, &failure)) {
        loop_refuse(loop, OBSTACLE_MEMORY);
        return true;
    }
    executor_begin_round(solver->executor);
    solver->executor->deadline = loop_deadline(loop);
    Approximation *next =
        try_candidates(solver, &candidates, loop->latest->factored.system, &failure);
    solver->executor->deadline = 0;
    if (next)
        return loop_accept(loop, next, error);
    if (failure.status != DDELM_NOT_CONVERGED)
        return RAISE(error, failure.status, "%s", failure.message);
    graph_recover(solver->executor->graph);
    loop_refuse(loop, OBSTACLE_TIME);
    return true;
}

static bool refine(Solver *solver, Approximation **approximation, const char **reason, Error *error)
{
    AdaptiveLoop loop;
    Plan plan;
    bool sound =
        loop_begin(&loop, solver->executor, solver->setup, *approximation, solver->start, error);
    while (sound && loop_propose(&loop, &plan, error))
        sound = take_step(solver, &loop, &plan, error);
    *approximation = loop_end(&loop);
    *reason = obstacle_text(loop.obstacle ? loop.obstacle : OBSTACLE_NO_GAIN);
    /* Only the last estimate tells that the coefficients are final. */
    executor_turn_to(solver->executor, ACTIVITY_PLAN);
    solver->executor->solved = clock_seconds();
    return error->status == DDELM_OK;
}

static bool solve(Executor *executor, Solution *solution, const Problem *problem, Error *error)
{
    Solver solver = {executor, &solution->setup,
                     .start = executor->start - problem->domain.meshing_seconds};
    Plan plan;
    bool is_planned = check_rank_weights(&problem->options, executor->team, error) &&
                      setup_create(solver.setup, &plan, problem,
                                   runtime_info(solution->runtime)->memory_bytes, error);
    if (!executor_agree(executor, is_planned, error) ||
        !fit_in_memory(
            solver.setup, &plan,
            rank_budget(&problem->options, executor->team, solver.setup->available_bytes),
            executor->ranks, error) ||
        !check_meshes_agree(executor->ranks, solver.setup->first_mesh, error) ||
        !executor_agree(executor, guess_level(solver.setup, &plan, error), error))
        return false;
    solution->approximation = approximate_first(&solver, &plan, error);
    if (!solution->approximation)
        return false;
    const char *reason = NULL;
    bool is_adapted = plan.automatic && solution->approximation->answer.report.converged;
    return (is_adapted ? refine(&solver, &solution->approximation, &reason, error)
                       : approximation_assess(executor, solution->approximation,
                                              &solver.setup->forcing.traits, NULL, error)) &&
           approximation_check(executor, solution->approximation, &solver.setup->forcing, error) &&
           pass_verdict(solver.setup, solution->approximation, is_adapted, reason,
                        &solution->results.statistics.warnings, error) &&
           results_find(executor, solution, solver.start, &solution->results, error);
}

Solution *solver_solve(Runtime *runtime, const Problem *problem, const Observer *observer,
                       Error *error)
{
    if (!runtime_start(runtime, error))
        return NULL;
    Executor executor;
    Solution *solution = calloc(1, sizeof *solution);
    if (solution)
        solution->runtime = runtime;
    bool solved = executor_create(&executor, runtime, observer, error) &&
                  executor_agree(&executor, solution, error) &&
                  solve(&executor, solution, problem, error);
    executor_destroy(&executor, runtime);
    if (solved)
        return solution;
    solution_destroy(solution);
    return NULL;
}
