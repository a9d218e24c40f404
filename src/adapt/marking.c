#include "adapt/marking.h"

#include <float.h>
#include <math.h>

#include "base/order.h"
#include "strategy/subdomains.h"
#include "strategy/tuning.h"

/* A poor fit spoils its neighbours', so a step leaves alone the cells this far behind the worst. */
static const double BEHIND_WORST = 30;
/* A grid, which needs no halving, is refined as a whole also for the sake of those this far. */
static const double FAR_BEHIND_WORST = 1000;
/* The cells that are left alone may have this part of the goal. */
static const double PART_LEFT_ALONE = 0.6;
/* With this part of all cells marked, the rest are split as well, and stay alike. A grid can grow
 * by less than a halving, so that pays sooner. */
static const double MOST_CELLS = 0.6, MOST_GRID_CELLS = 0.45;
/* In a solid, splitting more of the cells gains less for its cost than a larger network. */
static const double MANY_SOLID_CELLS = 0.03;
/* The part of the goal at which a new grid aims. */
static const double AIM = 0.6;
/* Relative to a cell's largest value. */
static const double ROUNDING = 3e-14;
/* In roundings of its coordinates. */
static const double NARROWEST = 2000;
/* Levels at once, before and after the rate is measured. Along an edge each one doubles the cost.
 */
enum { FIRST_SOLID_GRADING = 2, FIRST_PLANE_GRADING = 5, DEEPEST_GRADING = 8 };

typedef struct {
    const Estimate *estimate;
    const Indicators *indicators;
    const Forest *forest;
    const Kink *kinks;
    int *depths; /* of the whole cell; more than 1 only towards its kinks */
    int marked, too_narrow;
    bool is_for_outlets; /* the depths are towards the sides instead */
    int wanting;         /* cells that will need splitting, now or soon */
} Marks;

static int compare_descending(const void *left, const void *right)
{
    return compare_doubles(right, left);
}

static int levels_left(const Marks *marks, int cell)
{
    Frame frame = cell_frame(marks->indicators->decomposition, cell);
    double far = DBL_MIN;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        far = fmax(far, fabs(frame.centre[axis]));
    double levels = log2(frame.width / (NARROWEST * DBL_EPSILON * far));
    return (int)fmin(
        levels,
        MAX_LEVEL -
            marks->forest->leaves[cell_leaf(marks->indicators->decomposition, cell, 0)].level);
}

static bool is_at_rounding(const Marks *marks, int cell)
{
    const CellMeasures *measures = &marks->estimate->cells[cell];
    double level = marks->estimate->level,
           largest = fmax(measures->highest - level, level - measures->lowest);
    return sqrt(measures->misfit / cell_frame(marks->indicators->decomposition, cell).measure) <=
           ROUNDING * largest + DBL_EPSILON * fabs(level);
}

/* The share above which cells are split. `shares` are those of the cells that can be. */
static double find_threshold(double *shares, int count, double goal)
{
    qsort(shares, (size_t)count, sizeof *shares, compare_descending);
    double left = 0;
    while (count > 1 && hypot(left, shares[count - 1]) <= PART_LEFT_ALONE * goal)
        left = hypot(left, shares[--count]);
    return shares[count - 1];
}

static bool is_at_singular_kink(const Marks *marks, int c)
{
    return marks->indicators->cells[c].is_singular &&
           cell_has_kink(marks->indicators->decomposition, marks->kinks, c);
}

/* Pollution falls at between once and twice the rate of the amplitude, and the misfit at one more
 * than it. */
static int grading_depth(const Marks *marks, int c, double excess)
{
    const Indicator *cell = &marks->indicators->cells[c];
    if (!is_at_singular_kink(marks, c))
        return 1;
    /* Unless it is measured: r² log r, as a source leaves it in a corner. */
    const double least_rate = 0.25, guessed_rate = 2;
    double rate = isnan(cell->rate) ? guessed_rate : fmax(cell->rate, least_rate);
    double levels = ceil((1 + log2(fmax(excess, 2))) / fmin(1.5 * rate, rate + 1));
    return (int)fmin(levels, !isnan(cell->rate)                    ? DEEPEST_GRADING
                             : marks->forest->mesh->dimension == 2 ? FIRST_PLANE_GRADING
                                                                   : FIRST_SOLID_GRADING);
}

static void mark(Marks *marks, int cell, double excess)
{
    marks->depths[cell] = min_int(grading_depth(marks, cell, excess), levels_left(marks, cell));
    marks->marked++;
}

static void mark_above(Marks *marks, const double *shares, double needed, double threshold)
{
    const Indicators *indicators = marks->indicators;
    double worst_singular = 0;
    for (int c = 0; c < indicators->count; c++)
        if (shares[c] >= threshold) {
            mark(marks, c, shares[c] / needed);
            if (indicators->cells[c].is_singular)
                worst_singular = fmax(worst_singular, shares[c]);
        }
    /* The pollution is that of all singularities together, so none may stay behind. */
    for (int c = 0; worst_singular > 0 && c < indicators->count; c++) {
        double worst = indicator_worst_pollution(indicators, &indicators->cells[c]);
        if (shares[c] > 0 && shares[c] < threshold && worst >= threshold)
            mark(marks, c, fmin(worst, worst_singular) / needed);
    }
}

