#include "adapt/cutting.h"

#include <float.h>
#include <stdlib.h>

#include "base/order.h"
#include "layout/energy.h"
#include "strategy/fit.h"

/* Of a cell, from the end at which its error lies; and by how much that lowers the error at a
 * singular edge. */
static const double GRADING = 0.2, GRADING_GAIN = 7;
enum { DEEPEST_GRADING = 3 };
/* How far the error must lean for that: to an end of its block, where the singular edges are, and
 * to any other. */
static const double LEAN_TO_BLOCK_END = 0.1, LEAN_ELSEWHERE = 0.4;
/* The error that is left uncut, over the goal. */
static const double PART_LEFT_ALONE = 0.85;
/* A step lowers that by at least the first factor, or it would not repay its solve. Beyond the
 * second, the errors of poor cells would be blamed on good ones. */
static const double SHORTEST_STRIDE = 1.3, LONGEST_STRIDE = 6;
/* Of all axes. A step costs a whole solve, beside which so many more cells are free. */
static const double FEWEST_CUT = 0.03;
/* What one more degree gains along singular edges, and where the solution is smooth. */
static const double SINGULAR_DEGREE_GAIN = 2, SMOOTH_DEGREE_GAIN = 5;
/* Halvings that make so many times the cells cost more than a degree, and gain no more. */
static const double MANY_HALVED = 2.2;
/* Above this error the data are not yet resolved, and a degree gains little. */
static const double RESOLVED = 0.02;
enum { MOST_DEGREES_AT_ONCE = 4 };
/* In roundings of a cell's coordinates, and in those of its block's. */
static const double NARROWEST = 2000, NARROWEST_IN_BLOCK = 64;

/* What is done to one axis of one cell. */
typedef struct {
    double square; /* of the error that is at stake */
    int depth;
    int towards; /* the end, as -1 or 1, that the cuts close in on; 0 for a halving */
} AxisCut;

typedef struct {
    const Forest *forest;
    AxisCut (*cells)[MAX_DIMENSION];
    double *squares; /* those at stake, ascending */
    size_t count;
} Cuts;

/* Each round cuts all its axes, and the next one goes on in the parts at their singular ends. */
static Cut next_cut(const Leaf *leaf, int origin, const void *argument)
{
    const Cuts *cuts = argument;
    Leaf box = cuts->forest->leaves[origin];
    for (int round = 0; round < DEEPEST_GRADING; round++) {
        bool is_near = true;
        for (int axis = 0; axis < cuts->forest->mesh->dimension; axis++) {
            const AxisCut *own = &cuts->cells[origin][axis];
            Cut cut = leaf_cut(&box, axis, 0.5 + own->towards * (0.5 - GRADING));
            if (round >= own->depth || cut.axis == UNCUT)
                continue;
            if (leaf_size(leaf, axis) == leaf_size(&box, axis))
                return cut;
            bool is_upper = leaf->lower[axis] >= cut.at;
            (is_upper ? box.lower : box.upper)[axis] = cut.at;
            is_near &= own->towards != (is_upper ? -1 : 1);
        }
        if (!is_near)
            break;
    }
    return (Cut){.axis = UNCUT};
}

static bool is_too_narrow(const Decomposition *cells, int cell, int axis)
{
    Frame frame = cell_frame(cells, cell);
    double far = 0;
    for (int x = 0; x < MAX_DIMENSION; x++)
        far = fmax(far, fabs(frame.centre[x] * frame.to_local[axis][x]));
    return NARROWEST * DBL_EPSILON * far > 1 ||
           leaf_size(&decomposition_forest(cells)->leaves[cell], axis) <
               ldexp(NARROWEST_IN_BLOCK, -MAX_LEVEL);
}

static double square_at_stake(const Estimate *estimate, const Indicators *indicators, int cell,
                              int axis)
{
    const CellMeasures *own = &estimate->cells[cell];
    double pollution = indicators->cells[cell].pollution;
    return own->axes[axis].misfit / estimate->scale / estimate->scale +
           (own->energy > 0 ? pollution * pollution * own->axes[axis].energy / own->energy : 0);
}

/* The least square that is cut, if the error is to fall by that factor. */
static double find_threshold(const Cuts *cuts, double stride)
{
    double left = 0;
    for (size_t i = 0; i < cuts->count; i++)
        left += cuts->squares[i] / (stride * stride);
    size_t first = 0;
    while ((double)(first + 1) < (1 - FEWEST_CUT) * (double)cuts->count &&
           cuts->squares[first] <= left)
        left -= cuts->squares[first++];
    return cuts->squares[first];
}

static void choose_cut(AxisCut *cut, const Leaf *leaf, int axis, const AxisError *error,
                       double threshold)
{
    double least = error->misfit *
                   (leaf_touches(leaf, axis, error->lean > 0) ? LEAN_TO_BLOCK_END : LEAN_ELSEWHERE);
    cut->towards = (error->lean > least) - (error->lean < -least);
    double levels = ceil(log(cut->square / threshold) / (2 * log(GRADING_GAIN)));
    cut->depth = cut->towards ? (int)fmin(fmax(levels, 1), DEEPEST_GRADING) : 1;
}

