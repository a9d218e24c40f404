#include "layout/partition.h"

#include <math.h>
#include <stdlib.h>

#include "base/order.h"

typedef struct {
    double centre[MAX_DIMENSION];
    double key;
    int cell;
} Item;

static int compare_items(const void *left, const void *right)
{
    const Item *a = left, *b = right;
    return ORDER_THEN(a->key, b->key, a->cell, b->cell);
}

/* The axis along which the items span the most cells, so that the cut across it is short. */
static int longest_axis(const Decomposition *decomposition, const Item *items, int count)
{
    Frame frame = cell_frame(decomposition, items[0].cell);
    int dimension = decomposition_dimension(decomposition), longest = 0;
    double most = 0;
    for (int axis = 0; axis < dimension; axis++) {
        double low = INFINITY, high = -INFINITY, cells_per_length = 0;
        for (int i = 0; i < count; i++) {
            low = items[i].centre[axis] < low ? items[i].centre[axis] : low;
            high = items[i].centre[axis] > high ? items[i].centre[axis] : high;
        }
        for (int local = 0; local < dimension; local++)
            cells_per_length = hypot(cells_per_length, frame.to_local[local][axis]);
        /* The margin keeps rounding from deciding between the sides of a square. */
        if ((high - low) * cells_per_length > most + 0.25) {
            most = (high - low) * cells_per_length;
            longest = axis;
        }
    }
    return longest;
}

static void bisect(const Decomposition *decomposition, Item *items, const int *first, int parts)
{
    int count = first[parts] - first[0];
    if (parts < 2 || count < 2)
        return;
    Item *own = items + first[0];
    int axis = longest_axis(decomposition, own, count);
    for (int i = 0; i < count; i++)
        own[i].key = own[i].centre[axis];
    qsort(own, (size_t)count, sizeof *own, compare_items);
    bisect(decomposition, items, first, parts / 2);
    bisect(decomposition, items, first + parts / 2, parts - parts / 2);
}

static void divide(int count, const double *weights, int parts, int *first)
{
    double total = 0, before = 0;
    for (int p = 0; p < parts; p++)
        total += weights ? weights[p] : 1;
    for (int p = 0; p < parts; p++) {
        first[p] = (int)lround(count * (before / total));
        before += weights ? weights[p] : 1;
    }
    first[parts] = count;
}

bool partition_cells(const Decomposition *decomposition, int *cells, int count,
                     const double *weights, int parts, int *first)
{
    divide(count, weights, parts, first);
    if (parts < 2 || count < 2)
        return true;
    Item *items = calloc((size_t)count, sizeof *items);
    if (!items)
        return false;
    for (int i = 0; i < count; i++) {
        Frame frame = cell_frame(decomposition, cells[i]);
        items[i].cell = cells[i];
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            items[i].centre[axis] = frame.centre[axis];
    }
    bisect(decomposition, items, first, parts);
    for (int i = 0; i < count; i++)
        cells[i] = items[i].cell;
    free(items);
    return true;
}
