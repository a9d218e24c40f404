/* The error estimate sums the misfits at points that the solve never saw. Each is brought to the
 * units of u at the distance ℓ between collocation points; those on faces count over a strip of
 * width ℓ. */
#include "codelets/measure_tasks.h"

#include <math.h>
#include <string.h>

#include "codelets/balance.h"
#include "codelets/conservation.h"
#include "codelets/ledger.h"
#include "kernels/features.h"
#include "kernels/vectors.h"
#include "layout/unseen.h"

static const double INTERIOR_MISFIT_WEIGHT = 0.1;

/* A run of cells while it is measured. */
typedef struct {
    const Task *task;
    const Layout *layout;
    const Collocation *fresh;
    const Operators *operators;
    const Data *data;
    Run run;
    Network network;
    Matrix coefficients;
    Measures *measures;
    CellMeasures *cells; /* of the run */
    RunMoments *moments; /* or NULL */
    Ledger *ledger;
} MeasuredRun;

/* Column d * cells + c of the result is derivative d in cell c. */
static Matrix derivatives_at(const MeasuredRun *subject, const Patch *patch,
                             const Derivative *derivatives, int count)
{
    Arena *scratch = subject->task->scratch;
    Matrix results = matrix_new(scratch, patch->count, count * subject->run.count);
    if (results.data && !features_combine(&subject->network, patch, derivatives, count,
                                          subject->coefficients, results, scratch))
        results.data = NULL;
    return results;
}

/* Rows on each cell's solution, from their terms' coefficients and derivatives. */
static void apply_rows(const Operator *source, const double *coefficients, Matrix derivatives,
                       Matrix rows)
{
    matrix_zero(rows);
    for (int term = 0; term < source->term_count; term++)
        for (int cell = 0; cell < rows.columns; cell++) {
            const double *coefficient = coefficients + area(rows.rows, term);
            const double *derivative = matrix_column(derivatives, term * rows.columns + cell);
            for (int i = 0; i < rows.rows; i++)
                matrix_column(rows, cell)[i] += coefficient[i] * derivative[i];
        }
}

static double integrate(const Patch *patch, Matrix values)
{
    double sum = 0;
    for (int cell = 0; cell < values.columns; cell++)
        sum += vector_dot((size_t)patch->count, patch->measure, matrix_column(values, cell));
    return sum;
}

static double integrate_square(const Patch *patch, int cells, const double *values)
{
    double sum = 0;
    for (int cell = 0; cell < cells; cell++)
        sum += vector_shared_square((size_t)patch->count, patch->measure,
                                    values + area(patch->count, cell));
    return sum;
}

/* The integral of a block's scaled rows, in their own units. */
static double integrate_unscaled(const RowBlock *block, Matrix rows)
{
    double sum = 0;
    for (int cell = 0; cell < rows.columns; cell++)
        for (int i = 0; i < rows.rows; i++)
            sum += block->patch->measure[i] / block->scale[i] * matrix_column(rows, cell)[i];
    return sum;
}

/* Of `sign` times a block's scaled rows, in their own units. */
static bool keep_moments(const MeasuredRun *subject, const RowBlock *block, double sign,
                         Matrix rows)
{
    if (!subject->moments)
        return true;
    Matrix values = matrix_new(subject->task->scratch, rows.rows, rows.columns);
    for (int cell = 0; values.data && cell < rows.columns; cell++)
        for (int i = 0; i < rows.rows; i++)
            matrix_column(values, cell)[i] = sign * matrix_column(rows, cell)[i] / block->scale[i];
    return values.data &&
           moments_store(subject->moments, subject->layout, block, values, subject->task->scratch);
}

/* What a point of the block counts for, beside the rule's weight that is in its scale. */
static double point_measure(const MeasuredRun *subject, const RowBlock *block)
{
    const Patch *patch = block->patch;
    double sum = 0, strip = patch->width / subject->layout->plan->points;
    for (int i = 0; i < patch->count; i++)
        sum += patch->measure[i];
    return sum / rule_points(&patch->rule, subject->layout->dimension - (block->face != INSIDE)) *
           (block->face == INSIDE ? INTERIOR_MISFIT_WEIGHT : strip);
}

typedef struct {
    Matrix rows; /* the scaled ones, less their data */
    const double *data;
} Excess;

