#include "adapt/loop.h"

#include "estimate/check_solve.h"
#include "estimate/compatibility.h"
#include "strategy/subdomains.h"

/* `earlier` is NULL for the first. */
static bool find_indicators(const AdaptiveLoop *loop, Approximation *next,
                            const Approximation *earlier, Error *error)
{
    const Problem *problem = loop->setup->operators.problem;
    const Traits *traits = &loop->setup->forcing.traits;
    const Estimate *estimate = &next->answer.estimate;
    double distance = 0;
    if (!check_compatibility(problem, traits, next->plan.accuracy, estimate,
                             earlier ? &earlier->answer.estimate : NULL, error) ||
        (earlier &&
         !answers_distance(loop->executor, &next->answer, &earlier->answer, &distance, error)))
        return false;
    bool created = indicators_create(&next->indicators, &next->plan, estimate, &problem->domain,
                                     traits, earlier ? &earlier->indicators : NULL, distance);
    return executor_agree(loop->executor, created, error);
}

static StepRecord record_step(const AdaptiveLoop *loop)
{
    Approximation *latest = loop->latest;
    const Indicators *indicators = &latest->indicators;
    latest->answer.estimate.error = indicators_estimate(indicators);
    return (StepRecord){indicators_upper_estimate(indicators), indicators->floor, indicators->count,
                        executor_seconds_since(loop->executor, latest->start)};
}

bool loop_begin(AdaptiveLoop *loop, Executor *executor, Setup *setup, Approximation *first,
                double start, Error *error)
{
    *loop = (AdaptiveLoop){executor, setup, start, .latest = first};
    if (!find_indicators(loop, first, NULL, error))
        return false;
    loop->history = history_start(first->plan.accuracy, first->plan.max_seconds, record_step(loop));
    loop->history.is_checked = setup->forcing.traits.is_coercive_dirichlet;
    return true;
}

double loop_room(const AdaptiveLoop *loop)
{
    return loop->setup->available_bytes - loop->latest->memory_bytes -
           (loop->best ? loop->best->memory_bytes : 0);
}

double loop_deadline(const AdaptiveLoop *loop)
{
    return loop->start + loop->history.seconds_allowed;
}

static bool propose_refinement(AdaptiveLoop *loop, Plan *plan, Error *error)
{
    const Approximation *latest = loop->latest;
    double elapsed = executor_seconds_since(loop->executor, loop->start);
    loop->obstacle = history_obstacle(&loop->history, elapsed);
    if (loop->obstacle)
        return false;
    bool marked = mark_cells(plan, &loop->step, &latest->answer.estimate, &latest->indicators,
                             loop->history.goal, loop->setup, error);
    if (!executor_agree(loop->executor, marked, error))
        return false;
    if (loop->step == STEP_AT_ROUNDING)
        loop->obstacle = OBSTACLE_ROUNDING;
    else if (loop->step == STEP_TOO_NARROW)
        loop->obstacle = OBSTACLE_TOO_NARROW;
    else if (!history_has_time_for(&loop->history, decomposition_cells(plan->decomposition),
                                   elapsed))
        loop->obstacle = OBSTACLE_TIME;
    return !loop->obstacle;
}

static void make_room(Approximation *latest)
{
    approximation_destroy(latest->check);
    latest->check = NULL;
    system_shed(latest->factored.system);
}

bool loop_propose(AdaptiveLoop *loop, Plan *plan, Error *error)
{
    executor_turn_to(loop->executor, ACTIVITY_PLAN);
    loop->action = loop->obstacle                   ? ACTION_STOP
                   : loop->action == ACTION_RECHECK ? ACTION_CHECK
                                                    : history_next_action(&loop->history);
    *plan = loop->latest->plan;
    if (loop->action == ACTION_STOP)
        return false;
    if (loop->action == ACTION_CHECK) {
        plan->space = check_solve_plan(plan->space);
        return true;
    }
    loop->step = STEP_EVERYWHERE;
    bool is_proposed =
        loop->action == ACTION_REFINE
            ? propose_refinement(loop, plan, error)
            : executor_agree(loop->executor,
                             subdomains_split(plan, NULL, &loop->setup->arena, error), error);
    if (is_proposed)
        make_room(loop->latest);
    return is_proposed;
}

static void forget_best(AdaptiveLoop *loop)
{
    approximation_destroy(loop->best);
    loop->best = NULL;
}

static bool accept_check(AdaptiveLoop *loop, Approximation *check, Error *error)
{
    Approximation *latest = loop->latest;
    Indicators *indicators = &latest->indicators;
    bool sound =
        approximation_check(loop->executor, latest, check, &loop->setup->forcing,
                            indicators_pollution(indicators), &indicators->magnification, error);
    latest->answer.estimate.error = indicators_estimate(indicators);
    history_add_check(&loop->history, indicators_upper_estimate(indicators), latest->is_resonant);
    forget_best(loop);
    return sound;
}

static bool accept_refinement(AdaptiveLoop *loop, Approximation *next, Error *error)
{
    const Traits *traits = &loop->setup->forcing.traits;
    Approximation *previous = loop->latest;
    if (!find_indicators(loop, next, previous, error)) {
        approximation_destroy(next);
        return false;
    }
    loop->latest = next;
    bool is_best = history_add(&loop->history, record_step(loop));
    loop->history.is_checked =
        traits->is_coercive_dirichlet ||
        (loop->step == STEP_EVERYWHERE && !traits->resonant &&
         refinement_is_a_check(previous->indicators.misfit, next->indicators.misfit,
                               next->indicators.distance));
    if (loop->action == ACTION_RECHECK)
        next->indicators.magnification = next->indicators.inverse_effectivity = 1;
    if (is_best)
        forget_best(loop);
    if (is_best || loop->best)
        approximation_destroy(previous);
    else
        loop->best = previous;
    return true;
}

bool loop_accept(AdaptiveLoop *loop, Approximation *next, Error *error)
{
    if (next->answer.report.converged)
        return (loop->action == ACTION_CHECK ? accept_check : accept_refinement)(loop, next, error);
    loop->obstacle = OBSTACLE_INTERFACE;
    approximation_destroy(next);
    return true;
}

void blame_accuracy(Answer *answer, double accuracy, const char *reason)
{
    error_set(&answer->report.shortfall, DDELM_NOT_CONVERGED,
              "the accuracy %.2g was not reached for certain: the error's estimate is %.2g; %s",
              accuracy, answer->estimate.error, reason);
}

Approximation *loop_end(AdaptiveLoop *loop)
{
    Approximation *best = loop->best ? loop->best : loop->latest;
    if (loop->best)
        approximation_destroy(loop->latest);
    if (loop->obstacle && !best->is_resonant)
        blame_accuracy(&best->answer, best->plan.accuracy, obstacle_text(loop->obstacle));
    return best;
}
