#include <math.h>

#include "input/phrases.h"
#include "input/user_text.h"
#include "report/figure_text.h"
#include "report/report_draft.h"

enum { PROBES_IN_TEXT = 20, SIDES_IN_TEXT = 8 };

static void add_convergence(Draft *draft, const Statistics *statistics)
{
    bool fell_short = statistics->solve.shortfall.status != DDELM_OK;
    draft_set(draft, "converged", json_boolean(statistics->solve.converged));
    draft_set(draft, "message",
              text_field(fell_short ? statistics->solve.shortfall.message : NULL));
    draft_set(draft, "iterations", json_integer(statistics->solve.iterations));
    draft_set(draft, "residual", number_field(statistics->solve.residual));
    draft_set(draft, "condition", number_field(statistics->solve.condition));
    const char *verdict = !statistics->solve.converged ? "NOT CONVERGED after"
                          : fell_short                 ? "ACCURACY NOT REACHED; converged in"
                                                       : "converged in";
    draft_line(draft, "result", "%s %s, residual %.1e", verdict,
               count_text(statistics->solve.iterations, "iteration").text,
               statistics->solve.residual);
    if (isfinite(statistics->solve.condition))
        draft_print(draft, ", condition %.3g", statistics->solve.condition);
}

static void add_errors(Draft *draft, const Statistics *statistics)
{
    if (statistics->errors.are_known) {
        draft_set(draft, "error.l2", number_field(statistics->errors.l2));
        draft_set(draft, "error.h1", number_field(statistics->errors.h1));
        draft_set(draft, "error.max", number_field(statistics->errors.max));
        draft_set(draft, "error.relative", json_boolean(!statistics->errors.are_absolute));
        draft_line(draft, "error", "L2 %.1e, H1 %.1e, max %.1e (%s)", statistics->errors.l2,
                   statistics->errors.h1, statistics->errors.max,
                   statistics->errors.are_absolute ? "absolute, as the exact solution is 0"
                                                   : "relative to the exact solution");
    }
    draft_set(draft, "estimate", number_field(statistics->estimate));
    draft_set(draft, "variation.estimate", number_field(statistics->variation_estimate));
    if (statistics->errors.are_known)
        draft_set(draft, "variation.error", number_field(statistics->errors.variation));
    if (!isfinite(statistics->estimate))
        return;
    draft_line(draft, "estimate", "relative L2 error about %.1e", statistics->estimate);
    if (isfinite(statistics->variation_estimate))
        draft_print(draft, ", or %.1e of u's variation", statistics->variation_estimate);
}

static double entry_of(const double *uncertainties, size_t index)
{
    return uncertainties ? uncertainties[index] : NAN;
}

static void print_gradient(Draft *draft, const double *gradient, int dimension, double uncertainty)
{
    if (isinf(uncertainty)) {
        draft_print(draft, ", gradient unbounded");
        return;
    }
    double largest = 0;
    for (int axis = 0; axis < dimension; axis++) {
        draft_print(draft, "%s%s", axis == 0 ? ", gradient (" : ", ",
                    figure_text(gradient[axis], uncertainty).digits);
        largest = fmax(largest, fabs(gradient[axis]));
    }
    draft_print(draft, ")%s", figure_text(largest, uncertainty).margin);
}

static void add_probes(Draft *draft, const Samples *probes, const Uncertainty *uncertainty)
{
    json_t *list = json_array(), *of_values = json_array(), *of_gradients = json_array();
    int dimension = probes->points.dimension;
    for (size_t i = 0; i < probes->points.count; i++) {
        const double *at = probes->points.coordinates + i * (size_t)dimension;
        const double *gradient = probes->gradients + i * (size_t)dimension;
        double of_value = entry_of(uncertainty->probe_values, i),
               of_gradient = entry_of(uncertainty->probe_gradients, i);
        draft_append(draft, list,
                     json_pack("{so so so}", "at", numbers_field(draft, at, dimension), "u",
                               number_field(probes->values[i]), "gradient",
                               numbers_field(draft, gradient, dimension)));
        draft_append(draft, of_values, number_field(of_value));
        draft_append(draft, of_gradients, number_field(of_gradient));
        if (i >= PROBES_IN_TEXT)
            continue;
        FigureText u = figure_text(probes->values[i], of_value);
        draft_line(draft, i == 0 ? "probes" : "", "u%s = %s%s", point_text(dimension, at).text,
                   u.digits, u.margin);
        print_gradient(draft, gradient, dimension, of_gradient);
    }
    if (probes->points.count > PROBES_IN_TEXT)
        draft_line(draft, "", "and %zu more, which --json shows",
                   probes->points.count - PROBES_IN_TEXT);
    draft_set(draft, "probes", list);
    draft_set(draft, "uncertainty.probes", of_values);
    draft_set(draft, "uncertainty.gradients", of_gradients);
}