static bool add_data_misfit(const MeasuredRun *subject, const RowBlock *block, Matrix derivatives,
                            Excess *excess)
{
    const Layout *layout = subject->layout;
    const Task *task = subject->task;
    Matrix rows = matrix_new(task->scratch, block->patch->count, subject->run.count);
    double *unseen = ARENA_DOUBLES(task->scratch, (size_t)rows.columns);
    double *data =
        rows_data(block, subject->data, layout->collocation->decomposition,
                  layout->cells + subject->run.first, rows.columns, task->scratch, task->error);
    if (!rows.data || !unseen || !data ||
        !project_rows_data(block, subject->data, subject->fresh, layout->cells + subject->run.first,
                           rows.columns, data, unseen, task->scratch, task->error))
        return false;
    *excess = (Excess){rows, data};
    apply_rows(block->source, block->coefficients, derivatives, rows);
    balance_add_rows(layout, subject->operators, subject->measures, subject->run, block,
                     derivatives, data);
    if (block->role == ROWS_INTERIOR && block->condition == 0)
        ledger_add_interior(subject->ledger, block, derivatives, rows, data);
    double measure = point_measure(subject, block), *integrals = subject->measures->integrals;
    for (int cell = 0; cell < rows.columns; cell++, data += rows.rows) {
        double *misfit = matrix_column(rows, cell);
        for (int i = 0; i < rows.rows; i++)
            misfit[i] -= block->scale[i] * data[i];
        subject->cells[cell].misfit += measure * vector_dot((size_t)rows.rows, misfit, misfit);
        subject->cells[cell].misfit += measure * unseen_in_rows(block, unseen[cell]);
        for (int i = 0; subject->operators->has_null_space && i < rows.rows; i++)
            integrals[INTEGRAL_OF_LOADS] += block->patch->measure[i] * fabs(data[i]);
    }

    if (subject->operators->has_null_space)
        integrals[INTEGRAL_OF_INCOMPATIBILITY] -= integrate_unscaled(block, rows);
    return keep_moments(subject, block, -1, rows);
}

static void keep_range(const MeasuredRun *subject, Matrix values)
{
    for (int cell = 0; cell < subject->run.count; cell++) {
        double lowest = subject->cells[cell].lowest, highest = subject->cells[cell].highest;
        const double *u = matrix_column(values, cell);
        for (int i = 0; i < values.rows; i++) {
            lowest = u[i] < lowest ? u[i] : lowest;
            highest = u[i] > highest ? u[i] : highest;
        }
        subject->cells[cell].lowest = lowest;
        subject->cells[cell].highest = highest;
    }
}

/* One pass over the features serves the equation's terms and u. */
static bool measure_inside(const MeasuredRun *subject, const RowBlock *block)
{
    int terms = block->source->term_count, cells = subject->run.count;
    Derivative wanted[MAX_TERMS + 1];
    memcpy(wanted, block->source->derivative, sizeof block->source->derivative);
    wanted[terms] = of_field(block->condition, NO_DERIVATIVE);
    Matrix derivatives = derivatives_at(subject, block->patch, wanted, terms + 1);
    Excess excess;
    if (!derivatives.data || !add_data_misfit(subject, block, derivatives, &excess))
        return false;
    Matrix solution = matrix_columns(derivatives, terms * cells, cells);
    double *integrals = subject->measures->integrals;
    integrals[SQUARE_SOLUTION] += integrate_square(block->patch, cells, solution.data);
    if (block->condition > 0)
        return true;
    for (int cell = 0; cell < cells; cell++)
        for (int i = 0; i < solution.rows; i++)
            integrals[INTEGRAL_OF_MAGNITUDE] +=
                block->patch->measure[i] * fabs(matrix_column(solution, cell)[i]);
    integrals[INTEGRAL_OF_SOLUTION] += integrate(block->patch, solution);
    integrals[INTEGRAL_OF_ONE] += cells *
                                  rule_points(&block->patch->rule, subject->layout->dimension) *
                                  point_measure(subject, block) / INTERIOR_MISFIT_WEIGHT;
    keep_range(subject, solution);
    return true;
}

static bool measure_flow(const MeasuredRun *subject, const CellRows *rows)
{
    if (subject->operators->is_symmetric ||
        !equation_has_divergence_form(subject->operators->problem->equation))
        return true;
    const Derivative gradient[] = {DERIVATIVE(0), DERIVATIVE(1), DERIVATIVE(2)};
    int dimension = subject->layout->dimension, cells = subject->run.count;
    double *velocity[MAX_DIMENSION];
    Matrix derivatives = derivatives_at(subject, &rows->stencil.inside, gradient, dimension);
    if (!derivatives.data || !flow_velocity(velocity, rows, subject->fresh->decomposition,
                                            subject->task->scratch, subject->task->error))
        return false;
    for (int axis = 0; axis < dimension; axis++)
        ledger_add_flow(subject->ledger, &rows->stencil.inside, velocity[axis],
                        matrix_columns(derivatives, axis * cells, cells));
    return true;
}

