#include "mesh/msh_shapes.h"

#include <float.h>
#include <math.h>

/* Gmsh spaces the nodes of a straight line to about this share of its length. */
static const double STRAIGHT = 1e-11;

struct NodeLayout {
    ElementType type;
    Station stations[MAX_ELEMENT_NODES];
    double weights[MAX_ELEMENT_NODES][MAX_CORNERS];
    int edge_nodes[MAX_CORNERS][MAX_CORNERS][MAX_ORDER]; /* of an incomplete type: from, to, step */
    NodeLayout *next;
};

static const NodeLayout *layout_of(const ElementType *type, NodeLayout **known, Arena *arena)
{
    for (const NodeLayout *layout = *known; layout; layout = layout->next)
        if (layout->type.number == type->number)
            return layout;
    NodeLayout *layout = ARENA_NEW(arena, NodeLayout, 1);
    if (!layout)
        return NULL;
    layout->type = *type;
    layout->next = *known;
    element_stations(type, layout->stations);
    for (int n = 0; n < type->node_count; n++) {
        double reference[MAX_DIMENSION], *weights = layout->weights[n];
        for (int a = 0; a < MAX_DIMENSION; a++)
            reference[a] = (double)layout->stations[n].at[a] / type->order;
        corner_weights(type->dimension, type->form, reference, weights);
        for (int to = 1; !type->is_complete && to < MAX_CORNERS; to++)
            for (int from = 0; from < to; from++)
                if (weights[from] > 1e-6 && weights[to] > 1e-6)
                    layout->edge_nodes[from][to][lround(weights[to] * type->order)] = n;
    }
    return *known = layout;
}

/* Whether any is more than rounding. */
static bool find_bulges(const MshFile *file, const MshElement *element, const NodeLayout *layout,
                        double *bulges)
{
    const ElementType *type = &element->type;
    const double *origin = file->nodes[element->nodes[0]];
    double largest = 0, size = 0, farthest = 0;
    for (int n = 0; n < type->node_count; n++)
        for (int x = 0; x < type->dimension; x++) {
            double bulge = file->nodes[element->nodes[n]][x] - origin[x];
            size = fmax(size, fabs(bulge));
            farthest = fmax(farthest, fabs(origin[x]));
            for (int c = 1; c < corner_count(type->dimension, type->form); c++) {
                const double *corner = file->nodes[element->nodes[corner_node(type->form, c)]];
                bulge -= layout->weights[n][c] * (corner[x] - origin[x]);
            }
            bulges[n * type->dimension + x] = bulge;
            largest = fmax(largest, fabs(bulge));
        }
    return largest > STRAIGHT * size + 16 * DBL_EPSILON * farthest;
}

ElementShape *element_shapes(const MshFile *file, const MshElement *const *elements, int count,
                             Arena *arena)
{
    ElementShape *shapes = ARENA_NEW(arena, ElementShape, count);
    NodeLayout *layouts = NULL;
    for (int e = 0; shapes && e < count; e++) {
        const ElementType *type = &elements[e]->type;
        if (type->order == 1)
            continue;
        double *bulges = ARENA_DOUBLES(arena, area(type->node_count, type->dimension));
        shapes[e].layout = layout_of(type, &layouts, arena);
        if (!bulges || !shapes[e].layout)
            return NULL;
        if (find_bulges(file, elements[e], shapes[e].layout, bulges))
            shapes[e].bulges = bulges;
    }
    return shapes;
}

/* Silvester's polynomials: number i is 0 at the first i of the equal steps, and 1 at the next. A
 * Lagrange polynomial is a product of them, one for each barycentric coordinate. */
static void silvester(int order, double coordinate, double *values)
{
    values[0] = 1;
    for (int i = 0; i < order; i++)
        values[i + 1] = values[i] * (order * coordinate - i) / (i + 1);
}

static void lagrange(int order, double t, double *values)
{
    double back[MAX_ORDER + 1];
    silvester(order, t, values);
    silvester(order, 1 - t, back);
    for (int i = 0; i <= order; i++)
        values[i] *= back[order - i];
}

static void edge_bulge(const void *element_shape, int from, int to, double t, double *bulge)
{
    const ElementShape *shape = element_shape;
    const ElementType *type = &shape->layout->type;
    double basis[MAX_ORDER + 1];
    lagrange(type->order, t, basis);
    for (int x = 0; x < type->dimension; x++) {
        bulge[x] = 0;
        for (int step = 1; step < type->order; step++)
            bulge[x] +=
                basis[step] *
                shape->bulges[shape->layout->edge_nodes[from][to][step] * type->dimension + x];
    }
}

void element_bulge(const void *shapes, int element, const double *reference, double *bulge)
{
    const ElementShape *shape = (const ElementShape *)shapes + element;
    const ElementType *type = &shape->layout->type;
    int dimension = type->dimension, order = type->order;
    if (!type->is_complete) {
        blend_edges(dimension, type->form, edge_bulge, shape, reference, bulge);
        return;
    }
    double factors[MAX_DIMENSION][MAX_ORDER + 1] = {{1}, {1}, {1}}, last[MAX_ORDER + 1], rest = 1;
    int axes = simplex_axes(dimension, type->form);
    for (int a = 0; a < dimension; a++) {
        (a < axes ? silvester : lagrange)(order, reference[a], factors[a]);
        rest -= a < axes ? reference[a] : 0;
    }
    silvester(order, rest, last);
    double sum[MAX_DIMENSION] = {0};
    for (int n = 0; n < type->node_count; n++) {
        const int *at = shape->layout->stations[n].at;
        double weight = factors[0][at[0]] * factors[1][at[1]] * factors[2][at[2]];
        if (axes > 0)
            weight *= last[order - at[0] - at[1] - (axes == 3 ? at[2] : 0)];
        for (int x = 0; x < dimension; x++)
            sum[x] += weight * shape->bulges[n * dimension + x];
    }
    for (int x = 0; x < dimension; x++)
        bulge[x] = sum[x];
}
