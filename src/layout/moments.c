#include "layout/moments.h"

#include <math.h>

#include "layout/polynomials.h"

int moment_count(int dimension)
{
    return rule_points(&(Rule){.count = MOMENTS_PER_AXIS}, dimension);
}

VECTORIZED static void scale_rows(const double *from, int rows, int columns, const double *factors,
                                  double *to)
{
    for (int j = 0; j < columns; j++, from += rows, to += rows)
        for (int i = 0; i < rows; i++)
            to[i] = from[i] * factors[i];
}

/* Those up to a total degree, with the mean square 1; the other columns are 0. */
static double *joined_polynomials(const Patch *patch, int dimension, Arena *arena)
{
    int count = moment_count(dimension), degree = MOMENTS_PER_AXIS - 1;
    int used = polynomial_count(degree, dimension), points = rule_points(&patch->rule, dimension);
    const Degrees *degrees = degrees_up_to(degree, dimension, arena);
    const double *own = degrees ? orthonormal_table(patch, dimension, degrees, used, arena) : NULL;
    double *table = ARENA_NEW(arena, double, area(patch->count, count));
    double *scales = ARENA_DOUBLES(arena, (size_t)patch->count);
    if (!own || !table || !scales)
        return NULL;
    for (int i = 0; i < patch->count; i++)
        scales[i] = sqrt(points / patch->weight[i]);
    scale_rows(own, patch->count, used, scales, table);
    return table;
}

static double *polynomials(const Patch *patch, int dimension, Arena *arena)
{
    if (patch->axes)
        return joined_polynomials(patch, dimension, arena);
    const Rule *rule = &patch->rule;
    double *along = ARENA_DOUBLES(arena, area(rule->count, MOMENTS_PER_AXIS));
    double *table = ARENA_DOUBLES(arena, area(patch->count, moment_count(dimension)));
    if (!along || !table)
        return NULL;
    for (int degree = 0; degree < MOMENTS_PER_AXIS; degree++)
        for (int node = 0; node < rule->count; node++)
            along[degree * rule->count + node] = legendre(degree, rule->node[node]);
    for (int moment = 0; moment < moment_count(dimension); moment++) {
        double *column = table + area(patch->count, moment);
        column[0] = 1;
        /* Each axis repeats the points so far. */
        for (int axis = 0, rest = moment, done = 1; axis < dimension;
             axis++, rest /= MOMENTS_PER_AXIS, done *= rule->count)
            for (int node = rule->count - 1; node >= 0; node--)
                for (int i = 0; i < done; i++)
                    column[node * done + i] =
                        column[i] * along[rest % MOMENTS_PER_AXIS * rule->count + node];
    }
    return table;
}

double *moment_weights(const Patch *patch, int dimension, Arena *arena)
{
    double *table = polynomials(patch, dimension, arena);
    if (table)
        scale_rows(table, patch->count, moment_count(dimension), patch->measure, table);
    return table;
}

double *moment_shapes(const Patch *patch, int dimension, Arena *arena)
{
    double *table = polynomials(patch, dimension, arena);
    double *shrinks = ARENA_DOUBLES(arena, (size_t)patch->count), whole = 0;
    if (!table || !shrinks)
        return NULL;
    for (int i = 0; i < patch->count; i++)
        whole += patch->measure[i];
    for (int i = 0; i < patch->count; i++)
        shrinks[i] =
            patch->axes ? 1 / whole : patch->weight[i] / (patch->measure[i] * patch->count);
    scale_rows(table, patch->count, moment_count(dimension), shrinks, table);
    return table;
}
