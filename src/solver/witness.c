#include "solver/witness.h"

#include <math.h>

#include "base/random.h"
#include "solver/query.h"

enum { FEWEST_SAMPLES = 512, MOST_SAMPLES = 8192 };

Sizes witness_sizes(const Sizes *sizes)
{
    Sizes other = *sizes;
    other.options.points++;
    other.options.seed++;
    return other;
}

/* Every cell of `a` is sampled if they are few, since the error may lie in any. */
bool attempts_distance(Driver *driver, const Attempt *a, const Attempt *b, double *distance,
                       Error *error)
{
    const Decomposition *cells = a->model.sizes.decomposition;
    int count = decomposition_cells(cells), dimension = decomposition_dimension(cells);
    int samples = min_int(ceil_div(FEWEST_SAMPLES, count) * count, MOST_SAMPLES);
    Arena arena = {0};
    double *points = ARENA_DOUBLES(&arena, area(samples, dimension + 3));
    bool sound = points || RAISE_NO_MEMORY(error);
    if (!ranks_agree(driver->ranks, error) || !sound) {
        arena_free(&arena);
        return false;
    }
    double *weights = points + area(samples, dimension), *own = weights + samples;
    double *other = own + samples, square = 0;
    Random random = random_start(0, 0);
    for (int i = 0; i < samples; i++) {
        int cell = (int)((int64_t)i * count / samples);
        double unit[MAX_DIMENSION];
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            unit[axis] = random_uniform(&random, 0, 1);
        cell_point(cells, cell, unit, points + area(i, dimension));
        weights[i] = cell_frame(cells, cell).measure * count / samples;
    }
    sound = model_evaluate(driver, &a->model, (size_t)samples, points, NULL, own, NULL, error) &&
            model_evaluate(driver, &b->model, (size_t)samples, points, NULL, other, NULL, error);
    for (int i = 0; sound && i < samples; i++)
        square += weights[i] * (own[i] - other[i]) * (own[i] - other[i]);
    *distance = square == 0 ? 0 : sqrt(square) / a->findings.norm;
    arena_free(&arena);
    return sound;
}

bool witness_magnification(Driver *driver, const Attempt *attempt, const Attempt *witness,
                           double pollution, double *magnification, Error *error)
{
    double distance, misfit = attempt->findings.misfit;
    if (!attempts_distance(driver, attempt, witness, &distance, error))
        return false;
    /* The witness's part of the distance goes by its misfit. */
    double magnified = (distance - pollution) * fmin(1, misfit / witness->findings.misfit);
    if (misfit > 0)
        *magnification = fmax(*magnification, magnified / misfit);
    return true;
}
