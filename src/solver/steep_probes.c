#include "solver/steep_probes.h"

#include <math.h>

#include "field/query.h"
#include "layout/singularities.h"

/* Of the way from a vertex to its cell's centre. */
static const double STEP = 1e-5;
/* A smooth gradient changes within that by far less than this of its cell's slope. */
static const double SMOOTH_CHANGE = 1e-3;

/* At the vertex itself, the gradient is without the singular features. Beside it, it has them. */
static bool weigh_vertex(Executor *executor, const MeasuredField *subject, int cell,
                         const double *vertex, const double *gradient, double *uncertainty,
                         Error *error)
{
    const Space *space = subject->field->space;
    Frame frame = cell_frame(space->decomposition, cell);
    double beside[2], value, slope[2];
    for (int x = 0; x < 2; x++)
        beside[x] = vertex[x] + STEP * (frame.centre[x] - vertex[x]);
    if (!field_evaluate(executor, subject->field, 1, beside, &cell, &value, slope, error))
        return false;
    double change = hypot(slope[0] - gradient[0], slope[1] - gradient[1]);
    double noise = 3 * *uncertainty *
                   cell_singular_steepness(space->decomposition, cell, beside, space->plan.points);
    double range = subject->cells[cell].highest - subject->cells[cell].lowest;
    if (!(change <= noise + SMOOTH_CHANGE * range / frame.width))
        *uncertainty = INFINITY;
    return true;
}

/* What a cell misses of a singular solution lies nearer to the origin than its points, and is there
 * about as many times its mean as it has points along an axis. */
static double concentration(const Space *space, const double *point)
{
    int cell = decomposition_locate(space->decomposition, point), points = space->plan.points;
    return fmax(fmin(1 / cell_singular_distance(space->decomposition, cell, point), points), 1);
}

bool mark_steep_probes(Executor *executor, const MeasuredField *subject, Statistics *statistics,
                       Error *error)
{
    const Problem *problem = subject->data->problem;
    const Space *space = subject->field->space;
    double *uncertainties = statistics->uncertainty.probe_gradients;
    bool applies = subject->cells && uncertainties && problem->domain.dimension == 2;
    Extreme *extremes[] = {&statistics->extremes.minimum, &statistics->extremes.maximum};
    for (size_t i = 0; applies && i < COUNT_OF(extremes); i++)
        if (isfinite(extremes[i]->u))
            extremes[i]->uncertainty *= concentration(space, extremes[i]->at);
    for (size_t i = 0; applies && i < problem->probe_count; i++) {
        const double *point = problem->probes + 2 * i;
        int cell = decomposition_locate(space->decomposition, point);
        statistics->uncertainty.probe_values[i] *= concentration(space, point);
        double steepness =
            cell_singular_steepness(space->decomposition, cell, point, space->plan.points);
        if (isfinite(steepness))
            uncertainties[i] *= steepness;
        else if (!weigh_vertex(executor, subject, cell, point, statistics->probe_gradients + 2 * i,
                               &uncertainties[i], error))
            return false;
    }
    return true;
}
