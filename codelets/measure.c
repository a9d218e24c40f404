/* The error estimate sums the misfits at points that the solve never saw. Each is brought to the
 * units of u at the distance ℓ between collocation points; those on faces count over a strip of
 * width ℓ. */
#include "codelets/solution_tasks.h"

#include <math.h>
#include <string.h>

#include "kernels/features.h"
#include "kernels/vectors.h"

static const double INTERIOR_MISFIT_WEIGHT = 0.1;

typedef struct {
    const Survey *survey;
    const Slice *slice;
    int part;
    Buffer *measures;
} Arguments;

/* A run of cells while it is measured. */
typedef struct {
    const Task *task;
    const Layout *layout;
    Run run;
    Network network;
    Matrix coefficients;
    Measures *measures;
} Subject;

/* Column d * cells + c of the result is derivative d in cell c. */
static Matrix derivatives_at(const Subject *subject, const Patch *patch,
                             const Derivative *derivatives, int count)
{
    Arena *scratch = subject->task->scratch;
    Matrix results = matrix_new(scratch, patch->count, count * subject->run.count);
    if (results.data && !features_combine(&subject->network, patch, derivatives, count,
                                          subject->coefficients, results, scratch))
        results.data = NULL;
    return results;
}

/* The block's rows on each cell's solution, from their terms' derivatives. */
static void apply_block(const RowBlock *block, Matrix derivatives, double factor, Matrix rows)
{
    matrix_zero(rows);
    for (int term = 0; term < block->source->term_count; term++)
        for (int cell = 0; cell < rows.columns; cell++) {
            const double *coefficient = block->coefficients + area(rows.rows, term);
            const double *derivative = matrix_column(derivatives, term * rows.columns + cell);
            for (int i = 0; i < rows.rows; i++)
                matrix_column(rows, cell)[i] += factor * coefficient[i] * derivative[i];
        }
}

/* What a point of the block counts for, beside the quadrature weight that is in its scale. */
static double point_measure(const Subject *subject, const RowBlock *block)
{
    const Patch *patch = block->patch;
    double strip = patch->width / subject->layout->options->points;
    return patch->measure / patch->count * (block->face == INSIDE ? INTERIOR_MISFIT_WEIGHT : strip);
}

static bool add_data_misfit(const Subject *subject, const RowBlock *block, Matrix derivatives)
{
    const Layout *layout = subject->layout;
    const Task *task = subject->task;
    Matrix rows = matrix_new(task->scratch, block->patch->count, subject->run.count);
    const double *data =
        rows_data(block, layout->collocation->decomposition, layout->operators,
                  layout->cells + subject->run.first, rows.columns, task->scratch, task->error);
    if (!rows.data || !data)
        return false;
    apply_block(block, derivatives, 1, rows);
    for (int cell = 0; cell < rows.columns; cell++, data += rows.rows)
        for (int i = 0; i < rows.rows; i++)
            matrix_column(rows, cell)[i] -= block->scale[i] * data[i];
    subject->measures->squares[SQUARE_MISFIT] +=
        point_measure(subject, block) *
        vector_dot(area(rows.rows, rows.columns), rows.data, rows.data);
    return true;
}

static double integrate_square(const Patch *patch, int cells, const double *values)
{
    double sum = 0;
    for (int cell = 0; cell < cells; cell++)
        sum += vector_shared_square((size_t)patch->count, patch->weight,
                                    values + area(patch->count, cell));
    return sum * patch->measure / patch->count;
}

static void keep_largest(double *largest, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(values[i]) > *largest)
            *largest = fabs(values[i]);
}

/* `solution` holds u and its gradient, and is overwritten. */
static bool add_errors(const Subject *subject, const Patch *patch, Matrix solution)
{
    const Layout *layout = subject->layout;
    const Task *task = subject->task;
    Measures *measures = subject->measures;
    int cells = subject->run.count;
    Sites sites;
    if (!patch_sites(&sites, patch, layout->collocation->decomposition,
                     &layout->operators->problem->domain, layout->cells + subject->run.first, cells,
                     task->scratch, task->error))
        return false;
    const double *exact = operators_exact(layout->operators, &sites, task->scratch, task->error);
    if (!exact)
        return false;
    double *error = solution.data;
    vector_combine(area(solution.rows, solution.columns), -1, exact, 1, error);
    measures->squares[SQUARE_ERROR] += integrate_square(patch, cells, error);
    measures->squares[SQUARE_EXACT] += integrate_square(patch, cells, exact);
    measures->squares[SQUARE_GRADIENT_ERROR] +=
        integrate_square(patch, solution.columns - cells, error + sites.count);
    measures->squares[SQUARE_EXACT_GRADIENT] +=
        integrate_square(patch, solution.columns - cells, exact + sites.count);
    keep_largest(&measures->largest_error, error, sites.count);
    keep_largest(&measures->largest_exact, exact, sites.count);
    return true;
}

