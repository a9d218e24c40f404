#include "linear/iterate.h"

#include <math.h>
#include <stdio.h>

#include "problem/data_faults.h"

/* Further solves from the true residual remove the rounding of the coarse problem, as long as each
 * gains enough. */
static const double FURTHER_TOLERANCE = 1e-3, LEAST_FURTHER_GAIN = 10;
/* How far the true residual may lie above the tolerance that CG's own has met: before it calls for
 * a further solve, and in the end. */
static const double FURTHER_SLACK = 2, TRUE_RESIDUAL_SLACK = 10;
/* A residual below this share of its terms is their rounding. */
static const double ROUNDING_LEVEL = 1e-13;
/* A direct solve is refined while each correction is this much smaller than the last. Where that
 * ends below the second figure, rounding is to blame. */
static const double LEAST_REFINEMENT_GAIN = 2, ROUNDED_CORRECTION = 1e-7;

static double residual_norm(const Cg *cg)
{
    return sqrt(cg->state.residual_square);
}

static bool check_range(Cg *cg, const Problem *problem)
{
    Error error = {0};
    double sum =
        cg->iface->space->is_direct ? cg->state.sums.coarse.load_sum : cg->state.sums.residual_sum;
    if (!problem || check_magnitude(problem, sum, &error))
        return true;
    graph_fail(cg->executor->graph, &error);
    return false;
}

/* The size of the terms that the residual is the difference of. When the coarse space or a symmetry
 * all but solves the problem, the first residual is already near their rounding, and no true
 * residual can be far below it. */
static double residual_terms(const Cg *cg, double operator_norm)
{
    return operator_norm * sqrt(cg->state.sums.unknowns_square) +
           sqrt(operator_norm * cg->state.sums.loads_square);
}

typedef struct {
    char text[48];
} Demand;

static Demand demand(const Cg *cg)
{
    Demand clause = {""};
    if (!cg->stopping.is_default)
        snprintf(clause.text, sizeof clause.text, ", and %.2g was asked for",
                 cg->stopping.tolerance);
    return clause;
}

static const char *rounding_remedy(const Cg *cg)
{
    return cg->stopping.is_default ? "rounding allows no better, so give a larger --accuracy"
                                   : "rounding allows no better, so give a larger --tolerance";
}

static void explain(Error *shortfall, CgEnd end, const Cg *cg, double residual)
{
    const char *remedy = cg->iface->space->plan.method != METHOD_NN ? "use --method nn"
                         : cg->iface->space->plan.scheme == SCHEME_PAPER
                             ? "use --scheme balanced"
                             : "if the problem has a unique solution, try --method direct";
    if (end == END_OUT_OF_TIME)
        error_set(shortfall, DDELM_NOT_CONVERGED,
                  "--max-seconds ran out in the first solve, at iteration %d: the residual is "
                  "%.2g%s; allow more time, or give a coarser mesh",
                  cg->iterations, residual, demand(cg).text);
    else if (end == END_LIMIT)
        error_set(shortfall, DDELM_NOT_CONVERGED,
                  "CG had not converged at iteration %d: the residual is %.2g%s; raise "
                  "--max-iterations, or %s",
                  cg->iterations, residual, demand(cg).text, remedy);
    else
        error_set(shortfall, DDELM_NOT_CONVERGED,
                  "CG stalled after %d iterations: the residual is %.2g%s; %s", cg->iterations,
                  residual, demand(cg).text,
                  end == END_CONVERGED || residual < 1e-11 ? rounding_remedy(cg) : remedy);
}

static bool iterate_dry(Cg *cg, SolveReport *report)
{
    cg->stopping.max_iterations = cg->stopping.dry_run_iterations;
    if (!cg->iface->space->is_direct)
        cg_run(cg, 0);
    report->residual = report->condition = NAN;
    error_set(&report->shortfall, DDELM_NOT_CONVERGED,
              "nothing was computed: with STARPU_MPI_FAKE_SIZE or STARPU_DISABLE_KERNELS, only the "
              "submission of tasks is measured");
    return true;
}

