#include "solver/iterate.h"

#include <math.h>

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
enum { DRY_RUN_ITERATIONS = 50 };

static double residual_norm(const Cg *cg)
{
    return sqrt(cg->state.residual_square);
}

static bool check_range(Cg *cg)
{
    Error error = {0};
    double sum = cg->iface->is_direct ? cg->state.coarse.load_sum : cg->state.sums.residual_sum;
    if (check_magnitude(cg->iface->model->layout.operators->problem, sum, &error))
        return true;
    graph_fail(cg->iface->graph, &error);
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

static void explain(Error *shortfall, CgEnd end, const Cg *cg, const Options *options,
                    double residual)
{
    const char *remedy = options->method != METHOD_NN ? "use --method nn"
                         : options->scheme == SCHEME_PAPER
                             ? "use --scheme balanced"
                             : "if the problem has a unique solution, try --method direct";
    if (end == END_OUT_OF_TIME)
        error_set(
            shortfall, DDELM_NOT_CONVERGED,
            "--max-seconds ran out in the first solve, at iteration %d: the residual is %.2g, and "
            "%.2g was asked for; allow more time, or give a coarser mesh",
            cg->iterations, residual, options->tolerance);
    else if (end == END_LIMIT)
        error_set(shortfall, DDELM_NOT_CONVERGED,
                  "CG had not converged at iteration %d: the residual is %.2g, and %.2g was asked "
                  "for; raise --max-iterations, or %s",
                  cg->iterations, residual, options->tolerance, remedy);
    else
        error_set(
            shortfall, DDELM_NOT_CONVERGED,
            "CG stalled after %d iterations: the residual is %.2g, and %.2g was asked for; %s",
            cg->iterations, residual, options->tolerance,
            end == END_CONVERGED || residual < 1e-11
                ? "rounding allows no better, so give a larger --tolerance"
                : remedy);
}

static bool iterate_dry(Cg *cg, const Options *options, Statistics *statistics)
{
    if (!cg->iface->is_direct)
        cg_run(cg, 0,
               options->given[OPTION_MAX_ITERATIONS] ? options->max_iterations
                                                     : DRY_RUN_ITERATIONS);
    statistics->residual = statistics->condition = NAN;
    error_set(&statistics->shortfall, DDELM_NOT_CONVERGED,
              "nothing was computed: with STARPU_MPI_FAKE_SIZE or STARPU_DISABLE_KERNELS, only the "
              "submission of tasks is measured");
    return true;
}

/* Ends with the true residual in the state. */
static CgEnd run_and_restart(Cg *cg, double target, const Options *options)
{
    CgEnd end = cg_run(cg, target, options->max_iterations);
    return end != END_FAILED && cg_restart(cg) ? end : END_FAILED;
}

static bool iterate_to_tolerance(Cg *cg, const Options *options, Statistics *statistics)
{
    double target = options->tolerance * cg->initial, before = INFINITY;
    CgEnd end = run_and_restart(cg, target, options);
    Spectrum spectrum = spectrum_estimate(cg->steps, min_int(cg->iterations, cg->capacity));
    while (end == END_CONVERGED && options->scheme == SCHEME_BALANCED &&
           residual_norm(cg) > FURTHER_SLACK * target &&
           residual_norm(cg) < before / LEAST_FURTHER_GAIN) {
        before = residual_norm(cg);
        end = run_and_restart(cg, FURTHER_TOLERANCE * before, options);
    }
    if (end == END_FAILED)
        return false;
    double rounding =
        fmin(options->tolerance, ROUNDING_LEVEL) * residual_terms(cg, spectrum.largest);
    statistics->condition = spectrum.largest / spectrum.smallest;
    statistics->converged =
        end == END_CONVERGED &&
        (residual_norm(cg) <= TRUE_RESIDUAL_SLACK * target || residual_norm(cg) <= rounding);
    statistics->residual =
        statistics->converged ? cg->driver->residual : residual_norm(cg) / cg->initial;
    if (!statistics->converged)
        explain(&statistics->shortfall, end, cg, options, statistics->residual);
    return true;
}

/* The normal equations lose twice the digits that the problem does. Corrections from the true
 * residual win them back. */
static bool refine_directly(Cg *cg, const Options *options, Statistics *statistics)
{
    const double *correction = &cg->driver->residual;
    double before = INFINITY;
    while (*correction > options->tolerance && *correction < before / LEAST_REFINEMENT_GAIN &&
           cg->iterations < options->max_iterations) {
        before = *correction;
        if (!cg_restart(cg))
            return false;
    }
    statistics->condition = NAN;
    statistics->residual = *correction;
    /* A correction is one of the solution itself, so the accuracy can judge it. */
    statistics->converged = *correction <= TRUE_RESIDUAL_SLACK * options->tolerance ||
                            (!options->given[OPTION_TOLERANCE] &&
                             *correction <= fmin(options->accuracy / 100, ROUNDED_CORRECTION));
    if (!statistics->converged)
        error_set(&statistics->shortfall, DDELM_NOT_CONVERGED,
                  "the direct solve's correction is still %.2g after %d steps of refinement, and "
                  "%.2g was asked for; %s",
                  *correction, cg->iterations, options->tolerance,
                  cg->iterations == options->max_iterations ? "raise --max-iterations"
                  : *correction < ROUNDED_CORRECTION
                      ? "rounding allows no better, so give a larger --tolerance"
                      : "the problem may have no unique solution");
    return true;
}

/* The shift hides from every residual just those parts of the solution that are in doubt. */
static void distrust_shifted(Statistics *statistics)
{
    statistics->converged = false;
    statistics->shortfall = (Error){0};
    error_set(
        &statistics->shortfall, DDELM_NOT_CONVERGED,
        "the interface problem is singular to working precision, so the result is unreliable: the "
        "problem may have no unique solution; otherwise use fewer subdomains, with more neurons "
        "each");
}

bool iterate(Cg *cg, Statistics *statistics)
{
    const Options *options = cg->iface->model->layout.options;
    if (!cg_restart(cg) || !check_range(cg) ||
        !(cg->iface->team->is_dry_run ? iterate_dry
          : cg->iface->is_direct      ? refine_directly
                                      : iterate_to_tolerance)(cg, options, statistics))
        return false;
    if (cg->state.coarse.shift > 0)
        distrust_shifted(statistics);
    statistics->iterations = cg->iterations;
    statistics->history = cg->history;
    double submitted = max_int(cg->submitted, 1);
    statistics->iteration_tasks = (double)cg->tasks / submitted;
    statistics->iteration_messages = (double)cg->messages / submitted;
    statistics->iteration_submission_seconds = cg->submission_seconds / submitted;
    return true;
}
