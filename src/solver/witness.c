#include "solver/witness.h"

#include <math.h>

#include "base/random.h"
#include "solver/query.h"

enum { SAMPLES = 512 };

Sizes witness_sizes(const Sizes *sizes)
{
    Sizes poorer = *sizes;
    poorer.options.neurons = sizes->options.neurons * 7 / 10;
    poorer.options.points = sizes->options.points * 6 / 7;
    poorer.options.weight_range *= 0.75;
    poorer.options.seed++;
    return poorer;
}

static bool relative_distance(Driver *driver, const Model *a, const Model *b, double *distance,
                              Error *error)
{
    const Domain *domain = &a->layout.operators->problem->domain;
    double points[SAMPLES * MAX_DIMENSION], first[SAMPLES], second[SAMPLES];
    Random random = random_start(0, 0);
    for (int i = 0; i < SAMPLES * domain->dimension; i++) {
        int axis = i % domain->dimension;
        points[i] = random_uniform(&random, domain->lower[axis], domain->upper[axis]);
    }
    if (!model_evaluate(driver, a, SAMPLES, points, first, NULL, error) ||
        !model_evaluate(driver, b, SAMPLES, points, second, NULL, error))
        return false;
    double difference = 0, size = 0;
    for (int i = 0; i < SAMPLES; i++) {
        difference = hypot(difference, first[i] - second[i]);
        size = hypot(size, first[i]);
    }
    *distance = difference == 0 ? 0 : difference / size;
    return true;
}

bool witness_correct(Driver *driver, Attempt *attempt, const Attempt *witness, Error *error)
{
    Statistics *statistics = &attempt->statistics;
    double distance;
    if (!relative_distance(driver, &attempt->model, &witness->model, &distance, error))
        return false;
    double magnified = distance * fmin(1, statistics->estimate / witness->statistics.estimate);
    /* CG's own error does not fall with the misfit. It is part of the distance, and has been at
     * most a hundredth of its classical bound. */
    double iteration = fmin(distance, statistics->residual * fmax(statistics->condition, 1) / 100);
    statistics->estimate = fmax(statistics->estimate, fmax(magnified, iteration));
    return true;
}
