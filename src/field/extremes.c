/* An extreme is either a value that a side prescribes, or a peak of the field elsewhere. What the
 * field has on such a side is only its misfit, and beside a jump of the values that never shrinks.
 * The estimator names the cells that may hold a peak. In their leaves, a lattice closes in on it.
 */
#include "field/extremes.h"

#include <math.h>

#include "field/climb.h"
#include "field/dirichlet_parts.h"
#include "field/leaf_spans.h"
#include "field/query.h"
#include "field/side_peak.h"
#include "problem/ceiling.h"

enum { MOST_CLIMBERS = 32, MOST_AT_SIDES = 1024, ROUNDS = 16, ROUNDS_WITH_ALL = 2 };
/* The least misfit of a cell in which the values jump, as a part of its range. */
static const double FIT_AT_JUMP = 1e-3;

typedef struct {
    const MeasuredField *subject;
    const DirichletParts *held; /* by leaf */
    double sign;
    Peak side_peak;
    double floor, ceiling; /* between which the highest of sign × u lies */
    Climber *climbers;
    int count;
} Search;

static int cell_of(const Search *search, const Climber *climber)
{
    return leaf_cell(search->subject->field->space->decomposition, climber->leaf);
}

static double seen_range(const Search *search, int cell)
{
    return search->subject->cells[cell].highest - search->subject->cells[cell].lowest;
}

/* The leaves at sides have a quota of their own, or their overshoots could crowd out a true peak.
 */
static void choose_leaves(Search *search, const LeafSpan *spans, int span_count)
{
    double top = search->floor;
    for (const LeafSpan *span = spans; span < spans + span_count; span++)
        if (!search->held[span->leaf])
            top = fmax(top, span->reached);
    int count = 0, room[] = {MOST_CLIMBERS, MOST_AT_SIDES};
    for (const LeafSpan *span = spans; span < spans + span_count; span++)
        if (span->possible >= top)
            search->climbers[count++] = climber_start(span->leaf, WHOLE_LEAF, span->reached);
    climbers_sort(search->climbers, count);
    for (int i = 0; i < count; i++)
        if (room[search->held[search->climbers[i].leaf] != 0]-- > 0)
            search->climbers[search->count++] = search->climbers[i];
}

static bool start_search(Executor *executor, Search *search, Arena *arena, Error *error)
{
    const Space *space = search->subject->field->space;
    const Data *data = search->subject->data;
    if (!executor_agree(executor, find_side_peak(space, data, search->sign, &search->side_peak),
                        error))
        return false;
    /* Ranks must search alike, although their CPUs may round a formula differently. */
    double bounds[] = {search->side_peak.height,
                       solution_ceiling(data, space->operators, search->sign)};
    ranks_max(executor->ranks, bounds, COUNT_OF(bounds));
    search->floor = bounds[0];
    search->ceiling = fmax(bounds[0], bounds[1]);
    /* Only a solution that is free to float has neither bound. */
    if (search->ceiling == -INFINITY)
        search->ceiling = INFINITY;
    if (!(search->ceiling > search->floor))
        return true;
    int count;
    const LeafSpan *spans = find_leaf_spans(executor, search->subject, search->sign, search->floor,
                                            &count, arena, error);
    if (!spans)
        return false;
    search->climbers = ARENA_NEW(arena, Climber, count + min_int(count, MOST_AT_SIDES));
    if (!search->held)
        search->held = find_dirichlet_parts(space, data, arena);
    if (!executor_agree(executor, search->climbers && search->held, error))
        return false;
    choose_leaves(search, spans, count);
    return true;
}

static void list_points(const Search *search, Stride stride, double *points, int *cells)
{
    int each = stride_points(stride, WHOLE_LEAF);
    for (const Climber *climber = search->climbers; climber < search->climbers + search->count;
         climber++)
        for (int i = 0; i < each; i++, points += stride.dimension) {
            double unit[MAX_DIMENSION];
            climber_point(climber, stride, i, unit);
            *cells++ = cell_of(search, climber);
            leaf_point(search->subject->field->space->decomposition, climber->leaf, unit, points);
        }
}

/* A cell's overshoot on a side may hide a lower, true peak, which gets a climber of its own. */
static void add_free_summit(Search *search, Climber start, Stride stride, const double *heights)
{
    DirichletParts held = search->held[start.leaf];
    int best = -1, each = held ? stride_points(stride, WHOLE_LEAF) : 0;
    for (int i = 0; i < each; i++) {
        double unit[MAX_DIMENSION];
        climber_point(&start, stride, i, unit);
        if (dirichlet_distance(held, unit) > 0 && is_summit(stride, heights, i) &&
            (best < 0 || heights[i] > heights[best]))
            best = i;
    }
    if (best < 0 || best == highest_point(&start, stride, heights))
        return;
    climber_move(&start, stride, heights, best);
    search->climbers[search->count++] = start;
}

static void move_climbers(Search *search, Stride stride, bool is_first, double *heights)
{
    int each = stride_points(stride, WHOLE_LEAF), count = search->count;
    for (int c = 0; c < count; c++, heights += each) {
        Climber *climber = &search->climbers[c];
        for (int i = 0; i < each; i++)
            heights[i] *= search->sign;
        if (is_first)
            add_free_summit(search, *climber, stride, heights);
        climber_move(climber, stride, heights, highest_point(climber, stride, heights));
    }
}

