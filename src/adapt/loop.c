#include "adapt/loop.h"

#include <limits.h>
#include <math.h>

#include "adapt/cutting.h"
#include "estimate/compatibility.h"
#include "strategy/settings.h"
#include "strategy/subdomains.h"

enum { MOST_FAILURES = 2 };

/* `earlier` is NULL for the first. */
static bool assess(const AdaptiveLoop *loop, Approximation *next, const Approximation *earlier,
                   Error *error)
{
    const Traits *traits = &loop->setup->forcing.traits;
    return check_compatibility(loop->setup->operators.problem, traits, next->plan.accuracy,
                               &next->answer.estimate, earlier ? &earlier->answer.estimate : NULL,
                               error) &&
           approximation_assess(loop->executor, next, traits, earlier ? &earlier->indicators : NULL,
                                error);
}

static StepRecord record_step(const AdaptiveLoop *loop)
{
    const Indicators *indicators = &loop->latest->indicators;
    return (StepRecord){indicators->error, indicators->floor, indicators->count,
                        executor_seconds_since(loop->executor, loop->latest->start),
                        loop->latest->answer.estimate.rounding};
}

static void start_step(AdaptiveLoop *loop)
{
    loop->history.is_checked = !loop->setup->forcing.traits.resonant;
    loop->aim = loop->history.goal;
}

bool loop_begin(AdaptiveLoop *loop, Executor *executor, Setup *setup, Approximation *first,
                double start, Error *error)
{
    *loop = (AdaptiveLoop){executor, setup, start, .latest = first, .most_cells = INT_MAX};
    if (!assess(loop, first, NULL, error))
        return false;
    loop->history = history_start(first->plan.accuracy, first->plan.max_seconds, record_step(loop));
    start_step(loop);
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

/* A shorter step may still pass, as it would for a looser request. */
static void retreat(AdaptiveLoop *loop, Obstacle obstacle)
{
    loop->obstacle = obstacle;
    loop->aim = history_shorter_aim(&loop->history, loop->aim);
    loop->is_over = loop->aim == 0 || loop->action != ACTION_REFINE;
}

static void stop(AdaptiveLoop *loop, Obstacle obstacle)
{
    loop->obstacle = obstacle ? obstacle : loop->obstacle;
    loop->is_over = obstacle != OBSTACLE_NONE;
}

/* False without an error or the loop's end means that it should be tried again. */
static bool propose_refinement(AdaptiveLoop *loop, Plan *plan, Error *error)
{
    const Approximation *latest = loop->latest;
    double elapsed = executor_seconds_since(loop->executor, loop->start);
    stop(loop, history_obstacle(&loop->history, elapsed));
    if (loop->is_over)
        return false;
    Step step = STEP_LOCAL;
    bool marked = (plan->space.fit == FIT_ENERGY ? cut_cells : mark_cells)(
        plan, &step, &latest->answer.estimate, &latest->indicators, loop->aim, loop->setup, error);
    if (!executor_agree(loop->executor, marked, error))
        return false;
    int cells = decomposition_cells(plan->decomposition);
    if (step == STEP_AT_ROUNDING || step == STEP_TOO_NARROW)
        stop(loop, step == STEP_AT_ROUNDING ? OBSTACLE_ROUNDING : OBSTACLE_TOO_NARROW);
    else if (cells > loop->most_cells)
        retreat(loop, loop->obstacle);
    else if (!history_has_time_for(&loop->history, cells, elapsed))
        retreat(loop, OBSTACLE_TIME);
    else
        return true;
    return false;
}

static bool check(AdaptiveLoop *loop, Error *error)
{
    bool sound = approximation_check(loop->executor, loop->latest, &loop->setup->forcing, error);
    history_add_check(&loop->history, loop->latest->is_resonant);
    return sound;
}

bool loop_propose(AdaptiveLoop *loop, Plan *plan, Error *error)
{
    bool is_proposed = false;
    while (!is_proposed && !loop->is_over && error->status == DDELM_OK) {
        executor_turn_to(loop->executor, ACTIVITY_PLAN);
        loop->action =
            loop->action == ACTION_RECHECK ? ACTION_CHECK : history_next_action(&loop->history);
        *plan = loop->latest->plan;
        if (loop->action == ACTION_STOP)
            loop->is_over = true;
        else if (loop->action == ACTION_CHECK)
            check(loop, error);
        else if (loop->action == ACTION_RECHECK)
            is_proposed = executor_agree(
                loop->executor, subdomains_split(plan, NULL, &loop->setup->arena, error), error);
        else
            is_proposed = propose_refinement(loop, plan, error);
    }
    if (!is_proposed)
        return false;
    settings_tighten(&loop->setup->operators.problem->options, plan,
                     loop->latest->answer.report.condition, loop->history.idle_steps > 0);
    loop->proposed_cells = decomposition_cells(plan->decomposition);
    system_shed(loop->latest->factored.system);
    return true;
}

void loop_refuse(AdaptiveLoop *loop, Obstacle obstacle)
{
    retreat(loop, obstacle);
    loop->most_cells = loop->proposed_cells - 1;
    loop->is_over |= obstacle == OBSTACLE_TIME ||
                     (obstacle == OBSTACLE_INTERFACE && ++loop->failures > MOST_FAILURES);
}

bool loop_accept(AdaptiveLoop *loop, Approximation *next, Error *error)
{
    Approximation *previous = loop->latest;
    if (!next->answer.report.converged)
        loop_refuse(loop, OBSTACLE_INTERFACE);
    if (!next->answer.report.converged || !assess(loop, next, previous, error)) {
        approximation_destroy(next);
        return error->status == DDELM_OK;
    }
    loop->latest = next;
    bool is_best = history_add(&loop->history, record_step(loop));
    start_step(loop);
    if (is_best) {
        approximation_destroy(loop->best);
        loop->best = NULL;
    }
    if (is_best || loop->best)
        approximation_destroy(previous);
    else
        loop->best = previous;
    return true;
}

Approximation *loop_end(AdaptiveLoop *loop)
{
    if (!loop->best)
        return loop->latest;
    approximation_destroy(loop->latest);
    return loop->best;
}
