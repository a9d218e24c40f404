#include <math.h>

#include "output/output.h"
#include "report/tables.h"

enum { FEWEST_STEPS = 10, FEWEST_POINTS = 1000, MOST_DOUBLINGS = 2 };

/* Along the longest axis, by dimension. */
static const int STEPS[] = {[2] = 200, [3] = 40};

static bool find_points(const Mesh *mesh, int longest_steps, PointList *list, Arena *arena)
{
    int dimension = mesh->dimension;
    double longest = 0;
    for (int axis = 0; axis < dimension; axis++)
        longest = fmax(longest, mesh->upper[axis] - mesh->lower[axis]);
    size_t steps[MAX_DIMENSION] = {0}, total = 1;
    for (int axis = 0; axis < dimension; axis++) {
        double share = (mesh->upper[axis] - mesh->lower[axis]) / longest;
        steps[axis] = (size_t)fmax(FEWEST_STEPS, round(share * longest_steps));
        total *= steps[axis] + 1;
    }
    *list = (PointList){dimension, 0, ARENA_DOUBLES(arena, total * (size_t)dimension)};
    for (size_t i = 0; list->coordinates && i < total; i++) {
        double *point = list->coordinates + list->count * (size_t)dimension;
        size_t rest = i;
        for (int axis = 0; axis < dimension; rest /= steps[axis++] + 1) {
            double along = (double)(rest % (steps[axis] + 1)) / (double)steps[axis];
            point[axis] = along < 1
                              ? mesh->lower[axis] + along * (mesh->upper[axis] - mesh->lower[axis])
                              : mesh->upper[axis];
        }
        int block;
        double reference[MAX_DIMENSION];
        list->count += mesh_locate(mesh, point, &block, reference);
    }
    return list->coordinates;
}

static bool sample_grid(const Snapshot *snapshot, Samples *samples, Arena *arena)
{
    PointList *list = &samples->points;
    /* A thin domain, such as a ring, needs a finer grid. */
    for (int doublings = 0; doublings <= MOST_DOUBLINGS && list->count < FEWEST_POINTS; doublings++)
        if (!find_points(snapshot->forest->mesh, STEPS[snapshot->dimension] << doublings, list,
                         arena))
            return false;
    samples->values = ARENA_DOUBLES(arena, list->count);
    samples->gradients = ARENA_DOUBLES(arena, list->count * (size_t)list->dimension);
    return samples->values && samples->gradients &&
           snapshot_evaluate(snapshot, list->count, list->coordinates, NULL, samples->values,
                             samples->gradients);
}

bool grid_write(const Snapshot *snapshot, const char *path, Error *error)
{
    Arena arena = {0};
    Samples samples = {0};
    bool written = sample_grid(snapshot, &samples, &arena) ? samples_write(&samples, path, error)
                                                           : RAISE_NO_MEMORY(error);
    arena_free(&arena);
    return written;
}
