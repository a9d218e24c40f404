#include "adapt/history.h"

#include <math.h>

/* Of the accuracy: the estimate at which to stop. */
static const double GOAL = 0.8;
/* Of --max-seconds: what is kept for the report, and what may go into a hopeless loop. */
static const double TIME_RESERVE = 0.03, TIME_TO_GIVE_UP = 0.1;
/* A loop is hopeless if, at the pace of its last steps, it needs this many times its time. */
static const double HOPELESS = 1000;
/* That pace counts only if those steps multiplied the cells by this much. Grading towards a point
 * adds fewer. */
static const double GEOMETRIC_GROWTH = 3;
/* A step that lowers the estimate by a smaller factor is idle. */
static const double LEAST_GAIN = 1.2;
/* Idle steps at an estimate below this are put down to rounding. */
static const double NEAR_ROUNDING = 1e-9;
/* Above this estimate the data are not yet resolved, and a refinement may well raise it. */
static const double ASYMPTOTIC = 1e-2;
enum { MOST_IDLE_STEPS = 8, MOST_IDLE_STEPS_AT_ROUNDING = 2, MOST_CELLS_TO_RECHECK = 256 };

StepHistory history_start(double accuracy, double max_seconds, StepRecord first)
{
    return (StepHistory){
        GOAL * accuracy, (1 - TIME_RESERVE) * max_seconds, {first}, .best_error = first.error};
}

bool history_add(StepHistory *history, StepRecord step)
{
    for (int i = PACE_STEPS; i > 0; i--)
        history->steps[i] = history->steps[i - 1];
    history->steps[0] = step;
    history->refinements++;
    double best = history->best_error;
    bool is_idle = !history->is_resonant && step.error * LEAST_GAIN > best && best < ASYMPTOTIC;
    history->idle_steps = is_idle ? history->idle_steps + 1 : 0;
    history->has_rechecked |= history->is_resonant;
    history->is_resonant = history->is_checked = false;
    if (is_idle && step.error > best)
        return false;
    history->best_error = step.error;
    return true;
}

void history_add_check(StepHistory *history, bool is_resonant)
{
    history->is_checked = true;
    history->is_resonant = is_resonant;
}

Action history_next_action(const StepHistory *history)
{
    const StepRecord *latest = &history->steps[0];
    if (history->is_resonant)
        return !history->has_rechecked && latest->cells <= MOST_CELLS_TO_RECHECK ? ACTION_RECHECK
                                                                                 : ACTION_STOP;
    if (!(latest->error <= history->goal))
        return ACTION_REFINE;
    return history->is_checked ? ACTION_STOP : ACTION_CHECK;
}

static bool is_hopeless(const StepHistory *history, double elapsed)
{
    const StepRecord *now = &history->steps[0], *then = &history->steps[PACE_STEPS];
    if (history->refinements < PACE_STEPS || elapsed < TIME_TO_GIVE_UP * history->seconds_allowed ||
        then->error > ASYMPTOTIC || now->cells < GEOMETRIC_GROWTH * then->cells)
        return false;
    double strides = log(now->error / history->goal) / log(fmax(then->error / now->error, 1.01));
    return now->seconds * pow(now->cells / then->cells, strides) >
           HOPELESS * history->seconds_allowed;
}

Obstacle history_obstacle(const StepHistory *history, double elapsed)
{
    const StepRecord *latest = &history->steps[0];
    if (history->idle_steps >= MOST_IDLE_STEPS_AT_ROUNDING && history->best_error < NEAR_ROUNDING)
        return OBSTACLE_ROUNDING;
    if (latest->floor > fmax(history->goal, 0.9 * latest->error))
        return 2 * latest->rounding > latest->floor ? OBSTACLE_ROUNDING : OBSTACLE_LEVEL;
    if (history->idle_steps >= MOST_IDLE_STEPS)
        return OBSTACLE_NO_GAIN;
    return is_hopeless(history, elapsed) ? OBSTACLE_SLOW_GAIN : OBSTACLE_NONE;
}

/* It errs low, since the deadline stops a solve anyway. */
bool history_has_time_for(const StepHistory *history, double cells, double elapsed)
{
    const StepRecord *latest = &history->steps[0];
    return elapsed + 0.8 * cells / latest->cells * latest->seconds < history->seconds_allowed;
}

const char *obstacle_text(Obstacle obstacle)
{
    static const char *const TEXTS[] = {
        [OBSTACLE_ROUNDING] = "rounding limits it, so ask for a larger --accuracy",
        [OBSTACLE_LEVEL] = "the level of u in a weakly held part is a small difference of large "
                           "fluxes, so ask for a larger --accuracy",
        [OBSTACLE_NO_GAIN] = "smaller subdomains no longer help: the solution may be unbounded or "
                             "not unique, or rounding may limit it",
        [OBSTACLE_SLOW_GAIN] =
            "smaller subdomains gain too slowly for --max-seconds, as along a singular edge or a "
            "jump in the data, so ask for a larger --accuracy",
        [OBSTACLE_TOO_NARROW] =
            "the subdomains at a singular point are as small as the rounding of their coordinates "
            "allows, so ask for a larger --accuracy, or move that point to the origin",
        [OBSTACLE_TIME] = "a further refinement would pass --max-seconds",
        [OBSTACLE_MEMORY] = "a further solve would not fit in memory",
        [OBSTACLE_INTERFACE] = "the interface solve failed on finer subdomains, as it does if the "
                               "problem has no unique solution or rounding limits it"};
    return TEXTS[obstacle];
}

double history_shorter_aim(const StepHistory *history, double aim)
{
    const double least_gain = 1.5;
    double shorter = sqrt(aim * history->steps[0].error);
    return least_gain * shorter < history->steps[0].error ? shorter : 0;
}
