#include "coarse/cuts.h"

#include <math.h>
#include <string.h>

#include "base/order.h"

/* The smaller part of a cut has at least one in this many cells. */
enum { MOST_LOPSIDED = 10 };

static void swap(CutItem *a, CutItem *b)
{
    CutItem held = *a;
    *a = *b;
    *b = held;
}

/* Sorts the items into those below, level with and above the median, and returns the middle ones.
 */
static Range split_at_median(CutItem *items, int count, int axis)
{
    for (Range open = {0, count};;) {
        double pivot = items[(open.first + open.end) / 2].centre[axis];
        Range level = open;
        for (int i = open.first; i < level.end;)
            if (items[i].centre[axis] < pivot)
                swap(&items[i++], &items[level.first++]);
            else if (items[i].centre[axis] > pivot)
                swap(&items[i], &items[--level.end]);
            else
                i++;
        if (count / 2 < level.first)
            open.end = level.first;
        else if (count / 2 >= level.end)
            open.first = level.end;
        else
            return level;
    }
}

/* Across the longest axis, and between two layers of cells where they form layers. */
static int cut_evenly(CutItem *items, int count)
{
    int longest = 0;
    double most = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < count; i++) {
            low = items[i].centre[axis] < low ? items[i].centre[axis] : low;
            high = items[i].centre[axis] > high ? items[i].centre[axis] : high;
        }
        longest = high - low > most ? axis : longest;
        most = fmax(most, high - low);
    }
    Range level = split_at_median(items, count, longest);
    int cut = count - 2 * level.first <= 2 * level.end - count ? level.first : level.end;
    return 4 * min_int(cut, count - cut) >= count ? cut : count / 2;
}

static bool is_graded(const Decomposition *decomposition)
{
    for (int cell = 1; cell < decomposition_cells(decomposition); cell++)
        if (cell_level(decomposition, cell) != cell_level(decomposition, 0))
            return true;
    return decomposition_is_joined(decomposition);
}

bool cutter_create(Cutter *cutter, const Decomposition *decomposition, Arena *arena)
{
    *cutter = (Cutter){.decomposition = decomposition};
    if (!is_graded(decomposition))
        return true;
    int cells = decomposition_cells(decomposition);
    int *first = cutter->first_neighbour = ARENA_NEW(arena, int, cells + 1);
    cutter->neighbours = arena_reserve(arena, area(cells, MAX_FACES), sizeof(int));
    cutter->place = ARENA_NEW(arena, int, cells);
    cutter->crossings = ARENA_NEW(arena, int, cells + 1);
    if (!first || !cutter->neighbours || !cutter->place || !cutter->crossings)
        return false;
    for (int cell = 0; cell < cells; cell++) {
        Face faces[MAX_FACES];
        int count = cell_faces(decomposition, cell, faces);
        cutter->place[cell] = -1;
        first[cell + 1] = first[cell];
        for (const Face *face = faces; face < faces + count; face++)
            if (face->neighbour != NO_CELL)
                cutter->neighbours[first[cell + 1]++] = face->neighbour;
    }
    return true;
}

static int compare_first_coordinates(const void *left, const void *right)
{
    const CutItem *a = left, *b = right;
    int order = compare_doubles(a->centre, b->centre);
    return order ? order : a->cell - b->cell;
}

/* Each call brings the next axis to the front, and sorts along it. */
static void sort_along_next_axis(CutItem *items, int count, int dimension)
{
    for (CutItem *item = items; item < items + count; item++) {
        double first = item->centre[0];
        memmove(item->centre, item->centre + 1, (size_t)(dimension - 1) * sizeof first);
        item->centre[dimension - 1] = first;
    }
    qsort(items, (size_t)count, sizeof *items, compare_first_coordinates);
}

typedef struct {
    int size;
    double cost;
} Cut;

/* The place in the items' order with the fewest faces for the parts that it makes. */
static Cut sparsest_cut(const Cutter *cutter, const CutItem *items, int count)
{
    int *changes = memset(cutter->crossings, 0, ((size_t)count + 1) * sizeof *changes);
    for (int i = 0; i < count; i++)
        cutter->place[items[i].cell] = i;
    for (int i = 0; i < count; i++)
        for (int n = cutter->first_neighbour[items[i].cell];
             n < cutter->first_neighbour[items[i].cell + 1]; n++) {
            int other = cutter->place[cutter->neighbours[n]];
            if (other > i) {
                changes[i + 1]++;
                changes[other + 1]--;
            }
        }
    for (int i = 0; i < count; i++)
        cutter->place[items[i].cell] = -1;
    Cut best = {count / 2, INFINITY};
    for (int size = 1, faces = 0; size < count; size++) {
        faces += changes[size];
        double cost = (faces + 1.0) / size / (count - size);
        if (MOST_LOPSIDED * min_int(size, count - size) >= count && cost < best.cost)
            best = (Cut){size, cost};
    }
    return best;
}

/* The median of graded cells lies where they are finest, which is the worst place for a cut. */
int cutter_cut(const Cutter *cutter, CutItem *items, int count)
{
    if (!cutter->place)
        return cut_evenly(items, count);
    int dimension = decomposition_dimension(cutter->decomposition), best_turn = 0;
    Cut best = {count / 2, INFINITY};
    for (int turn = 1; turn <= dimension; turn++) {
        sort_along_next_axis(items, count, dimension);
        Cut cut = sparsest_cut(cutter, items, count);
        if (cut.cost < best.cost) {
            best = cut;
            best_turn = turn % dimension;
        }
    }
    while (best_turn-- > 0)
        sort_along_next_axis(items, count, dimension);
    return best.size;
}
