/* Compares the solution with the exact one. */
#include "codelets/solution_tasks.h"

#include <math.h>
#include <string.h>

#include "kernels/features.h"
#include "kernels/vectors.h"

typedef struct {
    const Rule *rule;
    const Data *data;
    const Slice *slice;
    Buffer *coefficients, *errors;
    double level, mean;
} Arguments;

static void keep_largest(double *largest, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(values[i]) > *largest)
            *largest = fabs(values[i]);
}

/* `values` holds u in each cell, and then each component of its gradient. */
static void add_sizes(FunctionSizes *sizes, const Patch *patch, int cells, Matrix values)
{
    for (int column = 0; column < values.columns; column++)
        *(column < cells ? &sizes->square : &sizes->gradient_square) += vector_shared_square(
            (size_t)patch->count, patch->measure, matrix_column(values, column));
    keep_largest(&sizes->largest, values.data, patch->count * cells);
}

static bool measure_run(const Task *task, const Arguments *a, Run run, Errors *errors)
{
    const Layout *layout = a->slice->layout;
    const Decomposition *cells = layout->collocation->decomposition;
    const Derivative wanted[] = {NO_DERIVATIVE, DERIVATIVE(0), DERIVATIVE(1), DERIVATIVE(2)};
    int count = 1 + layout->dimension;
    Patch patch;
    Network network;
    Sites sites;
    if (!cell_sample(cells, run.cell, a->rule, task->scratch, &patch) ||
        !network_draw(&network, cells, layout->plan, run.cell, task->scratch) ||
        !patch_sites(&sites, &patch, cells, layout->cells + run.first, run.count, task->scratch,
                     task->error))
        return false;
    /* The error is taken point by point, so no singular feature may be shifted. */
    patch.corner_count = 0;
    double *exact = (double *)exact_solution(a->data, &sites, task->scratch, task->error);
    Matrix u = matrix_new(task->scratch, patch.count, count * run.count);
    if (!exact || !u.data ||
        !features_combine(&network, &patch, wanted, count,
                          task_coefficients(task, a->slice, a->coefficients, run), u,
                          task->scratch))
        return false;
    for (int cell = 0; cell < run.count; cell++)
        for (int i = 0; i < patch.count; i++) {
            double deviation = exact[area(patch.count, cell) + (size_t)i] - a->mean;
            matrix_column(u, cell)[i] += a->level;
            errors->measure += patch.measure[i];
            errors->deviation += patch.measure[i] * deviation;
            errors->square_deviation += patch.measure[i] * deviation * deviation;
        }
    vector_combine(area(u.rows, u.columns), -1, exact, 1, u.data);
    add_sizes(&errors->error, &patch, run.count, u);
    add_sizes(&errors->exact, &patch, run.count, matrix_at(exact, u.rows, u.columns));
    return true;
}

static bool measure_errors(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    Errors *errors = task_data(task, a->errors);
    memset(errors, 0, sizeof *errors);
    FOR_EACH_RUN (run, a->slice->layout, a->slice->cells) {
        arena_reset(task->scratch);
        if (!measure_run(task, a, run, errors))
            return false;
    }
    return true;
}

static Codelet codelet = CODELET(codelet, "measure_errors", .cpu = measure_errors);

void insert_measure_errors(Graph *graph, const Rule *rule, const Data *data, const Slice *slice,
                           Buffer *coefficients, double level, double mean, Buffer *errors)
{
    task_reads(graph, coefficients);
    task_writes(graph, errors);
    int points = rule_points(rule, slice->layout->dimension);
    TaskLabel label = {PRIORITY_LOCAL, slice->batch, 10.0 * points * (double)coefficients->length};
    task_submit(graph, &codelet, label,
                &(Arguments){rule, data, slice, coefficients, errors, level, mean},
                sizeof(Arguments));
}
