/* The survey names the cells that may hold an extreme. In each, a lattice closes in on it. */
#include "solver/extremes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/query.h"

enum { MOST_CANDIDATES = 32, ROUNDS = 16, ROUNDS_WITH_ALL = 2 };
/* By how much of its range a cell's values may pass those that the survey saw. */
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

static bool close_in(Driver *driver, const Model *model, Search *search, int steps, Arena *scratch,
                     Error *error)
{
    int each = (int)lround(pow(steps + 1, search->dimension));
    size_t total = area(each, search->count), dimension = (size_t)search->dimension;
    double *points = ARENA_DOUBLES(scratch, total * dimension), unit[MAX_DIMENSION] = {0};
    double *values = ARENA_DOUBLES(scratch, total);
    int *cells = ARENA_NEW(scratch, int, total);
    bool ready = (points && values && cells) || RAISE_NO_MEMORY(error);
    if (!ranks_agree(driver->ranks, error) || !ready)
        return false;
    for (size_t i = 0; i < total; i++) {
        const Candidate *candidate = &search->candidates[i / (size_t)each];
        lattice_point(search, candidate, steps, (int)(i % (size_t)each), unit);
        cells[i] = candidate->cell;
        cell_point(search->cells, candidate->cell, unit, points + i * dimension);
    }
    if (!model_evaluate(driver, model, total, points, cells, values, NULL, error))
        return false;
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
    return true;
}

static bool find_extreme(Driver *driver, const Attempt *attempt, double sign, Extreme *extreme,
                         Error *error)
{
    Arena arena = {0}, scratch = {0};
    const Decomposition *cells = attempt->model.sizes.decomposition;
    Search search = {cells, decomposition_dimension(cells), sign,
                     ARENA_NEW(&arena, Candidate, decomposition_cells(cells)), 0};
    bool sound = search.candidates || RAISE_NO_MEMORY(error);
    sound = ranks_agree(driver->ranks, error) && sound;
    if (sound)
        choose_candidates(&search, attempt->findings.cells);
    for (int round = 0; sound && search.count > 0 && round < ROUNDS; round++) {
        int steps = round == 0 && search.dimension == 2 ? 12 : 6;
        arena_reset(&scratch);
        sound = close_in(driver, &attempt->model, &search, steps, &scratch, error);
        keep_best(&search, round < ROUNDS_WITH_ALL ? search.count : (search.count + 1) / 2);
    }
    if (sound && search.count > 0) {
        extreme->u = sign * search.candidates[0].height;
        cell_point(cells, search.candidates[0].cell, search.candidates[0].unit, extreme->at);
    }
    arena_free(&scratch);
    arena_free(&arena);
    return sound;
}

bool find_extremes(Driver *driver, Attempt *attempt, Error *error)
{
    Statistics *statistics = &attempt->statistics;
    statistics->minimum = statistics->maximum = (Extreme){NAN, {NAN, NAN, NAN}};
    return !attempt->findings.cells ||
           (find_extreme(driver, attempt, -1, &statistics->minimum, error) &&
            find_extreme(driver, attempt, 1, &statistics->maximum, error));
}
