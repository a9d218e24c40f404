#include "field/distance.h"

#include <math.h>

#include "base/random.h"
#include "field/query.h"

enum { FEWEST_SAMPLES = 512, MOST_SAMPLES = 8192 };

/* Every cell of `a` is sampled if they are few, since the error may lie in any. */
bool fields_distance(Executor *executor, const Field *a, const Field *b, double *distance,
                     Error *error)
{
    const Decomposition *cells = a->space->decomposition;
    int count = decomposition_cells(cells), dimension = decomposition_dimension(cells);
    int samples = min_int(ceil_div(FEWEST_SAMPLES, count) * count, MOST_SAMPLES);
    Arena arena = {0};
    double *points = ARENA_DOUBLES(&arena, area(samples, dimension + 3));
    if (!executor_agree(executor, points, error)) {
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
    bool sound = field_evaluate(executor, a, (size_t)samples, points, NULL, own, NULL, error) &&
                 field_evaluate(executor, b, (size_t)samples, points, NULL, other, NULL, error);
    for (int i = 0; sound && i < samples; i++)
        square += weights[i] * (own[i] - other[i]) * (own[i] - other[i]);
    *distance = sqrt(square);
    arena_free(&arena);
    return sound;
}
