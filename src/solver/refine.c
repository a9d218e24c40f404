#include "solver/refine.h"

#include <math.h>

#include "base/clock.h"
#include "solver/marking.h"
#include "solver/method.h"
#include "solver/solvability.h"
#include "solver/subdomains.h"
#include "solver/witness.h"

/* Of the accuracy: the doubt at which to stop. */
static const double GOAL = 0.8;
/* Of --max-seconds: what is kept for the report, and what may go into a hopeless course. */
static const double TIME_RESERVE = 0.03, TIME_TO_GIVE_UP = 0.1;
/* A course is hopeless if, at the pace of its last steps, it needs this much more than its time. */
static const double HOPELESS = 1000;
/* Of the cells in those steps. Grading towards a point stays below it. */
static const double GEOMETRIC_GROWTH = 3;
/* A step that gains less is idle. Below the second figure, rounding is to blame. */
static const double LEAST_GAIN = 1.2, NEAR_ROUNDING = 1e-9;
/* Below this, the distance from a much finer solution is the error. */
static const double RESOLVED = 1e-2;
enum { MOST_IDLE_STEPS = 8, MOST_IDLE_STEPS_AT_ROUNDING = 2, PACE_STEPS = 3 };
enum { MOST_CELLS_TO_LOOK_CLOSER = 256 };

static const char *const NO_TIME = "a further refinement would pass --max-seconds";

typedef struct {
    double doubt, seconds, cells;
} Milestone;

typedef struct {
    Driver *driver;
    Setup *setup;
    double start, goal;
    Attempt *latest;
    Indicators indicators; /* of the latest */
    Attempt *best;         /* if it is an earlier one */
    double best_doubt;
    bool is_witnessed; /* the latest */
    bool has_looked_closer;
    int steps, idle_steps;
    Milestone milestones[PACE_STEPS + 1]; /* the latest first */
    const char *reason;                   /* to stop short */
} Course;

static double seconds_allowed(const Course *course)
{
    return (1 - TIME_RESERVE) * course->setup->sizes.options.max_seconds;
}

/* All ranks must decide alike. */
static double seconds_since(const Course *course, double time)
{
    double seconds = clock_seconds() - time;
    ranks_max(course->driver->ranks, &seconds, 1);
    return seconds;
}

static double room(const Course *course)
{
    return course->setup->available_bytes - course->latest->statistics.sizes.memory_bytes -
           (course->best ? course->best->statistics.sizes.memory_bytes : 0);
}

/* From the last attempt's time. It errs low, since the deadline stops an attempt anyway. */
static bool has_time_for(const Course *course, const Sizes *sizes, double elapsed)
{
    double growth = (double)decomposition_cells(sizes->decomposition) / course->indicators.count;
    return elapsed + 0.8 * growth * course->milestones[0].seconds < seconds_allowed(course);
}

static bool is_hopeless(const Course *course, double elapsed)
{
    const Milestone *now = &course->milestones[0], *then = &course->milestones[PACE_STEPS];
    if (course->steps < PACE_STEPS || elapsed < TIME_TO_GIVE_UP * seconds_allowed(course) ||
        then->doubt > RESOLVED || now->cells < GEOMETRIC_GROWTH * then->cells)
        return false;
    double strides = log(now->doubt / course->goal) / log(fmax(then->doubt / now->doubt, 1.01));
    return now->seconds * pow(now->cells / then->cells, strides) >
           HOPELESS * seconds_allowed(course);
}

static const char *obstacle(const Course *course, double elapsed)
{
    if (course->idle_steps >= MOST_IDLE_STEPS_AT_ROUNDING && course->best_doubt < NEAR_ROUNDING)
        return "rounding limits it, so ask for a larger --accuracy";
    if (course->indicators.floor > fmax(course->goal, 0.9 * course->milestones[0].doubt))
        return "the level of u in a weakly held part is a small difference of large fluxes, so ask "
               "for a larger --accuracy";
    if (course->idle_steps >= MOST_IDLE_STEPS)
        return "smaller subdomains no longer help: the solution may be unbounded or not unique, or "
               "rounding may limit it";
    if (is_hopeless(course, elapsed))
        return "smaller subdomains gain too slowly for --max-seconds, as along a singular edge or "
               "a jump in the data, so ask for a larger --accuracy";
    return NULL;
}

