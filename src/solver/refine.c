#include "solver/refine.h"

#include <math.h>

#include "base/clock.h"
#include "solver/subdomains.h"
#include "solver/witness.h"

/* The estimate is too low where the error spreads from a singular corner. */
static const double ESTIMATE_MARGIN = 4;
/* A refinement has four times the subdomains, and a coarse problem that grows a little faster. */
static const double TIME_GROWTH = 4.5;
/* Above this the data are not yet resolved, and the estimate's rate says nothing. */
static const double RESOLVED = 0.02;

typedef struct {
    Driver *driver;
    Setup *setup;
    Attempt *best;
    bool is_witnessed;  /* the best one's estimate */
    const char *reason; /* to stop short */
    Sizes finest;
    double start;
    double last_seconds;
    double gain, previous_gain; /* by which the last two refinements divided the estimate, or 0 */
} Course;

static double distance(const Attempt *attempt)
{
    const Statistics *statistics = &attempt->statistics;
    return ESTIMATE_MARGIN * statistics->estimate / statistics->sizes.options.accuracy;
}

/* Why to stop short, or NULL. */
static const char *obstacle(const Course *course)
{
    const Attempt *best = course->best;
    const Statistics *statistics = &best->statistics;
    double times[] = {clock_seconds() - course->start, course->last_seconds};
    ranks_max(course->driver->ranks, times, COUNT_OF(times));
    double left = statistics->sizes.options.max_seconds - times[0];
    if (course->gain > 0 && statistics->estimate < RESOLVED) {
        if (course->gain < 1.3 && statistics->estimate < 1e-7)
            return "rounding limits it, so ask for a larger --accuracy";
        bool is_steady = course->gain < 1.2 * course->previous_gain;
        double refinements = log(distance(best)) / log(fmax(course->gain, 1.01));
        if (is_steady && times[1] * pow(TIME_GROWTH, refinements) > left)
            return "smaller subdomains gain too slowly, as at a singular corner or a jump in the "
                   "data, so ask for a larger --accuracy";
    }
    return times[1] * TIME_GROWTH > left ? "the next refinement would pass --max-seconds" : NULL;
}

/* `*other` stays NULL, with a reason, if it would not fit beside the best attempt. */
static bool solve_another(Course *course, Sizes sizes, Attempt **other, Error *error)
{
    const Operators *operators = course->best->model.layout.operators;
    double room = course->setup->available_bytes - course->best->statistics.sizes.memory_bytes;
    *other = NULL;
    if (!attempt_fits(course->driver, operators, &sizes, room, &(Error){0})) {
        course->reason = "a further solve would not fit in memory";
        return true;
    }
    *other = attempt_solve(course->driver, operators, &sizes, error);
    if (*other && !(*other)->statistics.converged)
        course->reason = "CG did not converge in a further solve, so try --coarse-degree 3";
    return *other != NULL;
}

/* Keeps the times of both. */
static void keep(Course *course, Attempt *kept, Attempt *dropped)
{
    kept->statistics.factor_seconds += dropped->statistics.factor_seconds;
    kept->statistics.coarse_seconds += dropped->statistics.coarse_seconds;
    kept->statistics.iterate_seconds += dropped->statistics.iterate_seconds;
    kept->end = fmax(kept->end, dropped->end);
    course->best = kept;
    attempt_destroy(dropped);
}

static bool call_witness(Course *course, Error *error)
{
    Attempt *witness;
    if (!solve_another(course, witness_sizes(&course->best->statistics.sizes), &witness, error))
        return false;
    bool corrected = !witness || witness_correct(course->driver, course->best, witness, error);
    if (witness)
        keep(course, course->best, witness);
    course->is_witnessed = true;
    /* The corrected estimate is no measure of what the last refinement gained. */
    course->gain = 0;
    return corrected;
}

static bool split_cells(Course *course, Error *error)
{
    Attempt *best = course->best, *next;
    if (!subdomains_split(&course->finest, NULL, &course->setup->arena, error) ||
        !solve_another(course, course->finest, &next, error))
        return false;
    if (!next)
        return true;
    course->last_seconds = clock_seconds() - next->start;
    course->previous_gain = course->gain;
    course->gain = best->statistics.estimate / next->statistics.estimate;
    if (next->statistics.converged && (course->gain > 1 || best->statistics.estimate >= RESOLVED)) {
        keep(course, next, best);
        course->is_witnessed = false;
    } else {
        keep(course, best, next);
    }
    return true;
}

Attempt *refine(Driver *driver, Setup *setup, Attempt *first, Error *error)
{
    Course course = {driver,
                     setup,
                     first,
                     .finest = first->statistics.sizes,
                     .start = first->start,
                     .last_seconds = clock_seconds() - first->start};
    bool sound = true;
    while (sound && !course.reason && course.best->statistics.converged) {
        bool is_met = distance(course.best) <= 1;
        if (is_met && course.is_witnessed)
            break;
        course.reason = is_met ? NULL : obstacle(&course);
        if (!course.reason)
            sound = (is_met ? call_witness : split_cells)(&course, error);
    }
    if (!sound) {
        attempt_destroy(course.best);
        return NULL;
    }
    if (course.reason)
        error_set(&course.best->statistics.shortfall, DDELM_NOT_CONVERGED,
                  "the accuracy %.2g was not reached for certain: the error's estimate is %.2g; %s",
                  course.finest.options.accuracy, course.best->statistics.estimate, course.reason);
    return course.best;
}
