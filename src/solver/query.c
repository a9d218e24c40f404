#include "solver/query.h"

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
    const Model *model;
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
    const Layout *layout = &evaluation->model->layout;
    size_t dimension = (size_t)layout->operators->dimension;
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
    const Layout *layout = &evaluation->model->layout;
    Pool *pool = &evaluation->pool;
    int dimension = layout->operators->dimension, *positions = POOL_NEW(pool, int, count);
    Query query = {slice, count, positions, buffer_create(pool, area(dimension, count)),
                   buffer_create(pool, area(1 + dimension, count))};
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
    const Model *model = evaluation->model;
    evaluation->located = POOL_NEW(&evaluation->pool, Located, count);
    evaluation->queries =
        POOL_NEW(&evaluation->pool, Query, (size_t)model->slice_count + count / POINTS_PER_TASK);
    if (evaluation->pool.out_of_memory)
        return false;
    locate(evaluation, count, points);
    const Slice *slice = model->slices;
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
static void collect(const Evaluation *evaluation, const Driver *driver, size_t count,
                    double *values, double *gradients)
{
    size_t dimension = (size_t)evaluation->model->layout.operators->dimension;
    double blank = driver->team->is_dry_run ? NAN : 0;
    for (size_t i = 0; i < count; i++)
        values[i] = blank;
    for (size_t i = 0; gradients && i < count * dimension; i++)
        gradients[i] = blank;
    const Located *located = evaluation->located;
    for (size_t q = 0; q < evaluation->query_count && !driver->team->is_dry_run; q++) {
        const double *results = buffer_fetch(evaluation->queries[q].results);
        for (int i = 0; i < evaluation->queries[q].count;
             i++, located++, results += 1 + dimension) {
            values[located->index] = results[0];
            if (gradients)
                memcpy(gradients + located->index * dimension, results + 1,
                       dimension * sizeof(double));
        }
    }
    ranks_sum(driver->ranks, values, count);
    ranks_sum(driver->ranks, gradients, gradients ? count * dimension : 0);
}

bool model_evaluate(Driver *driver, const Model *model, size_t count, const double *points,
                    const int *cells, double *values, double *gradients, Error *error)
{
    Evaluation evaluation = {.model = model, .cells = cells};
    bool ready = make_queries(&evaluation, count, points) || RAISE_NO_MEMORY(error);
    bool evaluated = ranks_agree(driver->ranks, error) && ready;
    for (size_t q = 0; evaluated && q < evaluation.query_count; q++)
        insert_evaluate(driver->graph, &evaluation.queries[q]);
    evaluated = evaluated && driver_finish(driver, error);
    if (evaluated)
        collect(&evaluation, driver, count, values, gradients);
    pool_free(&evaluation.pool);
    return evaluated;
}
