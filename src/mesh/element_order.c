#include "mesh/element_order.h"

#include <math.h>

enum { CACHED_ELEMENTS = 2048 };

/* Equal boxes around the elements, 2^bits along each axis. */
typedef struct {
    int bits;
    double lower[MAX_DIMENSION], scale;
} Bins;

static const double *place_of(const ElementList *list, int element)
{
    return list->vertices + area(list->elements[element].corner[0], list->dimension);
}

static Bins bins_around(const ElementList *list)
{
    Bins bins = {.bits = list->count > CACHED_ELEMENTS ? ilogb(list->count) / list->dimension : 0};
    double width = 0;
    for (int x = 0; x < min_int(list->dimension, MAX_DIMENSION); x++) {
        double lower = INFINITY, upper = -INFINITY;
        for (int e = 0; e < list->count; e++) {
            lower = fmin(lower, place_of(list, e)[x]);
            upper = fmax(upper, place_of(list, e)[x]);
        }
        bins.lower[x] = lower;
        width = fmax(width, upper - lower);
    }
    bins.scale = width > SMALLEST_EXTENT ? ldexp(1, bins.bits) / width : 0;
    return bins;
}

static int bin_of(const Bins *bins, int dimension, const double *point)
{
    int bin = 0;
    for (int x = 0; x < min_int(dimension, MAX_DIMENSION); x++) {
        int along =
            min_int((int)((point[x] - bins->lower[x]) * bins->scale), (1 << bins->bits) - 1);
        for (int bit = 0; bit < bins->bits; bit++)
            bin |= (along >> bit & 1) << (bit * dimension + x);
    }
    return bin;
}

int *elements_in_order(const ElementList *list, Arena *arena)
{
    Bins bins = bins_around(list);
    int bin_count = 1 << bins.bits * list->dimension;
    int *order = ARENA_NEW(arena, int, list->count), *bin = ARENA_NEW(arena, int, list->count);
    int *next = ARENA_NEW(arena, int, bin_count + 1);
    if (!order || !bin || !next)
        return NULL;
    for (int e = 0; e < list->count; e++) {
        bin[e] = bin_of(&bins, list->dimension, place_of(list, e));
        next[bin[e] + 1]++;
    }
    for (int b = 0; b < bin_count; b++)
        next[b + 1] += next[b];
    for (int e = 0; e < list->count; e++)
        order[next[bin[e]]++] = e;
    return order;
}