/* Until the layer at an outlet is resolved, the misfits lie upstream of their cause. */
static bool mark_outlets(Marks *marks, double goal, int points)
{
    const Estimate *estimate = marks->estimate;
    if (estimate->drift < fmax(goal, estimate->misfit / 3))
        return false;
    for (int c = 0; c < marks->indicators->count; c++) {
        double levels = ceil(log2(estimate->cells[c].outlet_peclet / points));
        marks->depths[c] =
            min_int((int)fmin(fmax(levels, 0), DEEPEST_GRADING), levels_left(marks, c));
        marks->marked += marks->depths[c] > 0;
    }
    marks->is_for_outlets = marks->marked > 0;
    return marks->is_for_outlets;
}

static bool choose_marks(Marks *marks, double goal, Arena *scratch)
{
    const Indicators *indicators = marks->indicators;
    double *shares = ARENA_NEW(scratch, double, indicators->count);
    double *sorted = ARENA_DOUBLES(scratch, (size_t)indicators->count);
    if (!shares || !sorted)
        return false;
    double stuck = 0, free = 0;
    int count = 0;
    for (int c = 0; c < indicators->count; c++) {
        double share = indicator_share(indicators, &indicators->cells[c]);
        bool is_too_narrow = levels_left(marks, c) < 1;
        marks->too_narrow += is_too_narrow;
        if (is_too_narrow || is_at_rounding(marks, c)) {
            stuck = hypot(stuck, share);
        } else {
            free = hypot(free, share);
            sorted[count++] = shares[c] = share;
        }
    }
    if (count == 0 || (stuck > goal && free < stuck))
        return true;
    double needed =
        find_threshold(sorted, count, fmax(sqrt(fmax(goal * goal - stuck * stuck, 0)), stuck / 2));
    for (int i = 0; i < count; i++)
        marks->wanting += sorted[i] >= fmax(needed, sorted[0] / FAR_BEHIND_WORST);
    mark_above(marks, shares, fmin(needed, goal), fmax(needed, sorted[0] / BEHIND_WORST));
    return true;
}

/* The error of the cells that look smooth. */
static double smooth_part(const Indicators *indicators, const Marks *marks)
{
    double squares = 0;
    for (int c = 0; c < indicators->count; c++)
        if (marks->depths[c] <= 1 && !is_at_singular_kink(marks, c))
            squares += pow(indicator_share(indicators, &indicators->cells[c]), 2);
    return sqrt(squares);
}

/* A box can have any number of cells along its sides, so it gets as many as should be needed. */
static bool regrid(Plan *plan, double error, double goal, Setup *setup, Error *failure)
{
    int counts[MAX_DIMENSION] = {1, 1, 1};
    for (int axis = 0; axis < setup->operators.dimension; axis++)
        counts[axis] = 2 * plan->grid[axis];
    if (plan->space.scheme == SCHEME_BALANCED)
        tuning_regrid(&setup->operators, &setup->forcing.traits, plan, error, AIM * goal, counts);
    return subdomains_grid(plan, &setup->operators, counts, &setup->arena, failure);
}

static bool take_step(Plan *plan, Step *step, Marks *marks, double goal, Setup *setup, Error *error)
{
    const Indicators *indicators = marks->indicators;
    if (marks->marked == 0) {
        *step = marks->too_narrow > 0 ? STEP_TOO_NARROW : STEP_AT_ROUNDING;
        return true;
    }
    if (marks->wanting >= MANY_SOLID_CELLS * indicators->count &&
        tuning_climb(&setup->operators, &setup->forcing.traits, plan,
                     smooth_part(indicators, marks), AIM * goal, indicators->gain)) {
        *step = STEP_EVERYWHERE;
        return true;
    }
    const Domain *domain = &setup->operators.problem->domain;
    bool is_grid = domain_is_plain_box(domain) && plan->grid[0] > 0 &&
                   !marks->forest->mesh->border_kinks &&
                   indicators->count == marks->forest->mesh->block_count;
    bool is_everywhere =
        marks->marked >= (is_grid ? MOST_GRID_CELLS : MOST_CELLS) * indicators->count ||
        (is_grid && marks->wanting >= MOST_CELLS * indicators->count) ||
        plan->space.scheme == SCHEME_PAPER;
    *step = is_everywhere ? STEP_EVERYWHERE : STEP_LOCAL;
    if (is_everywhere && is_grid)
        return regrid(plan, smooth_part(indicators, marks), goal, setup, error);
    for (int c = 0; is_everywhere && c < indicators->count; c++)
        marks->depths[c] = max_int(marks->depths[c], min_int(1, levels_left(marks, c)));
    Refinement refinement = {marks->depths, marks->is_for_outlets ? FOCUS_SIDES : FOCUS_KINKS,
                             marks->kinks};
    plan->decomposition = decomposition_refine(plan->decomposition, &refinement, &setup->arena);
    return plan->decomposition || RAISE_NO_MEMORY(error);
}

bool mark_cells(Plan *plan, Step *step, const Estimate *estimate, const Indicators *indicators,
                double goal, Setup *setup, Error *error)
{
    Arena scratch = {0};
    const Forest *forest = decomposition_forest(plan->decomposition);
    Marks marks = {estimate, indicators, forest, mesh_kinks(forest->mesh, &scratch),
                   .depths = ARENA_NEW(&scratch, int, indicators->count)};
    bool sound = (marks.kinks && marks.depths &&
                  (mark_outlets(&marks, goal, plan->space.points) ||
                   choose_marks(&marks, goal, &scratch))) ||
                 RAISE_NO_MEMORY(error);
    sound = sound && take_step(plan, step, &marks, goal, setup, error);
    arena_free(&scratch);
    return sound;
}