/* Ends with the true residual in the state. */
static CgEnd run_and_restart(Cg *cg, double target)
{
    CgEnd end = cg_run(cg, target);
    return end != END_FAILED && cg_restart(cg) ? end : END_FAILED;
}

static bool iterate_to_tolerance(Cg *cg, SolveReport *report)
{
    double target = cg->stopping.tolerance * cg->initial, before = INFINITY;
    CgEnd end = run_and_restart(cg, target);
    Spectrum spectrum = spectrum_estimate(cg->steps, min_int(cg->iterations, cg->capacity));
    while (end == END_CONVERGED && cg->iface->space->plan.scheme == SCHEME_BALANCED &&
           residual_norm(cg) > FURTHER_SLACK * target &&
           residual_norm(cg) < before / LEAST_FURTHER_GAIN) {
        before = residual_norm(cg);
        end = run_and_restart(cg, FURTHER_TOLERANCE * before);
    }
    if (end == END_FAILED)
        return false;
    double rounding =
        fmin(cg->stopping.tolerance, ROUNDING_LEVEL) * residual_terms(cg, spectrum.largest);
    report->is_out_of_time = end == END_OUT_OF_TIME;
    report->condition = spectrum.largest / spectrum.smallest;
    report->converged =
        end == END_CONVERGED &&
        (residual_norm(cg) <= TRUE_RESIDUAL_SLACK * target || residual_norm(cg) <= rounding);
    report->residual = report->converged ? cg->residual : residual_norm(cg) / cg->initial;
    if (!report->converged && end != END_LIMIT && end != END_OUT_OF_TIME)
        report->converged = report->residual <= cg->stopping.accepted_residual;
    report->converged |= report->residual * sqrt(report->condition) <= cg->stopping.accepted_error;
    if (!report->converged)
        explain(&report->shortfall, end, cg, report->residual);
    return true;
}

/* The normal equations lose twice the digits that the problem does. Corrections from the true
 * residual win them back. */
static bool refine_directly(Cg *cg, SolveReport *report)
{
    const double *correction = &cg->residual;
    double before = INFINITY;
    while (*correction > cg->stopping.tolerance && *correction < before / LEAST_REFINEMENT_GAIN &&
           cg->iterations < cg->stopping.max_iterations) {
        before = *correction;
        if (!cg_restart(cg))
            return false;
    }
    report->condition = NAN;
    report->residual = *correction;
    report->converged = *correction <= TRUE_RESIDUAL_SLACK * cg->stopping.tolerance ||
                        *correction <= cg->stopping.accepted_residual;
    if (!report->converged)
        error_set(&report->shortfall, DDELM_NOT_CONVERGED,
                  "the direct solve's correction is still %.2g after %d steps of refinement%s; %s",
                  *correction, cg->iterations, demand(cg).text,
                  cg->iterations == cg->stopping.max_iterations ? "raise --max-iterations"
                  : *correction < ROUNDED_CORRECTION            ? rounding_remedy(cg)
                                                     : "the problem may have no unique solution");
    return true;
}

/* The shift hides from every residual just those parts of the solution that are in doubt. */
static void distrust_shifted(SolveReport *report)
{
    report->converged = false;
    report->shortfall = (Error){0};
    error_set(&report->shortfall, DDELM_NOT_CONVERGED,
              "the interface problem is singular to working precision, so the result is "
              "unreliable: the problem may have no unique solution; otherwise use fewer "
              "subdomains, with more neurons each");
}

bool iterate(Cg *cg, const Problem *problem, SolveReport *report)
{
    if (!cg_restart(cg) || !check_range(cg, problem) ||
        !(cg->iface->team->is_dry_run   ? iterate_dry
          : cg->iface->space->is_direct ? refine_directly
                                        : iterate_to_tolerance)(cg, report))
        return false;
    if (cg->state.sums.coarse.shift > 0)
        distrust_shifted(report);
    report->iterations = cg->iterations;
    report->history = cg->history;
    cg->history = NULL;
    double submitted = max_int(cg->submitted, 1);
    report->iteration_tasks = (double)cg->tasks / submitted;
    report->iteration_messages = (double)cg->messages / submitted;
    report->iteration_submission_seconds = cg->submission_seconds / submitted;
    return true;
}
