#include <stdlib.h>

#include "api/objects.h"
#include "base/clock.h"
#include "problem/likeness.h"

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

static Observer observer_of(Call *call)
{
    const ddelm_context *context = call->context;
    return (Observer){context->progress ? forward_progress : NULL, call, context->tracing};
}

/* The total time counts from here, and includes the reading of the problem. */
static double start_time(const ddelm_problem *problem)
{
    return clock_seconds() - statement_take_seconds(problem->statement);
}

static const Mesh *mesh_of(const ddelm_solution *solution)
{
    return decomposition_forest(solution_statistics(solution->solution)->sizes.plan.decomposition)
        ->mesh;
}

/* Leaves any shortfall as the call's error. Collective. */
static bool renew_report(Call *call, ddelm_solution *solution, double began)
{
    const Statistics *statistics = solution_statistics(solution->solution);
    ddelm_report *report =
        call->error.status
            ? NULL
            : report_of_solve(solution->problem, statistics, runtime_info(call->context->runtime),
                              clock_seconds() - began, &call->error);
    if (!call_agree(call)) {
        report_destroy(report);
        return false;
    }
    report_destroy(solution->report);
    solution->report = report;
    call->error = statistics->solve.shortfall;
    return true;
}

ddelm_status ddelm_solve(const ddelm_problem *problem, ddelm_solution **solution)
{
    Call call = call_begin(problem->context);
    Problem *stated = call_problem(&call, problem);
    double began = start_time(problem);
    ddelm_solution *result = stated ? malloc(sizeof *result) : NULL;
    if (result)
        *result = (ddelm_solution){problem->context, problem, .factored = problem_share(stated),
                                   .problem = problem_share(stated)};
    else
        (void)RAISE_NO_MEMORY(&call.error);
    Observer observer = observer_of(&call);
    if (call_agree(&call) && result)
        result->solution = solver_solve(call.context->runtime, stated, &observer, &call.error);
    if (result && result->solution)
        sample_functions(stated, mesh_of(result), &result->function_values, &call.error);
    *solution = result && result->solution && renew_report(&call, result, began) ? result : NULL;
    if (!*solution)
        ddelm_solution_destroy(result);
    return call_end(&call);
}

ddelm_status ddelm_solve_again(ddelm_solution *solution)
{
    Call call = call_begin(solution->context);
    if (solution->stored) {
        error_set(&call.error, DDELM_BAD_INPUT,
                  "a stored solution holds no factorizations; call ddelm_solve");
        return call_end(&call);
    }
    Problem *stated = call_problem(&call, solution->owner);
    double began = start_time(solution->owner);
    if (stated && only_data_differ(solution->factored, stated, &call.error))
        functions_are_unchanged(stated, mesh_of(solution), solution->function_values, &call.error);
    Observer observer = observer_of(&call);
    if (call_agree(&call) && stated &&
        solution_solve_again(solution->solution, stated, &observer, &call.error)) {
        Problem *former = solution->problem;
        solution->problem = problem_share(stated);
        problem_destroy(former);
        renew_report(&call, solution, began);
    }
    return call_end(&call);
}
