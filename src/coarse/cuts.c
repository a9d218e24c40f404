#include "coarse/cuts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/order.h"
#include "layout/energy.h"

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
        if (cell_level(decomposition, cell) != cell_level(decomposition, 0) ||
            cell_frame(decomposition, cell).measure > 2 * cell_frame(decomposition, 0).measure ||
            2 * cell_frame(decomposition, cell).measure < cell_frame(decomposition, 0).measure)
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
    if (decomposition_dimension(decomposition) == 3 &&
        (!(cutter->best = ARENA_NEW(arena, CutItem, cells)) ||
         !(cutter->heights = ARENA_NEW(arena, double, area(2, cells)))))
        return false;
    if (!first || !cutter->neighbours || !cutter->place || !cutter->crossings)
        return false;
    for (int cell = 0; cell < cells; cell++) {
        Face faces[MAX_FACES];
        int count = cell_faces(decomposition, cell, faces);
        cutter->place[cell] = -1;
        for (int axis = 0; cutter->heights && axis < MAX_DIMENSION; axis++)
            cutter->heights[cells + cell] =
                fmax(cutter->heights[cells + cell], cell_box_size(decomposition, cell).edge[axis]);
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
} Parting;

/* The place in the items' order with the fewest faces for the parts that it makes. */
static Parting sparsest_cut(const Cutter *cutter, const CutItem *items, int count)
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
    Parting best = {count / 2, INFINITY};
    for (int size = 1, faces = 0; size < count; size++) {
        faces += changes[size];
        double cost = (faces + 1.0) / size / (count - size);
        if (MOST_LOPSIDED * min_int(size, count - size) >= count && cost < best.cost)
            best = (Parting){size, cost};
    }
    return best;
}

static int compare_heights(const void *left, const void *right, void *heights)
{
    const CutItem *a = left, *b = right;
    int order = compare_doubles((double *)heights + a->cell, (double *)heights + b->cell);
    return order ? order : a->cell - b->cell;
}

/* Lets the items' ranks diffuse among neighbours, and sorts by the outcome. That moves the order's
 * level sets to where they cross few faces. */
static void smooth_order(const Cutter *cutter, CutItem *items, int count)
{
    enum { SWEEPS = 8 };
    double *heights = cutter->heights;
    for (int i = 0; i < count; i++)
        heights[items[i].cell] = cutter->place[items[i].cell] = i;
    for (int step = 0; step < SWEEPS * count; step++) {
        int cell = items[step / count % 2 ? count - 1 - step % count : step % count].cell, seen = 1;
        double sum = heights[cell];
        for (int n = cutter->first_neighbour[cell]; n < cutter->first_neighbour[cell + 1]; n++)
            if (cutter->place[cutter->neighbours[n]] >= 0) {
                sum += heights[cutter->neighbours[n]];
                seen++;
            }
        heights[cell] = sum / seen;
    }
    for (int i = 0; i < count; i++)
        cutter->place[items[i].cell] = -1;
    qsort_r(items, (size_t)count, sizeof *items, compare_heights, heights);
}

/* Along an axis; or, for the one after the last, by their longest edges, which gives the shells
 * around a singular point. */
static void sort_solids(const Cutter *cutter, CutItem *items, int count, int axis)
{
    for (const CutItem *item = items; item < items + count; item++)
        cutter->heights[item->cell] =
            axis < MAX_DIMENSION
                ? item->centre[axis]
                : cutter->heights[decomposition_cells(cutter->decomposition) + item->cell];
    qsort_r(items, (size_t)count, sizeof *items, compare_heights, cutter->heights);
}

/* A solid's factorization costs the cube of its cuts, which repays a longer search. */
static int cut_solid(const Cutter *cutter, CutItem *items, int count)
{
    enum { FEW = 16, ROUNDS = 2 };
    Parting best = {count / 2, INFINITY};
    for (int axis = 0; axis < MAX_DIMENSION + (count > FEW); axis++)
        for (int round = 0; round <= (count > FEW ? ROUNDS : 0); round++) {
            if (round == 0)
                sort_solids(cutter, items, count, axis);
            else
                smooth_order(cutter, items, count);
            Parting cut = sparsest_cut(cutter, items, count);
            if (cut.cost < best.cost) {
                best = cut;
                memcpy(cutter->best, items, (size_t)count * sizeof *items);
            }
        }
    memcpy(items, cutter->best, (size_t)count * sizeof *items);
    return best.size;
}

/* The median of graded cells lies where they are finest, which is the worst place for a cut. */
int cutter_cut(const Cutter *cutter, CutItem *items, int count)
{
    if (!cutter->place)
        return cut_evenly(items, count);
    if (cutter->best)
        return cut_solid(cutter, items, count);
    int dimension = decomposition_dimension(cutter->decomposition), best_turn = 0;
    Parting best = {count / 2, INFINITY};
    for (int turn = 1; turn <= dimension; turn++) {
        sort_along_next_axis(items, count, dimension);
        Parting cut = sparsest_cut(cutter, items, count);
        if (cut.cost < best.cost) {
            best = cut;
            best_turn = turn % dimension;
        }
    }
    while (best_turn-- > 0)
        sort_along_next_axis(items, count, dimension);
    return best.size;
}