/* `*other` stays NULL, with a reason, if memory or time is lacking. */
static bool solve_another(Course *course, Sizes sizes, Attempt **other, Error *error)
{
    Driver *driver = course->driver;
    Sizes least = sizes;
    if (course->setup->operators.problem->options.method == METHOD_AUTO)
        least.options.method = METHOD_NN;
    *other = NULL;
    if (!attempt_fits(driver, &course->setup->operators, &least, room(course), &(Error){0})) {
        course->reason = "a further solve would not fit in memory";
        return true;
    }
    Error failure = {0};
    driver->deadline = course->start + seconds_allowed(course);
    *other =
        solve_by_best_method(driver, course->setup, sizes, course->latest, room(course), &failure);
    driver->deadline = 0;
    if (failure.status == DDELM_NOT_CONVERGED) {
        graph_recover(driver->graph);
        course->reason = NO_TIME;
    } else if (!*other) {
        return RAISE(error, failure.status, "%s", failure.message);
    } else if (!(*other)->statistics.converged) {
        course->reason = "the interface solve failed on finer subdomains, as it does if the "
                         "problem has no unique solution or rounding limits it";
        attempt_absorb(course->latest, *other);
        *other = NULL;
    }
    return true;
}

static void set_estimate(Course *course)
{
    course->latest->statistics.estimate = indicators_estimate(&course->indicators);
    course->milestones[0].cells = course->indicators.count;
    course->milestones[0].doubt = indicators_doubt(&course->indicators);
}

static bool call_witness(Course *course, Error *error)
{
    Attempt *witness;
    if (!solve_another(course, witness_sizes(&course->latest->statistics.sizes), &witness, error))
        return false;
    if (!witness)
        return true;
    bool sound =
        witness_magnification(course->driver, course->latest, witness,
                              indicators_pollution(&course->indicators),
                              &course->indicators.magnification, error) &&
        (!course->setup->traits.resonant ||
         check_uniqueness(course->driver, &course->setup->traits, course->latest, witness, error));
    attempt_absorb(course->latest, witness);
    course->is_witnessed = true;
    set_estimate(course);
    course->best_doubt = course->milestones[0].doubt;
    if (course->best)
        attempt_absorb(course->latest, course->best);
    course->best = NULL;
    return sound;
}

/* Makes `next` the latest attempt, and keeps the best one beside it. */
static void advance(Course *course, Attempt *next)
{
    Attempt *previous = course->latest;
    for (int i = PACE_STEPS; i > 0; i--)
        course->milestones[i] = course->milestones[i - 1];
    course->latest = next;
    course->steps++;
    course->milestones[0].seconds = seconds_since(course, next->start);
    set_estimate(course);
    double doubt = course->milestones[0].doubt;
    bool is_idle = !previous->statistics.shortfall.status &&
                   doubt * LEAST_GAIN > course->best_doubt && course->best_doubt < RESOLVED;
    course->idle_steps = is_idle ? course->idle_steps + 1 : 0;
    if (is_idle && doubt > course->best_doubt) {
        course->best = course->best ? attempt_absorb(course->best, previous) : previous;
        return;
    }
    attempt_absorb(next, previous);
    if (course->best)
        attempt_absorb(next, course->best);
    course->best = NULL;
    course->best_doubt = doubt;
}

static bool judge(Course *course, Attempt *next, Step step, Error *error)
{
    Indicators before = course->indicators;
    const Attempt *previous = course->latest;
    const Traits *traits = &course->setup->traits;
    double distance, misfit = previous->findings.misfit;
    if (!check_balance(traits, next, previous, error) ||
        !attempts_distance(course->driver, next, previous, &distance, error)) {
        attempt_destroy(next);
        return false;
    }
    /* A solution that is much finer everywhere is the best of witnesses. */
    course->is_witnessed = traits->is_benign;
    if (step == STEP_EVERYWHERE && !traits->resonant && misfit < RESOLVED &&
        next->findings.misfit < misfit / 10 && distance < misfit)
        course->is_witnessed = true;
    bool sound = indicators_create(&course->indicators, next, traits, &before, distance) ||
                 RAISE_NO_MEMORY(error);
    arena_free(&before.arena);
    if (!ranks_agree(course->driver->ranks, error) || !sound) {
        attempt_destroy(next);
        return false;
    }
    advance(course, next);
    return true;
}