/* Both searches go together, which halves the waits for the graph. */
static bool close_in(Executor *executor, Search searches[2], bool is_first, Arena *scratch,
                     Error *error)
{
    const Field *field = searches->subject->field;
    int dimension = field->space->layout.dimension;
    Stride stride = {dimension, is_first && dimension == 2 ? 12 : 6};
    int each = stride_points(stride, WHOLE_LEAF);
    size_t second = area(each, searches[0].count), total = second + area(each, searches[1].count);
    double *points = ARENA_DOUBLES(scratch, total * (size_t)dimension),
           *values = ARENA_DOUBLES(scratch, total);
    int *cells = ARENA_NEW(scratch, int, total);
    if (!executor_agree(executor, points && values && cells, error))
        return false;
    list_points(&searches[0], stride, points, cells);
    list_points(&searches[1], stride, points + second * (size_t)dimension, cells + second);
    if (!field_evaluate(executor, field, total, points, cells, values, NULL, error))
        return false;
    move_climbers(&searches[0], stride, is_first, values);
    move_climbers(&searches[1], stride, is_first, values + second);
    return true;
}

/* The misfit on a side ripples over the next two layers of points. In the first, a fit of n points
 * a direction may reach n times its mean misfit for each of the two axes that meet at a jump. */
static bool is_misfit_of_side(const Search *search, const Climber *climber)
{
    int points = search->subject->field->space->plan.points;
    const Decomposition *cells = search->subject->field->space->decomposition;
    double layers =
        points * dirichlet_distance(search->held[climber->leaf], climber->unit) /
        pow(cell_leaf_count(cells, cell_of(search, climber)), 1.0 / decomposition_dimension(cells));
    double ripple = (layers < 1 ? points * points : 1) *
                    local_misfit(search->subject, cell_of(search, climber));
    return layers == 0 || (layers < 2 && climber->height - ripple <= search->floor);
}

/* Those that look like misfits go on among themselves: one may yet find a peak in a thin layer. */
static void keep_best(Search *search, bool halves)
{
    int room[2] = {0}, count = search->count;
    for (int i = 0; i < count; i++)
        room[is_misfit_of_side(search, &search->climbers[i])]++;
    for (int kind = 0; kind < 2; kind++)
        room[kind] = ceil_div(min_int(room[kind], MOST_CLIMBERS), halves ? 2 : 1);
    climbers_sort(search->climbers, count);
    search->count = 0;
    for (int i = 0; i < count; i++)
        if (room[is_misfit_of_side(search, &search->climbers[i])]-- > 0)
            search->climbers[search->count++] = search->climbers[i];
}

static void weigh_climber(const Search *search, const Climber *climber, Peak *peak)
{
    double uncertainty = search->subject->uncertainties[cell_of(search, climber)];
    double height = fmin(climber->height, search->ceiling);
    if (is_misfit_of_side(search, climber)) {
        /* Away from a jump, a ripple that tops the overshoots on the sides may be a true peak. */
        if (dirichlet_distance(search->held[climber->leaf], climber->unit) > 0 &&
            local_misfit(search->subject, cell_of(search, climber)) <
                FIT_AT_JUMP * seen_range(search, cell_of(search, climber)))
            peak->uncertainty = fmax(peak->uncertainty, height - peak->height);
    } else if (height > peak->height) {
        *peak = (Peak){height, .uncertainty = uncertainty};
        leaf_point(search->subject->field->space->decomposition, climber->leaf, climber->unit,
                   peak->at);
    } else {
        peak->uncertainty = fmax(peak->uncertainty, height + uncertainty - peak->height);
    }
}

static void set_extreme(Extreme *extreme, const Search *search)
{
    Peak peak = search->side_peak;
    for (int i = search->count - 1; i >= 0 && !isinf(peak.uncertainty); i--)
        weigh_climber(search, &search->climbers[i], &peak);
    /* Adding 0 turns -0 into 0. */
    if (isfinite(peak.height))
        *extreme = (Extreme){search->sign * peak.height + 0.0,
                             {peak.at[0], peak.at[1], peak.at[2]},
                             peak.uncertainty};
}

bool field_extremes(Executor *executor, const MeasuredField *subject, Extremes *extremes,
                    Error *error)
{
    extremes->minimum = extremes->maximum = (Extreme){NAN, {NAN, NAN, NAN}, NAN};
    if (!subject->cells)
        return true;
    Arena arena = {0}, scratch = {0};
    Search searches[] = {{subject, .sign = -1}, {subject, .sign = 1}};
    bool sound = start_search(executor, &searches[0], &arena, error);
    searches[1].held = searches[0].held;
    sound = sound && start_search(executor, &searches[1], &arena, error);
    for (int round = 0; sound && searches[0].count + searches[1].count > 0 && round < ROUNDS;
         round++) {
        arena_reset(&scratch);
        sound = close_in(executor, searches, round == 0, &scratch, error);
        for (Search *search = searches; search < searches + 2; search++)
            keep_best(search, round >= ROUNDS_WITH_ALL);
    }
    if (sound) {
        set_extreme(&extremes->minimum, &searches[0]);
        set_extreme(&extremes->maximum, &searches[1]);
    }
    arena_free(&scratch);
    arena_free(&arena);
    return sound;
}
