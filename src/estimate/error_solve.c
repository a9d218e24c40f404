#include "estimate/error_solve.h"

#include <math.h>

#include <stdlib.h>

enum { SPARE_ITERATIONS = 20 };

/* An estimate needs one digit, but in the modes that CG finds last. Near a resonance, the solve's
 * own iteration may not have met them. */
static Stopping stopping_for(const Factored *factored, const SolveReport *first)
{
    const double digit = 0.05, tightest = 1e-10;
    Stopping stopping = factored->stopping;
    stopping.max_iterations = 2 * first->iterations + SPARE_ITERATIONS;
    stopping.accepted_residual = stopping.accepted_error = 0;
    double condition = isfinite(first->condition) ? first->condition : 1;
    stopping.tolerance = factored->is_coercive || factored->system->space->is_direct
                             ? fmax(fmin(digit / condition, 1e-2), tightest)
                             : tightest;
    return stopping;
}

static double relative(double norm, const Estimate *estimate)
{
    return norm == 0 ? 0 : norm / estimate->scale;
}

static void set_pollution(Estimate *estimate, const Operators *operators, const Measures *total,
                          int cell_count)
{
    const double *integrals = total->integrals;
    CellMeasures *cells = measures_of_cells(operators, total);
    double mean =
        operators->has_null_space ? integrals[INTEGRAL_OF_SOLUTION] / estimate->measure : 0;
    for (int cell = 0; cell < cell_count; cell++) {
        cells[cell].lowest -= mean;
        cells[cell].highest -= mean;
    }
    double norm = relative(
        sqrt(fmax(integrals[SQUARE_SOLUTION] - mean * mean * estimate->measure, 0)), estimate);
    double spread =
        fmin(norm, relative(integrals[INTEGRAL_OF_MAGNITUDE] / sqrt(estimate->measure), estimate));
    /* Cells that cannot feel a side, as across a layer that they do not resolve, fail the error's
     * solve too. But a side that is off on average leaves that error within, and so do jumps along
     * a flow. */
    double least = estimate->side_offset + estimate->drift;
    estimate->pollution =
        (Pollution){.norm = fmax(norm, least),
                    .spread = fmax(spread, least),
                    .growth = 1,
                    .integral = integrals[INTEGRAL_OF_SOLUTION] - mean * estimate->measure,
                    .side_fluxes = total->side_fluxes,
                    .flux_sizes = measures_of_flux_sizes(operators, total),
                    .cells = cells};
    estimate->error = hypot(estimate->error, estimate->pollution.norm);
}

bool estimate_pollution(Executor *executor, const Factored *factored, const Data *data,
                        Answer *answer, Error *error)
{
    Estimate *estimate = &answer->estimate;
    if (!estimate->cells)
        return true;
    Arena arena = {0};
    Data nothing;
    SolveReport report = {0};
    executor->is_estimating = true;
    Stopping stopping = stopping_for(factored, &answer->report);
    Field *field = field_create(factored->system->space);
    Load load = {&nothing, .residual = &factored->estimator->moments};
    if (factored->system->space->plan.fit == FIT_ENERGY) {
        load = (Load){&nothing, .source = answer->field, .errors = estimate->cells};
        /* Its first solve has more than the one digit. */
        stopping.tolerance = INFINITY;
    }
    bool sound =
        executor_agree(executor,
                       field && data_with_source(&nothing, data, FORMULA_ZERO, &arena, error),
                       error) &&
        system_solve(executor, factored->system, load, stopping, field, &report, error);
    const Measures *total = sound ? sampling_measure(executor, &factored->estimator->coarse,
                                                     &nothing, field, &estimate->arena, error)
                                  : NULL;
    if (total)
        set_pollution(estimate, factored->system->operators, total,
                      decomposition_cells(field->space->decomposition));
    executor->is_estimating = false;
    /* An iteration that was cut short leaves an error that its continuation is as slow to find. */
    if (!answer->report.converged && !report.converged)
        estimate->iteration_error =
            fmin(answer->report.residual * sqrt(fmax(answer->report.condition, 1)), 1);
    estimate->error = hypot(estimate->error, estimate->iteration_error);
    free(report.history);
    field_destroy(field);
    arena_free(&arena);
    return total != NULL;
}
