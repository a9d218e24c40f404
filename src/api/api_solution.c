#include <stdlib.h>

#include "api/objects.h"
#include "base/clock.h"
#include "io/phrases.h"

/* The host's function runs in the host's locale. */
static int forward_progress(const ddelm_progress *progress, void *user)
{
    const Call *call = user;
    const ddelm_context *context = call->context;
    uselocale(call->host_locale);
    int cancel = context->progress ? context->progress(progress, context->user) : 0;
    uselocale(context->c_locale);
    return cancel;
}

bool call_sample(Call *call, const ddelm_solution *solution, PointList points, Arena *arena,
                 Samples *samples)
{
    *samples = (Samples){.points = points};
    if (points.count > 0) {
        samples->values = ARENA_DOUBLES(arena, points.count);
        samples->gradients = ARENA_DOUBLES(arena, points.count * (size_t)points.dimension);
        if (!samples->values || !samples->gradients)
            (void)RAISE_NO_MEMORY(&call->error);
    }
    return call_agree(call) &&
           (points.count == 0 ||
            solution_evaluate(solution->solution, points.count, points.coordinates, samples->values,
                              samples->gradients, &call->error));
}

static bool solve_and_report(Call *call, ddelm_solution *result)
{
    const ddelm_context *context = call->context;
    const Problem *problem = result->owner->problem;
    Observer observer = {context->progress ? forward_progress : NULL, call, context->tracing};
    result->solution = solver_solve(context->runtime, problem, &observer, &call->error);
    if (!result->solution)
        return false;
    Arena arena = {0};
    Samples probes;
    PointList points = {problem->domain.dimension, problem->probe_count, problem->probes};
    if (call_sample(call, result, points, &arena, &probes))
        result->report = report_of_solve(problem, solution_statistics(result->solution),
                                         runtime_info(context->runtime), &probes,
                                         clock_seconds() - result->owner->began, &call->error);
    arena_free(&arena);
    return call_agree(call);
}

ddelm_status ddelm_solve(const ddelm_problem *problem, ddelm_solution **solution)
{
    Call call = call_begin(problem->context);
    *solution = NULL;
    ddelm_solution *result = malloc(sizeof *result);
    if (result)
        *result = (ddelm_solution){
            .context = problem->context, .owner = problem, .domain = problem->problem->domain};
    else
        (void)RAISE_NO_MEMORY(&call.error);
    if (call_agree(&call) && result && solve_and_report(&call, result)) {
        call.error = solution_statistics(result->solution)->shortfall;
        *solution = result;
    } else {
        ddelm_solution_destroy(result);
    }
    return call_end(&call);
}

void ddelm_solution_destroy(ddelm_solution *solution)
{
    if (!solution)
        return;
    if (solution->solution)
        solution_destroy(solution->solution);
    report_destroy(solution->report);
    free(solution);
}

const ddelm_report *ddelm_solution_report(const ddelm_solution *solution)
{
    return solution->report;
}

bool points_check(const Domain *domain, int dimension, size_t count, const double *points,
                  Error *error)
{
    if (dimension != domain->dimension)
        return RAISE(error, DDELM_BAD_INPUT, "the points have dimension %d, but the domain has %d",
                     dimension, domain->dimension);
    for (size_t i = 0; i < count; i++, points += dimension)
        if (!domain_contains(domain, points))
            return RAISE(error, DDELM_BAD_INPUT,
                         "the point at index %zu, %s, is outside the domain %s", i,
                         point_text(dimension, points).text, domain_text(domain).text);
    return true;
}

ddelm_status ddelm_solution_evaluate(const ddelm_solution *solution, int dimension, size_t count,
                                     const double *points, double *values, double *gradients)
{
    Call call = call_begin(solution->context);
    points_check(&solution->domain, dimension, count, points, &call.error);
    if (call_agree(&call) && count > 0)
        solution_evaluate(solution->solution, count, points, values, gradients, &call.error);
    return call_end(&call);
}
