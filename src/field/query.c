#include "field/query.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/order.h"
#include "codelets/solution_tasks.h"

enum { POINTS_PER_TASK = 2048 };

typedef struct {
    int position;
    size_t index; /* among the caller's points */
} Located;

typedef struct {
    const Field *field;
    const int *cells;
    Pool pool;
    Located *located; /* this rank's points, by position */
    size_t count;
    Query *queries;
    size_t query_count;
} Evaluation;

static int compare_located(const void *left, const void *right)
{
    const Located *a = left, *b = right;
    return ORDER_THEN(a->position, b->position, a->index, b->index);
}

static void locate(Evaluation *evaluation, size_t count, const double *points)
{
    const Layout *layout = &evaluation->field->space->layout;
    size_t dimension = (size_t)layout->dimension;
    for (size_t i = 0; i < count; i++) {
        int cell = evaluation->cells ? evaluation->cells[i]
                                     : decomposition_locate(layout->collocation->decomposition,
                                                            points + i * dimension);
        if (layout->owner[cell] == layout->rank)
            evaluation->located[evaluation->count++] = (Located){layout->position[cell], i};
    }
    qsort(evaluation->located, evaluation->count, sizeof(Located), compare_located);
}

static bool make_query(Evaluation *evaluation, const Slice *slice, const Located *located,
                       int count, const double *points)
{
    const Layout *layout = &evaluation->field->space->layout;
    Pool *pool = &evaluation->pool;
    int dimension = layout->dimension, *positions = POOL_NEW(pool, int, count);
    Query query = {slice,
                   evaluation->field->coefficients[slice->index],
                   count,
                   positions,
                   buffer_create(pool, area(dimension, count)),
                   buffer_create(pool, area((1 + dimension) * layout->field_count, count))};
    if (pool->out_of_memory)
        return false;
    double *offset = query.offsets->home;
    for (int i = 0; i < count; i++) {
        positions[i] = located[i].position;
        Frame frame = cell_frame(layout->collocation->decomposition, layout->cells[positions[i]]);
        for (int axis = 0; axis < dimension; axis++)
            *offset++ =
                points[located[i].index * (size_t)dimension + (size_t)axis] - frame.centre[axis];
    }
    evaluation->queries[evaluation->query_count++] = query;
    return true;
}

static bool make_queries(Evaluation *evaluation, size_t count, const double *points)
{
    const Field *field = evaluation->field;
    evaluation->located = POOL_NEW(&evaluation->pool, Located, count);
    evaluation->queries = POOL_NEW(&evaluation->pool, Query,
                                   (size_t)field->space->slice_count + count / POINTS_PER_TASK);
    if (evaluation->pool.out_of_memory)
        return false;
    locate(evaluation, count, points);
    const Slice *slice = field->space->slices;
    const Located *next = evaluation->located, *end = next + evaluation->count;
    while (next < end) {
        while (slice->cells.end <= next->position)
            slice++;
        int taken = 0;
        while (taken < POINTS_PER_TASK && next + taken < end &&
               next[taken].position < slice->cells.end)
            taken++;
        if (!make_query(evaluation, slice, next, taken, points))
            return false;
        next += taken;
    }
    return true;
}

/* Every other rank adds zeros to a point's results, which leaves their bits alone. */
static void collect(const Evaluation *evaluation, const Executor *executor, size_t count,
                    double *values, double *gradients)
{
    size_t dimension = (size_t)evaluation->field->space->layout.dimension;
    size_t fields = (size_t)evaluation->field->space->layout.field_count;
    count *= fields;
    double blank = executor->team->is_dry_run ? NAN : 0;
    for (size_t i = 0; i < count; i++)
        values[i] = blank;
    for (size_t i = 0; gradients && i < count * dimension; i++)
        gradients[i] = blank;
    const Located *located = evaluation->located;
    for (size_t q = 0; q < evaluation->query_count && !executor->team->is_dry_run; q++) {
        const double *results = buffer_fetch(evaluation->queries[q].results);
        for (int i = 0; i < evaluation->queries[q].count; i++, located++)
            for (size_t at = located->index * fields; at < (located->index + 1) * fields;
                 at++, results += 1 + dimension) {
                values[at] = results[0] + (at % fields == 0 ? evaluation->field->level : 0);
                if (gradients)
                    memcpy(gradients + at * dimension, results + 1, dimension * sizeof(double));
            }
    }
    ranks_sum(executor->ranks, values, count);
    ranks_sum(executor->ranks, gradients, gradients ? count * dimension : 0);
}

bool field_evaluate(Executor *executor, const Field *field, size_t count, const double *points,
                    const int *cells, double *values, double *gradients, Error *error)
{
    Evaluation evaluation = {.field = field, .cells = cells};
    bool evaluated = executor_agree(executor, make_queries(&evaluation, count, points), error);
    for (size_t q = 0; evaluated && q < evaluation.query_count; q++)
        insert_evaluate(executor->graph, &evaluation.queries[q]);
    evaluated = evaluated && executor_finish(executor, error);
    if (evaluated)
        collect(&evaluation, executor, count, values, gradients);
    pool_free(&evaluation.pool);
    return evaluated;
}
