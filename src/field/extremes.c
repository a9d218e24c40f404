/* The estimator names the cells that may hold an extreme. In each, a lattice closes in on it. */
#include "field/extremes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "field/query.h"

enum { MOST_CANDIDATES = 32, ROUNDS = 16, ROUNDS_WITH_ALL = 2 };
/* By how much of its range a cell's values may pass those that the estimator saw. */
static const double OVERSHOOT = 0.1;

typedef struct {
    int cell;
    double height;                     /* the best so far, with the search's sign */
    double unit[MAX_DIMENSION], reach; /* where, in the cell's unit square or cube; and how sure */
} Candidate;

typedef struct {
    const Decomposition *cells;
    int dimension;
    double sign;
    Candidate *candidates;
    int count;
} Search;

static int compare_candidates(const void *left, const void *right)
{
    const Candidate *a = left, *b = right;
    return a->height != b->height ? (a->height < b->height ? 1 : -1) : a->cell - b->cell;
}

static void keep_best(Search *search, int most)
{
    qsort(search->candidates, (size_t)search->count, sizeof(Candidate), compare_candidates);
    search->count = min_int(search->count, most);
}

static void choose_candidates(Search *search, const CellMeasures *measures)
{
    int cells = decomposition_cells(search->cells);
    double top = -INFINITY;
    for (int pass = 0; pass < 2; pass++)
        for (int cell = 0; cell < cells; cell++) {
            double height = search->sign > 0 ? measures[cell].highest : -measures[cell].lowest;
            top = fmax(top, height);
            if (pass == 1 &&
                height + OVERSHOOT * (measures[cell].highest - measures[cell].lowest) >= top)
                search->candidates[search->count++] =
                    (Candidate){cell, height, {0.5, 0.5, 0.5}, 0.5};
        }
    keep_best(search, MOST_CANDIDATES);
}

/* Whether the point is on the lattice's rim, with more of the cell beyond it. */
static bool lattice_point(const Search *search, const Candidate *around, int steps, int index,
                          double *unit)
{
    bool is_on_rim = false;
    for (int axis = 0; axis < search->dimension; axis++, index /= steps + 1) {
        int step = index % (steps + 1);
        double t = around->unit[axis] + around->reach * (2.0 * step / steps - 1);
        unit[axis] = fmin(fmax(t, 0), 1);
        is_on_rim |= step % steps == 0 && t > 0 && t < 1;
    }
    return is_on_rim;
}

static int lattice_size(const Search *search, int steps)
{
    return (int)lround(pow(steps + 1, search->dimension));
}

static void list_points(const Search *search, int steps, double *points, int *cells)
{
    int each = lattice_size(search, steps);
    double unit[MAX_DIMENSION] = {0};
    for (int c = 0; c < search->count; c++)
        for (int i = 0; i < each; i++, points += search->dimension) {
            lattice_point(search, &search->candidates[c], steps, i, unit);
            *cells++ = search->candidates[c].cell;
            cell_point(search->cells, search->candidates[c].cell, unit, points);
        }
}

static void move_candidates(Search *search, int steps, const double *values)
{
    int each = lattice_size(search, steps);
    double unit[MAX_DIMENSION] = {0};
    for (int c = 0; c < search->count; c++, values += each) {
        Candidate *candidate = &search->candidates[c];
        int best = each / 2;
        for (int i = 0; i < each; i++)
            best = search->sign * values[i] > search->sign * values[best] ? i : best;
        bool is_on_rim = lattice_point(search, candidate, steps, best, unit);
        memcpy(candidate->unit, unit, sizeof unit);
        candidate->reach *= is_on_rim ? 1 : 2.0 / steps;
        candidate->height = search->sign * values[best];
    }
}

/* Both searches go together, which halves the waits for the graph. */
static bool close_in(Executor *executor, const Field *field, Search searches[2], int steps,
                     Arena *scratch, Error *error)
{
    int each = lattice_size(searches, steps);
    size_t second = area(each, searches[0].count), total = second + area(each, searches[1].count);
    size_t dimension = (size_t)searches->dimension;
    double *points = ARENA_DOUBLES(scratch, total * dimension),
           *values = ARENA_DOUBLES(scratch, total);
    int *cells = ARENA_NEW(scratch, int, total);
    if (!executor_agree(executor, points && values && cells, error))
        return false;
    list_points(&searches[0], steps, points, cells);
    list_points(&searches[1], steps, points + second * dimension, cells + second);
    if (!field_evaluate(executor, field, total, points, cells, values, NULL, error))
        return false;
    move_candidates(&searches[0], steps, values);
    move_candidates(&searches[1], steps, values + second);
    return true;
}

static void set_extreme(Extreme *extreme, const Search *search)
{
    if (search->count == 0)
        return;
    extreme->u = search->sign * search->candidates[0].height;
    cell_point(search->cells, search->candidates[0].cell, search->candidates[0].unit, extreme->at);
}

bool field_extremes(Executor *executor, const Field *field, const CellMeasures *cells,
                    Extremes *extremes, Error *error)
{
    extremes->minimum = extremes->maximum = (Extreme){NAN, {NAN, NAN, NAN}};
    if (!cells)
        return true;
    Arena arena = {0}, scratch = {0};
    const Decomposition *decomposition = field->space->decomposition;
    int dimension = decomposition_dimension(decomposition),
        count = decomposition_cells(decomposition);
    Search searches[] = {{decomposition, dimension, -1, ARENA_NEW(&arena, Candidate, count), 0},
                         {decomposition, dimension, 1, ARENA_NEW(&arena, Candidate, count), 0}};
    bool sound = executor_agree(executor, searches[0].candidates && searches[1].candidates, error);
    for (Search *search = searches; sound && search < searches + 2; search++)
        choose_candidates(search, cells);
    for (int round = 0; sound && searches[0].count + searches[1].count > 0 && round < ROUNDS;
         round++) {
        arena_reset(&scratch);
        sound = close_in(executor, field, searches, round == 0 && dimension == 2 ? 12 : 6, &scratch,
                         error);
        for (Search *search = searches; search < searches + 2; search++)
            keep_best(search, round < ROUNDS_WITH_ALL ? search->count : (search->count + 1) / 2);
    }
    if (sound) {
        set_extreme(&extremes->minimum, &searches[0]);
        set_extreme(&extremes->maximum, &searches[1]);
    }
    arena_free(&scratch);
    arena_free(&arena);
    return sound;
}
