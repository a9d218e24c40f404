#include "estimate/estimator.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "codelets/energy_gauge.h"
#include "codelets/solution_tasks.h"
#include "layout/moments.h"
#include "linear/messages.h"
#include "problem/data_faults.h"

/* Solids have fewer points along an axis, and there the same error leaves twice the misfit. */
static const double SOLID_MISFIT_WEIGHT = 0.25;

int fresh_points(const Layout *layout)
{
    return (layout->plan->points + (layout->dimension == 2 ? 5 : 3)) / 2 * 2;
}

double variation_or_norm(double variation, double norm)
{
    return variation > 16 * DBL_EPSILON * norm ? variation : norm;
}

static bool create_moments(Estimator *estimator, const Space *space)
{
    Pool *pool = &estimator->pool;
    if (space->plan.fit == FIT_ENERGY) {
        estimator->fresh.gauge->finds_errors = true;
        return true;
    }
    const Collocation *collocation = &estimator->moment_rows;
    estimator->moment_rows = collocation_of_moments(estimator->coarse.measurement.collocation);
    if (!exchange_create(&estimator->moment_exchange, &space->layout, collocation, FINE_VALUES,
                         estimator->coarse.parts, space->slice_count, &pool->arena))
        return false;
    Buffer **data = POOL_NEW(pool, Buffer *, space->slice_count);
    for (int s = 0; data && s < space->slice_count; s++)
        data[s] = buffer_create(pool, residual_data_length(collocation, &space->slices[s]));
    shared_vector_create(&estimator->value_moments, &estimator->moment_exchange, pool);
    shared_vector_create(&estimator->flux_moments, &estimator->moment_exchange, pool);
    estimator->moments =
        (ResidualMoments){collocation, data, &estimator->value_moments, &estimator->flux_moments};
    estimator->fresh.measurement.moments = &estimator->moments;
    return !pool->out_of_memory;
}

Estimator *estimator_create(const Space *space, const Operators *operators)
{
    Estimator *estimator = calloc(1, sizeof *estimator);
    int points = fresh_points(&space->layout);
    if (estimator &&
        sampling_create(&estimator->fresh, space, operators, points, &estimator->pool) &&
        sampling_create(&estimator->coarse, space, operators, MOMENTS_PER_AXIS, &estimator->pool) &&
        create_moments(estimator, space) &&
        (!operators->has_null_space || sampling_create(&estimator->finer, space, operators,
                                                       (points * 3 / 4) * 2, &estimator->pool)))
        return estimator;
    estimator_destroy(estimator);
    return NULL;
}

void estimator_destroy(Estimator *estimator)
{
    if (estimator)
        pool_free(&estimator->pool);
    free(estimator);
}

static bool remove_mean(Executor *executor, const Sampling *sampling, const Data *data,
                        Field *field, Estimate *estimate, Error *error)
{
    const Measures *total =
        sampling_measure(executor, sampling, data, field, &estimate->arena, error);
    if (!total)
        return false;
    double mean = total->integrals[INTEGRAL_OF_SOLUTION] / total->integrals[INTEGRAL_OF_ONE];
    FOR_EACH_SLICE (slice, field->space)
        insert_shift(executor->graph, slice, field->coefficients[slice->index], -mean);
    estimate->incompatibility = total->integrals[INTEGRAL_OF_INCOMPATIBILITY];
    estimate->loads = total->integrals[INTEGRAL_OF_LOADS];
    return executor_finish(executor, error);
}

