#include <stdlib.h>

#include "api/objects.h"
#include "api/solution.h"
#include "input/phrases.h"
#include "output/output.h"
#include "snapshot/stored.h"

/* Unless the call has failed on some rank. */
static bool evaluate(Call *call, const ddelm_solution *solution, size_t count, const double *points,
                     double *values, double *gradients)
{
    if (solution->stored)
        return call->error.status == DDELM_OK &&
               (snapshot_evaluate(solution->stored, count, points, NULL, values, gradients) ||
                RAISE_NO_MEMORY(&call->error));
    return call_agree(call) && (count == 0 || solution_evaluate(solution->solution, count, points,
                                                                values, gradients, &call->error));
}

bool call_sample(Call *call, const ddelm_solution *solution, PointList points, Arena *arena,
                 Samples *samples)
{
    *samples = (Samples){.points = points};
    if (points.count > 0) {
        samples->values = ARENA_DOUBLES(arena, points.count);
        samples->gradients = ARENA_DOUBLES(arena, points.count * (size_t)points.dimension);
        if (!samples->values || !samples->gradients)
            (void)RAISE_NO_MEMORY(&call->error);
    }
    return evaluate(call, solution, points.count, points.coordinates, samples->values,
                    samples->gradients);
}

ddelm_status ddelm_solution_read(ddelm_context *context, const char *path,
                                 ddelm_solution **solution)
{
    Call call = call_begin(context);
    ddelm_solution *result = calloc(1, sizeof *result);
    if (result) {
        result->context = context;
        result->stored = stored_read(path, &call.error);
        if (result->stored)
            result->report = report_of_stored(result->stored, path, &call.error);
    } else {
        (void)RAISE_NO_MEMORY(&call.error);
    }
    *solution = call.error.status == DDELM_OK ? result : NULL;
    if (!*solution)
        ddelm_solution_destroy(result);
    return call_end(&call);
}

void ddelm_solution_destroy(ddelm_solution *solution)
{
    if (!solution)
        return;
    if (solution->solution)
        solution_destroy(solution->solution);
    snapshot_destroy(solution->stored);
    problem_destroy(solution->problem);
    problem_destroy(solution->factored);
    report_destroy(solution->report);
    free(solution);
}

const ddelm_report *ddelm_solution_report(const ddelm_solution *solution)
{
    return solution->report;
}

static bool mesh_contains(const void *mesh, const double *point)
{
    int block;
    double reference[MAX_DIMENSION];
    return mesh_locate(mesh, point, &block, reference);
}

Extent solution_extent(const ddelm_solution *solution)
{
    if (!solution->stored)
        return extent_of_domain(&solution->problem->domain);
    const Mesh *mesh = solution->stored->forest->mesh;
    return (Extent){mesh->dimension, mesh->lower, mesh->upper, mesh_contains, mesh};
}

bool points_lie_within(Extent extent, int dimension, size_t count, const double *points,
                       Error *error)
{
    if (dimension != extent.dimension)
        return RAISE(error, DDELM_BAD_INPUT, "the points have dimension %d, but the domain has %d",
                     dimension, extent.dimension);
    for (size_t i = 0; i < count; i++, points += dimension)
        if (!extent.contains(extent.subject, points))
            return RAISE(error, DDELM_BAD_INPUT,
                         "the point at index %zu, %s, is outside the domain%s", i,
                         point_text(dimension, points).text,
                         outside_text(dimension, extent.lower, extent.upper, points).text);
    return true;
}

ddelm_status ddelm_solution_evaluate(const ddelm_solution *solution, int dimension, size_t count,
                                     const double *points, double *values, double *gradients)
{
    Call call = call_begin(solution->context);
    points_lie_within(solution_extent(solution), dimension, count, points, &call.error);
    evaluate(&call, solution, count, points, values, gradients);
    return call_end(&call);
}
