#include "layout/partition.h"

#include <math.h>

typedef struct {
    double centre[MAX_DIMENSION];
    float cost;
    int cell;
} Item;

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

static bool precedes(const Item *a, const Item *b, int axis)
{
    return a->centre[axis] != b->centre[axis] ? a->centre[axis] < b->centre[axis]
                                              : a->cell < b->cell;
}

static void swap(Item *a, Item *b)
{
    Item held = *a;
    *a = *b;
    *b = held;
}

/* Moves the items that precede the one at `pivot` before it, and returns its new place. */
static int split_at(Item *items, int count, int pivot, int axis)
{
    swap(items, items + pivot);
    int low = 1, high = count - 1;
    for (;; swap(&items[low++], &items[high--])) {
        while (low <= high && precedes(&items[low], items, axis))
            low++;
        while (low <= high && precedes(items, &items[high], axis))
            high--;
        if (low > high)
            break;
    }
    swap(items, items + high);
    return high;
}

/* Moves to the front the lowest items, as many as bring `*cost` nearest to `wanted`, and returns
 * their count. */
static int select_lowest(Item *items, int count, int axis, double *cost, double wanted)
{
    int low = 0;
    for (int high = count; low < high;) {
        /* No order of a mesh's cells has the golden section for an extreme again and again. */
        int place = low + split_at(items + low, high - low, (int)(0.382 * (high - low)), axis);
        double before = *cost;
        for (int i = low; i < place; i++)
            before += items[i].cost;
        if (before + items[place].cost / 2 > wanted) {
            high = place;
        } else {
            *cost = before + items[place].cost;
            low = place + 1;
        }
    }
    return low;
}

typedef struct {
    const Decomposition *decomposition;
    Item *items;
    const double *ends; /* the cost that is wanted before each part */
    int *first;
} Bisection;

static void bisect(const Bisection *bisection, int lowest, int parts, double cost_before)
{
    if (parts < 2)
        return;
    int *first = bisection->first, middle = lowest + parts / 2;
    int count = first[lowest + parts] - first[lowest];
    Item *own = bisection->items + first[lowest];
    int axis = count > 1 ? longest_axis(bisection->decomposition, own, count) : 0;
    double cost = cost_before;
    first[middle] = first[lowest] + select_lowest(own, count, axis, &cost, bisection->ends[middle]);
    bisect(bisection, lowest, parts / 2, cost_before);
    bisect(bisection, middle, parts - parts / 2, cost);
}

static double *find_ends(Shares shares, double cost, Arena *arena)
{
    double *ends = ARENA_NEW(arena, double, shares.parts + 1);
    for (int p = 0; ends && p < shares.parts; p++)
        ends[p + 1] = ends[p] + (shares.weights ? shares.weights[p] : 1);
    for (int p = 0; ends && p < shares.parts; p++)
        ends[p] = cost * (ends[p] / ends[shares.parts]);
    return ends;
}

bool partition_cells(const Decomposition *decomposition, int *cells, int count, Shares shares,
                     int *first)
{
    first[0] = 0;
    first[shares.parts] = count;
    if (shares.parts < 2)
        return true;
    Arena scratch = {0};
    Item *items = arena_reserve(&scratch, (size_t)count + 1, sizeof *items);
    double cost = 0;
    for (int i = 0; items && i < count; i++) {
        Frame frame = cell_frame(decomposition, cells[i]);
        items[i] = (Item){{frame.centre[0], frame.centre[1], frame.centre[2]},
                          shares.costs ? (float)shares.costs[cells[i]] : 1,
                          cells[i]};
        cost += items[i].cost;
    }
    Bisection bisection = {decomposition, items, find_ends(shares, cost, &scratch), first};
    bool sound = items && bisection.ends;
    if (sound)
        bisect(&bisection, 0, shares.parts, 0);
    for (int i = 0; sound && i < count; i++)
        cells[i] = items[i].cell;
    arena_free(&scratch);
    return sound;
}