/* One pass over the features serves the equation's terms, u and, for the errors, its gradient. */
static bool measure_inside(const Subject *subject, const RowBlock *block)
{
    const Operators *operators = subject->layout->operators;
    int terms = block->source->term_count, count = terms, cells = subject->run.count;
    Derivative wanted[MAX_TERMS + 1 + MAX_DIMENSION];
    memcpy(wanted, block->source->derivative, sizeof block->source->derivative);
    wanted[count++] = NO_DERIVATIVE;
    for (int axis = 0; operators->exact && axis < operators->dimension; axis++)
        wanted[count++] = DERIVATIVE(axis);
    Matrix derivatives = derivatives_at(subject, block->patch, wanted, count);
    if (!derivatives.data || !add_data_misfit(subject, block, derivatives))
        return false;
    Matrix solution = matrix_columns(derivatives, terms * cells, (count - terms) * cells);
    subject->measures->squares[SQUARE_SOLUTION] +=
        integrate_square(block->patch, cells, solution.data);
    keep_largest(&subject->measures->largest_value, solution.data, solution.rows * cells);
    return !operators->exact || add_errors(subject, block->patch, solution);
}

/* `traces` are where the run's values and its fluxes go, and are moved past them. */
static bool measure_faces(const Subject *subject, const CellRows *rows, double *traces[2])
{
    int trace_rows = 0, written[2] = {0};
    for (int b = rows->data_block_count; b < rows->block_count; b += 2)
        trace_rows += rows->blocks[b].patch->count;
    for (const RowBlock *block = rows->blocks + 1; block < rows->blocks + rows->block_count;
         block++) {
        Matrix derivatives = derivatives_at(subject, block->patch, block->source->derivative,
                                            block->source->term_count);
        if (!derivatives.data ||
            (block->role == ROWS_BOUNDARY && !add_data_misfit(subject, block, derivatives)))
            return false;
        if (block->role == ROWS_BOUNDARY)
            continue;
        int is_flux = block->role == ROWS_FLUX;
        Matrix trace = matrix_at(traces[is_flux], trace_rows, subject->run.count);
        /* Both cells of a face will count its jump. */
        apply_block(block, derivatives, sqrt(point_measure(subject, block) / 2),
                    matrix_rows(trace, written[is_flux], block->patch->count));
        written[is_flux] += block->patch->count;
    }
    traces[0] += area(trace_rows, subject->run.count);
    traces[1] += area(trace_rows, subject->run.count);
    return true;
}

static bool measure_cells(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const Layout *layout = a->slice->group->layout;
    const Collocation *fresh = a->survey->collocation;
    Measures *measures = task_data(task, a->measures);
    double *traces[2] = {task_data(task, a->survey->values->parts[a->part]),
                         task_data(task, a->survey->fluxes->parts[a->part])};
    *measures = (Measures){0};
    FOR_EACH_RUN (run, layout, a->slice->cells) {
        Subject subject = {task, layout, run,
                           .coefficients = task_coefficients(task, a->slice, run),
                           .measures = measures};
        CellRows rows;
        arena_reset(task->scratch);
        if (!rows_list(&rows, fresh, layout->operators, run.class->cell, task->scratch,
                       task->error) ||
            !rows_evaluate(&rows, fresh, layout->operators, 1.0 / layout->options->points,
                           task->scratch, task->error) ||
            !network_draw(&subject.network, fresh->decomposition, layout->options, run.class->cell,
                          task->scratch) ||
            !measure_inside(&subject, &rows.blocks[0]) || !measure_faces(&subject, &rows, traces))
            return false;
    }
    return true;
}

static bool measure_jumps(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const Buffer *own = a->survey->values->parts[a->part];
    double *value_jumps = task_assemble(task, a->survey->values, a->part);
    const double *flux_jumps = task_assemble(task, a->survey->fluxes, a->part);
    if (!value_jumps || !flux_jumps)
        return false;
    vector_combine(own->length, -2, task_data(task, own), 1, value_jumps);
    ((Measures *)task_data(task, a->measures))->squares[SQUARE_MISFIT] +=
        vector_dot(own->length, value_jumps, value_jumps) +
        vector_dot(own->length, flux_jumps, flux_jumps);
    return true;
}

static Codelet cells_codelet = CODELET(cells_codelet, "measure_cells", .cpu = measure_cells);
static Codelet jumps_codelet = CODELET(jumps_codelet, "measure_jumps", .cpu = measure_jumps);

void insert_measure_cells(Graph *graph, const Survey *survey, const Slice *slice, int part,
                          Buffer *measures)
{
    task_reads(graph, slice->coefficients);
    task_writes(graph, survey->values->parts[part]);
    task_writes(graph, survey->fluxes->parts[part]);
    task_writes(graph, measures);
    int points =
        rule_points(&survey->collocation->inside_rule, slice->group->layout->operators->dimension);
    TaskLabel label = {PRIORITY_LOCAL, slice->batch,
                       10.0 * points * (double)slice->coefficients->length};
    task_submit(graph, &cells_codelet, label, &(Arguments){survey, slice, part, measures},
                sizeof(Arguments));
}

void insert_measure_jumps(Graph *graph, const Survey *survey, const Slice *slice, int part,
                          Buffer *measures)
{
    const Gather *gather = &survey->values->exchange->gathers[part];
    task_reads_gather(graph, survey->values, gather);
    task_reads_gather(graph, survey->fluxes, gather);
    task_reads(graph, survey->values->parts[part]);
    task_updates(graph, measures);
    task_submit(graph, &jumps_codelet,
                (TaskLabel){PRIORITY_FOLLOW, slice->batch, 10 * (double)gather->length},
                &(Arguments){survey, slice, part, measures}, sizeof(Arguments));
}
