#include "solver/method.h"

#include "solver/levels.h"
#include "solver/tuning.h"

static Sizes with_method(Sizes sizes, Method method)
{
    sizes.options.method = method;
    return sizes;
}

static bool is_better(const Statistics *a, const Statistics *b)
{
    return a->converged || (a->residual < b->residual && a->estimate < b->estimate);
}

Attempt *solve_by_best_method(Driver *driver, Setup *setup, Sizes sizes, const Attempt *donor,
                              double room, Error *error)
{
    const Operators *operators = &setup->operators;
    const Options *given = &operators->problem->options;
    bool may_choose = given->method == METHOD_AUTO && sizes.options.scheme == SCHEME_BALANCED &&
                      !driver->team->is_dry_run;
    if (!may_choose)
        return attempt_fits(driver, operators, &sizes, room, error)
                   ? solve_with_levels(driver, operators, &sizes, donor, error)
                   : NULL;
    Method method = setup->proven_method != METHOD_AUTO
                        ? setup->proven_method
                        : tuning_faster_method(operators, &setup->traits, &sizes);
    Sizes first = with_method(sizes, method);
    Sizes second = with_method(sizes, method == METHOD_NN ? METHOD_DIRECT : METHOD_NN);
    bool has_second = attempt_fits(driver, operators, &second, room, &(Error){0});
    if (!attempt_fits(driver, operators, &first, room, has_second ? &(Error){0} : error))
        return has_second ? solve_with_levels(driver, operators, &second, donor, error) : NULL;
    has_second &= !given->given[OPTION_MAX_ITERATIONS] &&
                  attempt_fits(driver, operators, &second, room - first.memory_bytes, &(Error){0});
    if (has_second)
        first.options.max_iterations = tuning_patience(operators, &sizes);
    Attempt *attempt = solve_with_levels(driver, operators, &first, donor, error);
    if (!attempt)
        return NULL;
    attempt->statistics.sizes.options.max_iterations = sizes.options.max_iterations;
    if (attempt->statistics.converged || !has_second || driver->is_out_of_time)
        return attempt;
    if (method == METHOD_DIRECT)
        second.options.max_iterations = first.options.max_iterations;
    Attempt *other = solve_with_levels(driver, operators, &second, donor, error);
    if (!other) {
        attempt_destroy(attempt);
        return NULL;
    }
    other->statistics.sizes.options.max_iterations = sizes.options.max_iterations;
    if (other->statistics.converged)
        setup->proven_method = second.options.method;
    return is_better(&other->statistics, &attempt->statistics) ? attempt_absorb(other, attempt)
                                                               : attempt_absorb(attempt, other);
}