static bool measure_side(const MeasuredRun *subject, const Stencil *stencil, const RowBlock *block)
{
    const Task *task = subject->task;
    const Operator *rows = block->source, *flux = &rows->region->flux[0];
    int terms = rows->term_count, cells = subject->run.count;
    Derivative wanted[2 * MAX_TERMS + 1];
    memcpy(wanted, rows->derivative, sizeof rows->derivative);
    wanted[terms] = NO_DERIVATIVE;
    memcpy(wanted + terms + 1, flux->derivative, sizeof flux->derivative);
    Matrix derivatives =
        derivatives_at(subject, block->patch, wanted, terms + 1 + flux->term_count);
    Excess excess;
    if (!derivatives.data || !add_data_misfit(subject, block, derivatives, &excess))
        return false;
    if (block->condition > 0)
        return true;
    keep_range(subject, matrix_columns(derivatives, terms * cells, cells));
    Sites sites;
    if (!coefficient_sites(&sites, block->patch, subject->layout->collocation->decomposition,
                           stencil->cell, rows->region, task->scratch, task->error))
        return false;
    const double *coefficients = operator_coefficients(flux, &sites, task->scratch, task->error);
    Matrix fluxes = matrix_new(task->scratch, sites.count, cells);
    if (!coefficients || !fluxes.data)
        return false;
    apply_rows(flux, coefficients,
               matrix_columns(derivatives, (terms + 1) * cells, flux->term_count * cells), fluxes);
    ledger_add_side(subject->ledger, stencil, block, fluxes, excess.rows, excess.data);
    return true;
}

/* `traces` are where the run's values and its fluxes go, and are moved past them. */
static bool measure_interfaces(const MeasuredRun *subject, const CellRows *rows, double *traces[2])
{
    int trace_rows = 0, written[2] = {0};
    for (int b = rows->data_block_count; b < rows->block_count; b += 2)
        trace_rows += rows->blocks[b].patch->count;
    for (const RowBlock *block = rows->blocks + rows->data_block_count;
         block < rows->blocks + rows->block_count; block++) {
        Matrix derivatives = derivatives_at(subject, block->patch, block->source->derivative,
                                            block->source->term_count);
        if (!derivatives.data)
            return false;
        int is_flux = block->role == ROWS_FLUX;
        Matrix trace = matrix_rows(matrix_at(traces[is_flux], trace_rows, subject->run.count),
                                   written[is_flux], block->patch->count);
        apply_rows(block->source, block->coefficients, derivatives, trace);
        if (!keep_moments(subject, block, 1, trace))
            return false;
        if (is_flux && block->condition == subject->layout->condition_count - 1)
            ledger_add_interface(subject->ledger, block, trace);
        for (int cell = 0; cell < subject->run.count; cell++)
            subject->cells[cell].contrast =
                fmax(subject->cells[cell].contrast,
                     fmax(block->share, 1 - block->share) / fmin(block->share, 1 - block->share));
        if (is_flux && subject->operators->has_null_space)
            subject->measures->integrals[INTEGRAL_OF_INCOMPATIBILITY] -=
                integrate_unscaled(block, trace);
        if (is_flux)
            balance_add_fluxes(subject->layout, subject->operators, subject->measures, subject->run,
                               block, trace);
        written[is_flux] += block->patch->count;
    }
    traces[0] += area(trace_rows, subject->run.count);
    traces[1] += area(trace_rows, subject->run.count);
    return true;
}

/* What the points miss of the coefficients acts on u, so the cells must know its range. */
static bool add_unseen_coefficients(const MeasuredRun *subject, const CellRows *rows)
{
    double by_size = 0, by_range;
    if (!cell_coefficient_misfit(rows->blocks->source->region, subject->fresh, rows->stencil.cell,
                                 &by_range, subject->task->scratch, subject->task->error))
        return false;
    for (const RowBlock *block = rows->blocks; block < rows->blocks + rows->data_block_count;
         block++)
        by_size += point_measure(subject, block) * unseen_in_rows(block, block->unseen);
    for (CellMeasures *cell = subject->cells; cell < subject->cells + subject->run.count; cell++)
        cell->misfit += by_size * pow(fmax(cell->highest, -cell->lowest), 2) +
                        by_range * pow(cell->highest - cell->lowest, 2);
    return true;
}

