#include "layout/straight_facet.h"

#include <math.h>

#include "layout/oriented_box.h"

/* The point start + r first + s second + r s twist. In the plane, `second` is the unit along z. */
typedef struct {
    double start[MAX_DIMENSION], first[MAX_DIMENSION], second[MAX_DIMENSION], twist[MAX_DIMENSION];
} Bilinear;

/* Of the block's section that holds a leaf's facet. */
static Bilinear facet_map(const Mesh *mesh, const Leaf *leaf, const Chart *chart,
                          const double *centre)
{
    int along = 1 << chart->axis[0], across = chart->dimension == 2 ? 1 << chart->axis[1] : 0;
    int normal = chart->facet / 2, corners[] = {0, along, across, along + across};
    double height = leaf_reference(leaf, normal, chart->facet % 2);
    Bilinear map = {.second[2] = 1};
    for (int x = 0; x < min_int(mesh->dimension, MAX_DIMENSION); x++) {
        double origin = block_corner(mesh, leaf->block, 0)[x], at[COUNT_OF(corners)];
        for (size_t c = 0; c < COUNT_OF(corners); c++) {
            double low = block_corner(mesh, leaf->block, corners[c])[x];
            double high = block_corner(mesh, leaf->block, corners[c] + (1 << normal))[x];
            at[c] = low - origin + height * (high - low);
        }
        map.start[x] = origin - centre[x] + at[0];
        map.first[x] = at[1] - at[0];
        map.second[x] = at[2] - at[0];
        map.twist[x] = at[3] - at[2] - map.first[x];
    }
    return map;
}

/* Returns the measure per unit of r and s. */
static double place_point(Patch *patch, int index, const Bilinear *map, double sign, double r,
                          double s)
{
    double a[MAX_DIMENSION], b[MAX_DIMENSION];
    for (int x = 0; x < MAX_DIMENSION; x++) {
        a[x] = map->first[x] + s * map->twist[x];
        b[x] = map->second[x] + r * map->twist[x];
    }
    const double normal[] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                             a[0] * b[1] - a[1] * b[0]};
    double length = sqrt(dot_product(normal, normal));
    for (int x = 0; x < MAX_DIMENSION && patch->offset[x]; x++) {
        patch->offset[x][index] = map->start[x] + (r * a[x] + s * map->second[x]);
        /* Adding 0 turns -0 into 0, which atan2(ny, nx) would tell apart. */
        patch->normal[x][index] = sign * normal[x] / length + 0.0;
    }
    return length;
}

static double reference_of(const Leaf *leaf, const Chart *chart, int t, double node)
{
    int edge = chart->axis[t];
    return leaf_reference(leaf, edge, chart->start[edge] + chart->span[t] * node);
}

void patch_place_straight_facet(Patch *patch, int first, const Forest *forest, int leaf,
                                const Chart *chart, const Rule *rule, const double *centre)
{
    const Leaf *own = &forest->leaves[leaf];
    Bilinear map = facet_map(forest->mesh, own, chart, centre);
    bool is_solid = chart->dimension == 2;
    bool is_cyclic = chart->axis[0] == (chart->facet / 2 + 1) % MAX_DIMENSION;
    double sign = is_cyclic == (chart->facet % 2 == 1) ? 1 : -1, share = 1;
    for (int t = 0; t < chart->dimension; t++)
        share *= fabs(chart->span[t]) * leaf_size(own, chart->axis[t]) / rule->count;
    for (int j = 0; j < (is_solid ? rule->count : 1); j++) {
        double s = is_solid ? reference_of(own, chart, 1, rule->node[j]) : 0;
        double weight = is_solid ? share * rule->weight[j] : share;
        for (int i = 0; i < rule->count; i++, first++)
            patch->measure[first] = weight * rule->weight[i] *
                                    place_point(patch, first, &map, sign,
                                                reference_of(own, chart, 0, rule->node[i]), s);
    }
}
