#include "solver/refine.h"

#include <math.h>

#include "base/clock.h"

/* The estimate is too low where the error spreads from a singular corner. */
static const double ESTIMATE_MARGIN = 4;
/* A refinement has four times the subdomains, and a coarse problem that grows a little faster. */
static const double TIME_GROWTH = 4.5;
/* Above this the data are not yet resolved, and the estimate's rate says nothing. */
static const double RESOLVED = 0.02;

typedef struct {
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
static const char *obstacle(const Driver *driver, const Attempt *best, const Course *course)
{
    const Statistics *statistics = &best->statistics;
    double times[] = {clock_seconds() - course->start, course->last_seconds};
    ranks_max(driver->ranks, times, COUNT_OF(times));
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

/* Keeps the better of the two, with the times of both. */
static Attempt *keep_better(Attempt *old, Attempt *new)
{
    const Statistics *a = &old->statistics, *b = &new->statistics;
    bool is_better = b->converged && !(b->estimate > a->estimate && a->estimate < RESOLVED);
    Attempt *kept = is_better ? new : old;
    kept->statistics.factor_seconds = a->factor_seconds + b->factor_seconds;
    kept->statistics.coarse_seconds = a->coarse_seconds + b->coarse_seconds;
    kept->statistics.iterate_seconds = a->iterate_seconds + b->iterate_seconds;
    kept->end = new->end;
    attempt_destroy(is_better ? old : new);
    return kept;
}

Attempt *refine(Driver *driver, Attempt *first, double available_bytes, Error *error)
{
    const Operators *operators = first->model.layout.operators;
    Course course = {.start = first->start, .last_seconds = clock_seconds() - first->start};
    Sizes sizes = first->statistics.sizes;
    Attempt *best = first;
    const char *reason = NULL;
    while (!reason && best->statistics.converged && !(distance(best) <= 1)) {
        reason = obstacle(driver, best, &course);
        for (int axis = 0; axis < operators->dimension; axis++)
            sizes.options.subdomains[axis] *= 2;
        Error too_large = {0};
        if (!reason &&
            !attempt_fits(driver, operators, &sizes,
                          available_bytes - best->statistics.sizes.memory_bytes, &too_large))
            reason = "the next refinement would not fit in memory";
        if (reason)
            break;
        Attempt *next = attempt_solve(driver, operators, &sizes, error);
        if (!next) {
            attempt_destroy(best);
            return NULL;
        }
        course.last_seconds = clock_seconds() - next->start;
        course.previous_gain = course.gain;
        course.gain = best->statistics.estimate / next->statistics.estimate;
        if (!next->statistics.converged)
            reason = "CG did not converge on smaller subdomains";
        best = keep_better(best, next);
    }
    if (reason)
        error_set(&best->statistics.shortfall, DDELM_NOT_CONVERGED,
                  "the accuracy %.2g was not reached for certain: the error's estimate is %.2g; %s",
                  sizes.options.accuracy, best->statistics.estimate, reason);
    return best;
}
