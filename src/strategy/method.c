#include "strategy/method.h"

#include <math.h>

#include "layout/classes.h"
#include "layout/collocation.h"
#include "strategy/footprint.h"

static bool speaks_of_iterations(const Options *request)
{
    return request->given[OPTION_MAX_ITERATIONS] || request->given[OPTION_TOLERANCE] ||
           request->given[OPTION_COARSE_DEGREE];
}

/* How many times as long the direct method takes as CG with its usual iterations. */
static double direct_over_iterative(const Operators *operators, const Plan *plan)
{
    /* Seconds on two cores, of which only the ratios matter. */
    const double per_front_entry = 6e-8, all_tasks = 8e-3, per_product = 6e-7, per_fetch = 1.3e-6;
    int dimension = operators->dimension;
    double cells = decomposition_cells(plan->decomposition);
    double classes = count_classes(plan->decomposition, operators, plan->space.basis);
    double rows = dimension / 2.0 * operators->condition_count *
                  collocation_face_rows(&plan->space, dimension);
    double direct = per_front_entry * pow(cells, dimension == 2 ? 1.25 : 1.5) * pow(rows, 3);
    return direct / (all_tasks + rows * rows * (per_product * cells + per_fetch * classes));
}

/* Among those of a thin strip or layer, CG takes thousands of iterations. */
static bool has_thin_cells(const Decomposition *cells)
{
    /* Length over width. */
    const double thin = 40;
    for (int cell = 0; decomposition_is_joined(cells) && cell < decomposition_cells(cells); cell++)
        if (thin * cell_fill(cells, cell) < 1)
            return true;
    if (!decomposition_forest(cells)->mesh->border_kinks)
        return false;
    for (int cell = 0; cell < decomposition_cells(cells); cell++) {
        Frame frame = cell_frame(cells, cell);
        for (int local = 0; local < decomposition_dimension(cells); local++) {
            const double *slope = frame.to_local[local];
            if (thin * frame.width * hypot(hypot(slope[0], slope[1]), slope[2]) < 1)
                return true;
        }
    }
    return false;
}

Method method_choose(const Operators *operators, const Traits *traits, const Plan *plan)
{
    const Options *request = &operators->problem->options;
    if (plan->space.fit == FIT_ENERGY)
        return METHOD_DIRECT;
    if (request->method != METHOD_AUTO)
        return request->method;
    if (request->scheme == SCHEME_PAPER)
        return METHOD_NN;
    if (traits->resonant || (has_thin_cells(plan->decomposition) && !speaks_of_iterations(request)))
        return METHOD_DIRECT;
    /* A refinement would outgrow the direct method, and a change costs all factorizations. */
    if (plan->automatic || speaks_of_iterations(request))
        return METHOD_NN;
    /* A near tie goes to the method that needs less memory and gains from more ranks. */
    return direct_over_iterative(operators, plan) < 0.5 ? METHOD_DIRECT : METHOD_NN;
}

/* In a solid the direct method is so dear that CG may first take as long. */
static int patience(const Operators *operators, const Plan *plan)
{
    const double usual_iterations = 40, fewest = 400;
    if (operators->dimension == 2)
        return (int)fewest;
    double equal_cost = usual_iterations * direct_over_iterative(operators, plan);
    return (int)fmin(fmax(equal_cost, fewest), plan->stopping.max_iterations);
}

static bool fits(const Executor *executor, const Operators *operators, const Plan *plan,
                 double room, Candidate *candidate, Error *error)
{
    Budget budget = rank_budget(&operators->problem->options, executor->team, room);
    *candidate = (Candidate){*plan, .patience = plan->stopping.max_iterations};
    return executor_agree(
        executor, footprint_check(operators, plan, budget, &candidate->memory_bytes, error), error);
}

bool method_candidates(const Executor *executor, const Operators *operators, const Traits *traits,
                       const Plan *plan, Method proven, double room, Candidates *candidates,
                       Error *error)
{
    const Options *request = &operators->problem->options;
    Candidate *first = &candidates->items[0], *second = &candidates->items[1];
    candidates->count = 1;
    if (request->method != METHOD_AUTO || request->scheme == SCHEME_PAPER ||
        plan->space.fit == FIT_ENERGY || executor->team->is_dry_run)
        return fits(executor, operators, plan, room, first, error);
    Plan preferred = *plan, other = *plan;
    preferred.space.method =
        proven != METHOD_AUTO ? proven : method_choose(operators, traits, plan);
    other.space.method = preferred.space.method == METHOD_NN ? METHOD_DIRECT : METHOD_NN;
    Error refusal = {0};
    if (!fits(executor, operators, &preferred, room, first, &refusal))
        return fits(executor, operators, &other, room, first, &(Error){0}) ||
               RAISE(error, refusal.status, "%s", refusal.message);
    if (request->given[OPTION_MAX_ITERATIONS] ||
        !fits(executor, operators, &other, room - first->memory_bytes, second, &(Error){0}))
        return true;
    candidates->count = 2;
    first->patience = patience(operators, plan);
    if (other.space.method == METHOD_NN)
        second->patience = first->patience;
    return true;
}

Method method_proven(const Candidates *candidates, int index, const SolveReport *report)
{
    const Candidate *tried = &candidates->items[index];
    if (!report->converged || candidates->count == 1)
        return METHOD_AUTO;
    if (index > 0)
        return tried->plan.space.method;
    /* So many iterations, as in a fast flow, would only grow; and in the plane they cost more than
     * the direct method. */
    bool is_slow = decomposition_dimension(tried->plan.decomposition) == 2 &&
                   3 * report->iterations > tried->patience;
    return tried->plan.space.method == METHOD_NN && is_slow ? METHOD_DIRECT : METHOD_AUTO;
}