static bool split_cells(Course *course, Error *error)
{
    double elapsed = seconds_since(course, course->start);
    course->reason = obstacle(course, elapsed);
    if (course->reason)
        return true;
    Sizes sizes = course->latest->statistics.sizes;
    Step step = STEP_LOCAL;
    bool marked = mark_cells(&sizes, &step, course->latest, &course->indicators, course->goal,
                             course->setup, error);
    if (!ranks_agree(course->driver->ranks, error) || !marked)
        return false;
    course->reason = step == STEP_AT_ROUNDING ? "rounding limits it, so ask for a larger --accuracy"
                     : step == STEP_TOO_NARROW
                         ? "the subdomains at a singular point are as small as the rounding of "
                           "their coordinates allows, so ask for a larger --accuracy, or move that "
                           "point to the origin"
                     : has_time_for(course, &sizes, elapsed) ? NULL
                                                             : NO_TIME;
    if (course->reason)
        return true;
    Attempt *next;
    attempt_drop_coarse_factor(course->latest);
    return solve_another(course, sizes, &next, error) &&
           (!next || judge(course, next, step, error));
}

/* Coarse subdomains can mistake a corner for a resonance, so finer ones get the last word. */
static bool look_closer(Course *course, Error *error)
{
    Sizes sizes = course->latest->statistics.sizes;
    Attempt *next;
    course->has_looked_closer = true;
    bool is_split = subdomains_split(&sizes, NULL, &course->setup->arena, error);
    if (!ranks_agree(course->driver->ranks, error) || !is_split ||
        !solve_another(course, sizes, &next, error))
        return false;
    if (!next)
        return true;
    if (!judge(course, next, STEP_EVERYWHERE, error))
        return false;
    course->indicators.magnification = course->indicators.surprise = 1;
    return call_witness(course, error);
}

static bool follow(Course *course, Error *error)
{
    Attempt *first = course->latest;
    bool sound = check_balance(&course->setup->traits, first, NULL, error) &&
                 (indicators_create(&course->indicators, first, &course->setup->traits, NULL, 0) ||
                  RAISE_NO_MEMORY(error));
    if (!ranks_agree(course->driver->ranks, error) || !sound)
        return false;
    set_estimate(course);
    course->milestones[0].seconds = seconds_since(course, first->start);
    course->best_doubt = course->milestones[0].doubt;
    while (sound && !course->reason && !course->latest->statistics.shortfall.status) {
        bool is_met = course->milestones[0].doubt <= course->goal;
        if (is_met && course->is_witnessed)
            break;
        sound = (is_met ? call_witness : split_cells)(course, error);
        if (sound && course->latest->statistics.shortfall.status && !course->has_looked_closer &&
            course->indicators.count <= MOST_CELLS_TO_LOOK_CLOSER)
            sound = look_closer(course, error);
    }
    return sound;
}

Attempt *refine(Driver *driver, Setup *setup, Attempt *first, double start, Error *error)
{
    if (!first->statistics.converged)
        return first;
    double accuracy = setup->sizes.options.accuracy;
    Course course = {driver,          setup,           start,
                     GOAL * accuracy, .latest = first, .is_witnessed = setup->traits.is_benign};
    bool sound = follow(&course, error);
    arena_free(&course.indicators.arena);
    Attempt *best = course.best ? attempt_absorb(course.best, course.latest) : course.latest;
    if (!sound) {
        attempt_destroy(best);
        return NULL;
    }
    if (course.reason)
        error_set(&best->statistics.shortfall, DDELM_NOT_CONVERGED,
                  "the accuracy %.2g was not reached for certain: the error's estimate is %.2g; %s",
                  accuracy, best->statistics.estimate, course.reason);
    return best;
}