static void add_extreme(Draft *draft, const char *name, const Extreme *extreme, double uncertainty,
                        int dimension)
{
    draft_set(draft, name,
              json_pack("{so so}", "u", number_field(extreme->u), "at",
                        numbers_field(draft, extreme->at, dimension)));
    FigureText u = figure_text(extreme->u, uncertainty);
    if (isfinite(extreme->u))
        draft_line(draft, name, "%s%s at %s", u.digits, u.margin,
                   position_text(dimension, extreme->at).text);
}

static void add_extremes(Draft *draft, const Statistics *statistics, int dimension)
{
    const Uncertainty *uncertainty = &statistics->uncertainty;
    add_extreme(draft, "minimum", &statistics->extremes.minimum, uncertainty->minimum, dimension);
    add_extreme(draft, "maximum", &statistics->extremes.maximum, uncertainty->maximum, dimension);
    draft_set(draft, "uncertainty.minimum", number_field(uncertainty->minimum));
    draft_set(draft, "uncertainty.maximum", number_field(uncertainty->maximum));
}

static void add_integral(Draft *draft, const Statistics *statistics)
{
    draft_set(draft, "integral", number_field(statistics->integral));
    draft_set(draft, "uncertainty.integral", number_field(statistics->uncertainty.integral));
    FigureText integral = figure_text(statistics->integral, statistics->uncertainty.integral);
    if (isfinite(statistics->integral))
        draft_line(draft, "integral", "%s%s", integral.digits, integral.margin);
}

/* A side's name may hold a dot, so it is no part of a path. */
static void set_side(Draft *draft, json_t *sides, const char *name, double number)
{
    json_t *key = text_field(name);
    draft->failed |= json_object_set_new(sides, json_string_value(key), number_field(number)) != 0;
    json_decref(key);
}

static void add_fluxes(Draft *draft, const Domain *domain, const Statistics *statistics)
{
    json_t *fluxes = json_object(), *uncertainties = json_object();
    for (int side = 0; statistics->side_fluxes && side < domain->side_count; side++) {
        double uncertainty = entry_of(statistics->uncertainty.side_fluxes, (size_t)side);
        set_side(draft, fluxes, domain->side_names[side], statistics->side_fluxes[side]);
        set_side(draft, uncertainties, domain->side_names[side], uncertainty);
        FigureText flux = figure_text(statistics->side_fluxes[side], uncertainty);
        if (side < SIDES_IN_TEXT)
            draft_line(draft, side == 0 ? "flux in" : "", "%s%s through %s", flux.digits,
                       flux.margin, excerpt(domain->side_names[side]).text);
        else if (side == SIDES_IN_TEXT)
            draft_line(draft, "", "and through %s, which --json shows",
                       count_text(domain->side_count - side, "more side").text);
    }
    draft_set(draft, "boundary_flux", fluxes);
    draft_set(draft, "uncertainty.boundary_flux", uncertainties);
}

static void add_balance(Draft *draft, const Statistics *statistics)
{
    draft_set(draft, "balance.source", number_field(statistics->source));
    draft_set(draft, "balance.imbalance", number_field(statistics->imbalance));
    if (statistics->side_fluxes && isfinite(statistics->source) && isfinite(statistics->imbalance))
        draft_line(draft, "balance", "source %.6g, imbalance %.2g", statistics->source,
                   statistics->imbalance);
}