static void set_sizes(Estimate *estimate, const Field *field, const double *integrals)
{
    double measure = integrals[INTEGRAL_OF_ONE], square = integrals[SQUARE_SOLUTION];
    double own_mean = integrals[INTEGRAL_OF_SOLUTION] / measure;
    /* The difference of squares is blind below their rounding. */
    double variation = sqrt(fmax(square - own_mean * own_mean * measure, DBL_EPSILON * square));
    estimate->fit = field->space->plan.fit;
    estimate->measure = measure;
    estimate->level = field->level;
    estimate->mean = field->level + own_mean;
    estimate->integral = integrals[INTEGRAL_OF_SOLUTION] + field->level * measure;
    estimate->norm = hypot(variation, estimate->mean * sqrt(measure));
    estimate->is_constant = variation_or_norm(variation, estimate->norm) != variation;
    estimate->variation = variation_or_norm(variation, estimate->norm);
    estimate->scale =
        field->space->plan.scheme == SCHEME_PAPER ? estimate->norm : estimate->variation;
    double offset = integrals[INTEGRAL_OF_SIDE_OFFSET] / integrals[INTEGRAL_OF_SIDE_MEASURE];
    estimate->side_offset = offset == 0 ? 0 : offset * sqrt(measure) / estimate->scale;
    double drift =
        integrals[INTEGRAL_OF_DRIFT] / pow(measure, 1 - 1.0 / field->space->layout.dimension);
    estimate->drift = drift == 0 ? 0 : drift * sqrt(measure) / estimate->scale;
    estimate->rounding =
        field->level == 0 ? 0 : DBL_EPSILON * fabs(field->level) * sqrt(measure) / estimate->scale;
}

static void set_balance(Estimate *estimate, const Operators *operators, const Measures *total)
{
    const double *integrals = total->integrals;
    estimate->side_fluxes = total->side_fluxes;
    estimate->flux_sizes = measures_of_flux_sizes(operators, total);
    estimate->source =
        integrals[INTEGRAL_OF_SOURCE] + estimate->level * integrals[INTEGRAL_OF_REACTION_RATE];
    estimate->imbalance = integrals[INTEGRAL_OF_IMBALANCE];
    estimate->turnover = integrals[INTEGRAL_OF_TURNOVER];
    for (int side = 0; side < operators->problem->side_count; side++)
        estimate->turnover += estimate->flux_sizes[side];
    /* Other equations have fluxes that are no terms of this balance, or terms that are not in it.
     */
    if (!equation_has_divergence_form(operators->problem->equation))
        estimate->turnover = 0;
    estimate->incompatibility_error =
        fabs(integrals[INTEGRAL_OF_INCOMPATIBILITY] - estimate->incompatibility);
    estimate->balances = measures_of_bodies(operators, total);
}

/* Returns the largest magnitude of u. */
static double set_misfits(Estimate *estimate, CellMeasures *cells, const Space *space)
{
    const Decomposition *decomposition = space->decomposition;
    bool is_weighted = space->layout.dimension == 3 && space->plan.fit != FIT_ENERGY;
    double misfit = 0, largest = 0;
    for (CellMeasures *cell = cells; cell < cells + decomposition_cells(decomposition); cell++) {
        cell->misfit *= is_weighted ? SOLID_MISFIT_WEIGHT : 1;
        cell->lowest += estimate->level;
        cell->highest += estimate->level;
        misfit += cell->misfit;
        largest = fmax(largest, fmax(cell->highest, -cell->lowest));
    }
    estimate->cells = cells;
    estimate->misfit = misfit == 0 ? 0 : sqrt(misfit) / estimate->scale;
    estimate->error = hypot(estimate->misfit, estimate->rounding);
    return largest;
}

bool estimate_error(Executor *executor, Estimator *estimator, const Data *data, Field *field,
                    Estimate *estimate, Error *error)
{
    const Operators *operators = estimator->fresh.measurement.operators;
    executor_turn_to(executor, ACTIVITY_ESTIMATE);
    arena_free(&estimate->arena);
    *estimate = (Estimate){.error = NAN, .integral = NAN, .source = NAN, .imbalance = NAN};
    if (executor->team->is_dry_run)
        return true;
    if (operators->has_null_space &&
        !remove_mean(executor, &estimator->finer, data, field, estimate, error))
        return false;
    const Measures *total =
        sampling_measure(executor, &estimator->fresh, data, field, &estimate->arena, error);
    if (!total)
        return false;
    set_sizes(estimate, field, total->integrals);
    set_balance(estimate, operators, total);
    return check_magnitude(data->problem,
                           set_misfits(estimate, measures_of_cells(operators, total), field->space),
                           error);
}
