#include "field/climb.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Climber climber_start(int leaf, int facet, double height)
{
    Climber climber = {leaf, facet, height, {0.5, 0.5, 0.5}, 0.5};
    if (facet != WHOLE_LEAF)
        climber.unit[facet / 2] = facet % 2;
    return climber;
}

int stride_points(Stride stride, int facet)
{
    return (int)lround(pow(stride.steps + 1, stride.dimension - (facet != WHOLE_LEAF)));
}

/* Whether the point is on the lattice's rim, with more of the leaf beyond it. */
static bool place_point(const Climber *climber, Stride stride, int index,
                        double unit[MAX_DIMENSION])
{
    bool is_on_rim = false;
    memcpy(unit, climber->unit, sizeof climber->unit);
    for (int axis = 0; axis < stride.dimension; axis++) {
        if (climber->facet != WHOLE_LEAF && axis == climber->facet / 2)
            continue;
        int step = index % (stride.steps + 1);
        index /= stride.steps + 1;
        double t = unit[axis] + climber->reach * (2.0 * step / stride.steps - 1);
        unit[axis] = fmin(fmax(t, 0), 1);
        is_on_rim |= step % stride.steps == 0 && t > 0 && t < 1;
    }
    return is_on_rim;
}

void climber_point(const Climber *climber, Stride stride, int index, double unit[MAX_DIMENSION])
{
    place_point(climber, stride, index, unit);
}

int highest_point(const Climber *climber, Stride stride, const double *heights)
{
    int count = stride_points(stride, climber->facet), best = count / 2;
    for (int i = 0; i < count; i++)
        best = heights[i] > heights[best] || isnan(heights[best]) ? i : best;
    return best;
}

bool is_summit(Stride stride, const double *heights, int index)
{
    for (int axis = 0, skip = 1; axis < stride.dimension; axis++, skip *= stride.steps + 1) {
        int step = index / skip % (stride.steps + 1);
        if ((step > 0 && heights[index - skip] > heights[index]) ||
            (step < stride.steps && heights[index + skip] > heights[index]))
            return false;
    }
    return true;
}

void climber_move(Climber *climber, Stride stride, const double *heights, int index)
{
    double unit[MAX_DIMENSION];
    bool is_on_rim = place_point(climber, stride, index, unit);
    memcpy(climber->unit, unit, sizeof unit);
    climber->reach *= is_on_rim ? 1 : 2.0 / stride.steps;
    climber->height = isnan(heights[index]) ? -INFINITY : heights[index];
}

static int compare_climbers(const void *left, const void *right)
{
    const Climber *a = left, *b = right;
    if (a->height != b->height)
        return a->height < b->height ? 1 : -1;
    return a->leaf != b->leaf ? a->leaf - b->leaf : a->facet - b->facet;
}

void climbers_sort(Climber *climbers, int count)
{
    if (count > 1)
        qsort(climbers, (size_t)count, sizeof(Climber), compare_climbers);
}
