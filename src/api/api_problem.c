#include <stdio.h>
#include <stdlib.h>

#include "api/objects.h"
#include "base/clock.h"
#include "io/problem_file.h"
#include "io/user_text.h"

static const struct {
    const char *argument, *help;
} USAGE[OPTION_COUNT] = {
    [OPTION_ACCURACY] = {"E", "relative L2 error wanted (default 1e-8)"},
    [OPTION_SUBDOMAINS] = {"NxM", "subdomains along x and y; one number for both"},
    [OPTION_SIZE] = {"H", "the subdomains' width, in place of --subdomains"},
    [OPTION_NEURONS] = {"M", "neurons per subdomain"},
    [OPTION_POINTS] = {"Q", "collocation points per direction in a subdomain"},
    [OPTION_METHOD] = {"NAME", "interface solver: auto (default), ddelm, cs or nn"},
    [OPTION_SCHEME] = {"NAME", "balanced (default) or paper"},
    [OPTION_BASIS] = {"NAME", "shared (default) or independent (the paper's default)"},
    [OPTION_TOLERANCE] = {"T", "relative residual at which the iteration stops"},
    [OPTION_MAX_ITERATIONS] = {"N", "give up after this many iterations"},
    [OPTION_MAX_SECONDS] = {"S", "bound on automatic refinement (default 300)"},
    [OPTION_SEED] = {"N", "seed of the random weights"},
    [OPTION_COARSE_DEGREE] = {"D", "balanced scheme: highest degree of the coarse moments"},
    [OPTION_WEIGHT_RANGE] = {"R", "range of the random weights, per subdomain width"},
    [OPTION_RIDGE] = {"R", "relative penalty on the size of the coefficients"},
    [OPTION_INTERIOR_WEIGHT] = {"W", "balanced scheme: factor of interior rows (default 16)"},
    [OPTION_THETA] = {"T", "paper scheme: theta, from 0 to 1"},
    [OPTION_NO_CORNER_HAT] = {NULL, "paper scheme: no change of variables at corners"},
    [OPTION_NO_CORNER_MEAN] = {NULL, "paper scheme: no mean flux at corners"},
    [OPTION_NO_OVERLAP] = {NULL, "let no other task run beside the coarse solve"},
    [OPTION_RANK_WEIGHTS] = {"A,B,...", "relative capacity of the MPI ranks, such as 3,1"},
};

ddelm_option ddelm_option_at(size_t index)
{
    if (index >= OPTION_COUNT)
        return (ddelm_option){0};
    return (ddelm_option){option_name((Option)index), USAGE[index].argument, USAGE[index].help};
}

ddelm_status ddelm_problem_read(ddelm_context *context, const char *path,
                                const char *const *overrides, size_t override_count,
                                ddelm_problem **problem)
{
    Call call = call_begin(context);
    double began = clock_seconds();
    Problem *parsed = problem_read(path, overrides, override_count, &call.error);
    *problem = parsed ? malloc(sizeof **problem) : NULL;
    if (*problem) {
        **problem = (ddelm_problem){context, parsed, began};
    } else if (parsed) {
        (void)RAISE_NO_MEMORY(&call.error);
        problem_destroy(parsed);
    }
    return call_end(&call);
}

void ddelm_problem_destroy(ddelm_problem *problem)
{
    if (problem)
        problem_destroy(problem->problem);
    free(problem);
}

ddelm_status ddelm_problem_set_option(ddelm_problem *problem, const char *name, const char *value)
{
    Call call = call_begin(problem->context);
    Arena *arena = &problem->problem->arena;
    char flag[sizeof "--" + sizeof(Excerpt)];
    snprintf(flag, sizeof flag, "--%s", excerpt(name).text);
    Place place = {.source = arena_copy_string(arena, flag)};
    if (place.source)
        options_set(&problem->problem->options, name, value, place, arena, &call.error);
    else
        (void)RAISE_NO_MEMORY(&call.error);
    return call_end(&call);
}

ddelm_status ddelm_problem_check(const ddelm_problem *problem, ddelm_report **report)
{
    Call call = call_begin(problem->context);
    Sizes sizes;
    *report = solver_check(problem->problem, &sizes, &call.error)
                  ? report_of_check(problem->problem, &sizes, &call.error)
                  : NULL;
    return call_end(&call);
}