static void add_costs(Draft *draft, const Statistics *statistics, double total_seconds)
{
    draft_set(draft, "seconds.total", number_field(total_seconds));
    draft_set(draft, "seconds.solve", number_field(statistics->account.solve_seconds));
    draft_set(draft, "seconds.factor", number_field(statistics->account.factor_seconds));
    draft_set(draft, "seconds.coarse", number_field(statistics->account.coarse_seconds));
    draft_set(draft, "seconds.iterate", number_field(statistics->account.iterate_seconds));
    draft_set(draft, "seconds.estimate", number_field(statistics->account.estimate_seconds));
    draft_set(draft, "seconds.results", number_field(statistics->account.results_seconds));
    draft_set(draft, "peak_memory_bytes", json_integer(statistics->account.peak_memory_bytes));
    draft_line(
        draft, "seconds", "%.3f to solve (factor %.3f, coarse %.3f, iterate %.3f), %.3f in all",
        statistics->account.solve_seconds, statistics->account.factor_seconds,
        statistics->account.coarse_seconds, statistics->account.iterate_seconds, total_seconds);
    draft_line(draft, "memory", "%s at the peak",
               bytes_text((double)statistics->account.peak_memory_bytes).text);
}

static void add_coarse_work(Draft *draft, const Statistics *statistics, int ranks)
{
    draft_set(draft, "work.coarse_flops_per_rank",
              numbers_field(draft, statistics->coarse_flops_per_rank, ranks));
    draft_set(draft, "work.coarse_bytes_per_rank",
              numbers_field(draft, statistics->coarse_bytes_per_rank, ranks));
    const CoarseShare *share = &statistics->solve.coarse;
    draft_set(draft, "work.coarse_subtree.flops", number_field(share->subtree_flops));
    draft_set(draft, "work.coarse_subtree.bytes", number_field(share->subtree_bytes));
    json_t *fronts = json_array();
    for (const FrontSize *front = share->fronts; front < share->fronts + share->front_count;
         front++)
        draft_append(draft, fronts,
                     json_pack("{si si si si sf}", "ranks", front->ranks, "members", front->members,
                               "pivots", front->pivots, "rows", front->rows, "busiest_bytes",
                               front->busiest_entries * sizeof(double)));
    draft_set(draft, "work.shared_fronts", fronts);
}

static void add_tasks(Draft *draft, const Statistics *statistics, int ranks)
{
    draft_set(draft, "tasks.cpu", json_integer(statistics->account.cpu_tasks));
    draft_set(draft, "tasks.opencl", json_integer(statistics->account.opencl_tasks));
    draft_print(
        draft, "; %s",
        count_text(statistics->account.cpu_tasks + statistics->account.opencl_tasks, "task").text);
    json_t *per_rank = json_array();
    for (int rank = 0; rank < ranks; rank++)
        draft_append(draft, per_rank, json_integer(statistics->subdomains_per_rank[rank]));
    draft_set(draft, "subdomains_per_rank", per_rank);
    draft_set(draft, "work.flops", number_field(statistics->account.flops));
    draft_set(draft, "work.device_flops", number_field(statistics->account.device_flops));
    draft_set(draft, "work.qr_flops", number_field(statistics->account.qr_flops));
    add_coarse_work(draft, statistics, ranks);
    draft_set(draft, "work.iteration_bytes",
              number_field(statistics->sizes.counts.iteration_bytes));
    draft_set(draft, "per_iteration.tasks", number_field(statistics->solve.iteration_tasks));
    draft_set(draft, "per_iteration.messages", number_field(statistics->solve.iteration_messages));
    draft_set(draft, "per_iteration.submission_seconds",
              number_field(statistics->solve.iteration_submission_seconds));
}

ddelm_report *report_of_solve(const Problem *problem, const Statistics *statistics,
                              const RuntimeInfo *runtime, double total_seconds, Error *error)
{
    Draft draft;
    draft_start(&draft);
    draft_title(&draft, problem);
    add_convergence(&draft, statistics);
    add_errors(&draft, statistics);
    add_probes(&draft,
               &(Samples){{problem->domain.dimension, problem->probe_count, problem->probes},
                          statistics->probe_values,
                          statistics->probe_gradients},
               &statistics->uncertainty);
    add_extremes(&draft, statistics, problem->domain.dimension);
    add_integral(&draft, statistics);
    add_fluxes(&draft, &problem->domain, statistics);
    add_balance(&draft, statistics);
    draft_sizes(&draft, problem, &statistics->sizes);
    add_costs(&draft, statistics, total_seconds);
    draft_workers(&draft, runtime);
    add_tasks(&draft, statistics, runtime->ranks);
    draft_warnings(&draft, &runtime->warnings);
    draft_warnings(&draft, &statistics->warnings);
    return draft_finish(&draft, error);
}