static Step find_stakes(Cuts *cuts, const Estimate *estimate, const Indicators *indicators,
                        double goal)
{
    double stuck = 0, free = 0;
    for (int c = 0; c < indicators->count; c++)
        for (int axis = 0; axis < cuts->forest->mesh->dimension; axis++) {
            double square = square_at_stake(estimate, indicators, c, axis);
            if (is_too_narrow(indicators->decomposition, c, axis))
                stuck += square;
            else if (square > 0)
                free += cuts->squares[cuts->count++] = cuts->cells[c][axis].square = square;
        }
    qsort(cuts->squares, cuts->count, sizeof *cuts->squares, compare_doubles);
    if (cuts->count == 0 || (stuck > goal * goal && free < stuck))
        return stuck > 0 ? STEP_TOO_NARROW : STEP_AT_ROUNDING;
    return STEP_LOCAL;
}

/* Returns how many times as many cells its halvings make. */
static double choose_cuts(const Cuts *cuts, const Estimate *estimate, double stride)
{
    const Forest *forest = cuts->forest;
    double threshold = stride > 1 ? find_threshold(cuts, stride) : INFINITY, cells = 0;
    for (int c = 0; c < forest->leaf_count; c++) {
        int halved = 0;
        for (int axis = 0; axis < forest->mesh->dimension; axis++) {
            AxisCut *cut = &cuts->cells[c][axis];
            cut->depth = 0;
            if (cut->square >= threshold)
                choose_cut(cut, &forest->leaves[c], axis, &estimate->cells[c].axes[axis],
                           threshold);
            halved += cut->depth > 0 && cut->towards == 0;
        }
        cells += 1 << halved;
    }
    return cells / forest->leaf_count;
}

/* Whether little of the error leans clearly to one end of its cell. */
static bool is_smooth(const Estimate *estimate, int count)
{
    const double clearly = 0.3, little = 0.2;
    double whole = 0, leaning = 0;
    for (const CellMeasures *cell = estimate->cells; cell < estimate->cells + count; cell++)
        for (const AxisError *axis = cell->axes; axis < cell->axes + MAX_DIMENSION; axis++) {
            whole += axis->misfit;
            leaning += fabs(axis->lean) > clearly * axis->misfit ? axis->misfit : 0;
        }
    return leaning < little * whole;
}

/* Chooses the cuts too. */
static int choose_degree(const Cuts *cuts, const Estimate *estimate, const Indicators *indicators,
                         double goal, int degree)
{
    double error = indicators->error, excess = error / (PART_LEFT_ALONE * goal);
    double stride = fmin(fmax(excess, SHORTEST_STRIDE), LONGEST_STRIDE);
    if (degree < HIGHEST_ENERGY_DEGREE && error < RESOLVED &&
        is_smooth(estimate, indicators->count) &&
        choose_cuts(cuts, estimate, stride) > MANY_HALVED) {
        int more =
            (int)fmin(ceil(log(fmax(excess, SMOOTH_DEGREE_GAIN + 1)) / log(SMOOTH_DEGREE_GAIN)),
                      MOST_DEGREES_AT_ONCE);
        choose_cuts(cuts, estimate, 1);
        return min_int(degree + more, HIGHEST_ENERGY_DEGREE);
    }
    bool grows = fit_degree_for(fmax(error / stride, goal)) > degree;
    choose_cuts(cuts, estimate, grows ? stride / SINGULAR_DEGREE_GAIN : stride);
    return degree + grows;
}

bool cut_cells(Plan *plan, Step *step, const Estimate *estimate, const Indicators *indicators,
               double goal, Setup *setup, Error *error)
{
    const Problem *problem = setup->operators.problem;
    Arena scratch = {0};
    Cuts cuts = {decomposition_forest(plan->decomposition),
                 arena_allocate(&scratch, (size_t)indicators->count, sizeof *cuts.cells),
                 .squares = ARENA_DOUBLES(&scratch, area(indicators->count, MAX_DIMENSION))};
    bool sound = cuts.cells && cuts.squares;
    if (sound)
        *step = find_stakes(&cuts, estimate, indicators, goal);
    if (sound && *step == STEP_LOCAL) {
        int degree = energy_degree(plan->space.neurons, problem->domain.dimension);
        fit_set_degree(problem, &plan->space,
                       choose_degree(&cuts, estimate, indicators, goal, degree));
        plan->decomposition =
            decomposition_cut(plan->decomposition, next_cut, &cuts, &setup->arena);
        sound = plan->decomposition != NULL;
    }
    arena_free(&scratch);
    return sound || RAISE_NO_MEMORY(error);
}
