#include "field/leaf_spans.h"

#include <math.h>

#include "field/query.h"

/* By how much of its range a cell's values may pass those that the estimator saw. */
static const double UNSEEN = 0.1;

static LeafSpan cell_span(const MeasuredField *subject, double sign, int cell)
{
    const CellMeasures *measures = &subject->cells[cell];
    double seen = sign > 0 ? measures->highest : -measures->lowest;
    return (LeafSpan){cell, seen, seen + UNSEEN * (measures->highest - measures->lowest)};
}

/* The peak is at least as high as any cell, less what may be an overshoot of its misfit. */
static double raise_floor(const MeasuredField *subject, double sign, double floor)
{
    const Decomposition *cells = subject->field->space->decomposition;
    for (int cell = 0; cell < decomposition_cells(cells); cell++) {
        const CellMeasures *measures = &subject->cells[cell];
        double ripple = pow(subject->field->space->plan.points, 2) * local_misfit(subject, cell);
        floor = fmax(floor, cell_span(subject, sign, cell).reached -
                                fmin(ripple, measures->highest - measures->lowest));
    }
    return floor;
}

/* From the value and the slope at each one's middle. A peak within it is less than the slope's
 * rise to its farthest corner above the middle. */
static bool measure_leaves(Executor *executor, const Field *field, double sign, LeafSpan *spans,
                           int count, Arena *arena, Error *error)
{
    const Decomposition *decomposition = field->space->decomposition;
    int dimension = decomposition_dimension(decomposition);
    double *points = ARENA_DOUBLES(arena, area(count, dimension));
    double *values = ARENA_DOUBLES(arena, (size_t)count);
    double *slopes = ARENA_DOUBLES(arena, area(count, dimension));
    int *cells = ARENA_NEW(arena, int, count);
    if (!executor_agree(executor, points && values && slopes && cells, error))
        return false;
    for (int i = 0; i < count; i++) {
        cells[i] = leaf_cell(decomposition, spans[i].leaf);
        leaf_point(decomposition, spans[i].leaf, (double[]){0.5, 0.5, 0.5},
                   points + area(i, dimension));
    }
    if (!field_evaluate(executor, field, (size_t)count, points, cells, values, slopes, error))
        return false;
    for (int i = 0; i < count; i++) {
        double rise = 0, corner[MAX_DIMENSION];
        for (int c = 0; c < 1 << dimension; c++) {
            leaf_point(decomposition, spans[i].leaf, (double[]){c & 1, c >> 1 & 1, c >> 2}, corner);
            double own = 0;
            for (size_t x = 0, at = area(i, dimension); x < (size_t)dimension; x++)
                own += sign * slopes[at + x] * (corner[x] - points[at + x]);
            rise = fmax(rise, own);
        }
        /* A leaf that is much of its cell may bend as much as that does. */
        double bend = (spans[i].possible - spans[i].reached) / UNSEEN /
                      cell_leaf_count(decomposition, cells[i]);
        spans[i].reached = sign * values[i];
        spans[i].possible = fmin(spans[i].possible, spans[i].reached + 2 * rise + bend);
    }
    return true;
}

const LeafSpan *find_leaf_spans(Executor *executor, const MeasuredField *subject, double sign,
                                double floor, int *count, Arena *arena, Error *error)
{
    const Decomposition *cells = subject->field->space->decomposition;
    bool is_joined = decomposition_is_joined(cells);
    LeafSpan *spans =
        arena_reserve(arena, (size_t)decomposition_forest(cells)->leaf_count, sizeof *spans);
    if (!executor_agree(executor, spans, error))
        return NULL;
    floor = is_joined ? raise_floor(subject, sign, floor) : floor;
    *count = 0;
    for (int cell = 0; cell < decomposition_cells(cells); cell++) {
        LeafSpan span = cell_span(subject, sign, cell);
        for (int i = 0; span.possible >= floor && i < cell_leaf_count(cells, cell); i++) {
            span.leaf = cell_leaf(cells, cell, i);
            spans[(*count)++] = span;
        }
    }
    return !is_joined || measure_leaves(executor, subject->field, sign, spans, *count, arena, error)
               ? spans
               : NULL;
}