static bool measure_run(MeasuredRun *subject, double *traces[2], MomentCursor *cursor)
{
    const Collocation *fresh = subject->fresh;
    const Layout *layout = subject->layout;
    const Task *task = subject->task;
    int cell = subject->run.cell;
    for (int i = 0; i < subject->run.count; i++)
        subject->cells[i] = (CellMeasures){.lowest = INFINITY, .highest = -INFINITY, .contrast = 1};
    CellRows rows;
    if (!rows_list(&rows, fresh, subject->operators, cell, task->scratch, task->error) ||
        !rows_evaluate(&rows, fresh, subject->operators, 1.0 / layout->plan->points, task->scratch,
                       task->error) ||
        !network_draw(&subject->network, fresh->decomposition, layout->plan, cell, task->scratch))
        return false;
    Matrix inside = {0};
    if (subject->moments) {
        *subject->moments = moments_of_run(cursor, layout, subject->run, &rows);
        inside = subject->moments->data;
    }
    subject->ledger->losses = ARENA_NEW(task->scratch, double, subject->run.count);
    if (!subject->ledger->losses || !measure_flow(subject, &rows))
        return false;
    for (const RowBlock *block = rows.blocks; block < rows.blocks + rows.data_block_count; block++)
        if (!(block->face == INSIDE ? measure_inside(subject, block)
                                    : measure_side(subject, &rows.stencil, block)))
            return false;
    if (!add_unseen_coefficients(subject, &rows) || !measure_interfaces(subject, &rows, traces))
        return false;
    ledger_close(subject->ledger);
    /* The residual's integral, as the solve has defined it. */
    for (int i = 0;
         inside.data && equation_has_divergence_form(subject->operators->problem->equation) &&
         i < inside.columns;
         i++)
        matrix_column(inside, i)[0] = subject->ledger->losses[i];
    return true;
}

static bool measure_cells(const Task *task, const void *arguments)
{
    const MeasureArguments *a = arguments;
    const Layout *layout = a->slice->layout;
    const Operators *operators = a->measurement->operators;
    Measures *measures = task_data(task, a->measurement->measures[a->slice->index]);
    double *traces[2] = {task_data(task, a->measurement->values->parts[a->slice->index]),
                         task_data(task, a->measurement->fluxes->parts[a->slice->index])};
    const ResidualMoments *residual = a->measurement->moments;
    MomentCursor cursor = {0};
    RunMoments moments;
    if (residual)
        cursor =
            (MomentCursor){residual->collocation, task_data(task, residual->data[a->slice->index]),
                           task_data(task, residual->values->parts[a->slice->index]),
                           task_data(task, residual->fluxes->parts[a->slice->index])};
    memset(measures, 0, measures_before_cells(operators) * sizeof(double));
    FOR_EACH_SIDE_RUN (run, layout, a->slice->cells) {
        Ledger ledger = {operators, .measures = measures};
        MeasuredRun subject = {task,
                               layout,
                               a->measurement->collocation,
                               operators,
                               a->data,
                               run,
                               .coefficients =
                                   task_coefficients(task, a->slice, a->coefficients, run),
                               .measures = measures,
                               .ledger = &ledger,
                               .moments = residual ? &moments : NULL,
                               .cells = measures_of_run(operators, a->slice, measures, run)};
        arena_reset(task->scratch);
        if (!measure_run(&subject, traces, &cursor))
            return false;
    }
    return true;
}

static Codelet cells_codelet = CODELET(cells_codelet, "measure_cells", .cpu = measure_cells);

void insert_measure_cells(Graph *graph, const Measurement *measurement, const Data *data,
                          const Slice *slice, Buffer *coefficients)
{
    int part = slice->index;
    task_reads(graph, coefficients);
    task_writes(graph, measurement->values->parts[part]);
    task_writes(graph, measurement->fluxes->parts[part]);
    task_writes(graph, measurement->measures[part]);
    if (measurement->moments) {
        task_writes(graph, measurement->moments->data[part]);
        task_writes(graph, measurement->moments->values->parts[part]);
        task_writes(graph, measurement->moments->fluxes->parts[part]);
    }
    int points = rule_points(&measurement->collocation->inside_rule, slice->layout->dimension);
    TaskLabel label = {PRIORITY_LOCAL, slice->batch, 10.0 * points * (double)coefficients->length};
    task_submit(graph, &cells_codelet, label,
                &(MeasureArguments){measurement, data, slice, coefficients},
                sizeof(MeasureArguments));
}
