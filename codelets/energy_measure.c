/* An energy fit at points that its solve never saw: its integrals, and the weak residual
 *
 *     ∫ (f - c u) v - k ∇u · ∇v  +  ∮ q v
 *
 * for all polynomials v through those points. The flux q is the one that the fit has passed, or
 * that a side's condition gives. */
#include <string.h>

#include "codelets/energy_error.h"
#include "codelets/energy_tables.h"
#include "kernels/tensor.h"
#include "kernels/vectors.h"
#include "layout/polynomials.h"
#include "layout/unseen.h"

/* A run of cells while it is measured. Each matrix has a column for each. */
typedef struct {
    const MeasureArguments *arguments;
    const Layout *layout;
    const Gauge *gauge;
    Run run;
    Arena *arena;
    Error *error;
    Measures *measures;
    Matrix u, residual, passed;
    CellErrors errors;
} MeasuredRun;

static void keep_range(const MeasuredRun *subject, const double *roots, Matrix samples)
{
    for (int cell = 0; cell < samples.columns; cell++) {
        CellMeasures *own = &subject->errors.cells[cell];
        double lowest = own->lowest, highest = own->highest;
        for (int i = 0; i < samples.rows; i++) {
            double u = matrix_column(samples, cell)[i] / roots[i];
            lowest = lesser(lowest, u);
            highest = greater(highest, u);
        }
        own->lowest = lowest;
        own->highest = highest;
    }
}

/* Summed over the cells. */
typedef struct {
    double sum, size;
} Mean;

static Mean mean_of(const double *roots, Matrix samples)
{
    Mean mean = {0};
    for (int cell = 0; cell < samples.columns; cell++) {
        const double *column = matrix_column(samples, cell);
        mean.sum += vector_dot((size_t)samples.rows, roots, column);
        mean.size += vector_absolute_dot((size_t)samples.rows, roots, column);
    }
    return mean;
}

VECTORIZED static void multiply_rows(const double *factors, Matrix from, Matrix to)
{
    for (int cell = 0; cell < from.columns; cell++)
        for (int i = 0; i < from.rows; i++)
            matrix_column(to, cell)[i] = factors[i] * matrix_column(from, cell)[i];
}

static Chart chart_of(const MeasuredRun *subject, int face)
{
    return cell_chart(subject->layout->collocation->decomposition, subject->run.cell, face);
}

/* Its data are NULL on an error. */
static Matrix data_samples(const MeasuredRun *subject, const RowBlock *block)
{
    const Collocation *fresh = subject->arguments->measurement->collocation;
    const int *cells = subject->layout->cells + subject->run.first, count = subject->run.count;
    const Data *data = subject->arguments->data;
    double *unseen = ARENA_DOUBLES(subject->arena, (size_t)count);
    double *values =
        rows_data(block, data, fresh->decomposition, cells, count, subject->arena, subject->error);
    if (!unseen || !values ||
        !project_rows_data(block, data, fresh, cells, count, values, unseen, subject->arena,
                           subject->error))
        return (Matrix){0};
    Chart chart = chart_of(subject, block->face);
    for (int cell = 0; cell < count; cell++)
        cell_errors_add_unseen(&subject->errors, block, &chart,
                               data_of(data, block->source)->bounded.variables, cell, unseen[cell]);
    Matrix samples = matrix_at(values, block->patch->count, count);
    multiply_rows(block->face == INSIDE ? subject->gauge->roots : subject->gauge->facet_roots,
                  samples, samples);
    return samples;
}

/* Takes the term in u itself off the data, and returns its mean. `u` is overwritten. */
static Mean take_off_plain_term(const RowBlock *block, const double *roots, Matrix u, Matrix data)
{
    const double *coefficients = block_plain_term(block);
    if (!coefficients)
        return (Mean){0};
    multiply_rows(coefficients, u, u);
    vector_combine(area(u.rows, u.columns), -1, u.data, 1, data.data);
    return mean_of(roots, u);
}

static void add_loads(const MeasuredRun *subject, double measure, Mean data)
{
    if (!subject->arguments->measurement->operators->has_null_space)
        return;
    subject->measures->integrals[INTEGRAL_OF_INCOMPATIBILITY] += measure * data.sum;
    subject->measures->integrals[INTEGRAL_OF_LOADS] += measure * data.size;
}

static bool take_off_diffusion(const MeasuredRun *subject, const RowBlock *block)
{
    const Gauge *gauge = subject->gauge;
    Matrix fluxes = matrix_new(subject->arena, subject->u.rows, subject->u.columns);
    Matrix term = matrix_new(subject->arena, subject->u.rows, subject->u.columns);
    for (int axis = 0; fluxes.data && term.data && axis < gauge->dimension; axis++) {
        int stride = rule_points(gauge->rule, axis);
        double edge = subject->errors.size.edge[axis];
        tensor_apply(gauge->slopes, stride, subject->u, fluxes);
        multiply_rows(block_sizes(block, 2), fluxes, fluxes);
        tensor_apply(gauge->slopes_back, stride, fluxes, term);
        vector_combine(area(term.rows, term.columns), -1 / edge / edge, term.data, 1,
                       subject->residual.data);
    }
    return fluxes.data && term.data;
}

static bool measure_inside(MeasuredRun *subject, const RowBlock *block)
{
    const double *roots = subject->gauge->roots, measure = subject->errors.size.measure;
    Matrix u = subject->u, copy = matrix_new(subject->arena, u.rows, u.columns);
    subject->residual = data_samples(subject, block);
    if (!subject->residual.data || !copy.data)
        return false;
    matrix_copy(u, copy);
    keep_range(subject, roots, u);
    Mean solution = mean_of(roots, u), source = mean_of(roots, subject->residual);
    Mean reaction = take_off_plain_term(block, roots, copy, subject->residual);
    double *integrals = subject->measures->integrals;
    integrals[SQUARE_SOLUTION] += measure * vector_dot(area(u.rows, u.columns), u.data, u.data);
    integrals[INTEGRAL_OF_ONE] += measure * u.columns;
    integrals[INTEGRAL_OF_SOLUTION] += measure * solution.sum;
    integrals[INTEGRAL_OF_MAGNITUDE] += measure * solution.size;
    integrals[INTEGRAL_OF_SOURCE] += measure * source.sum;
    integrals[INTEGRAL_OF_IMBALANCE] += measure * (source.sum - reaction.sum);
    integrals[INTEGRAL_OF_TURNOVER] += measure * (source.size + reaction.size);
    if (block_plain_term(block))
        integrals[INTEGRAL_OF_REACTION_RATE] +=
            measure * u.columns *
            vector_dot((size_t)u.rows, block->patch->weight, block_plain_term(block)) / u.rows;
    add_loads(subject, measure, source);
    return !subject->gauge->finds_errors || take_off_diffusion(subject, block);
}

/* `passed` are the side's rows of the passed fluxes. */
static bool measure_side(MeasuredRun *subject, const RowBlock *block, int side, Matrix passed)
{
    const Gauge *gauge = subject->gauge;
    const Layout *layout = subject->layout;
    Chart chart = chart_of(subject, block->face);
    double edge = subject->errors.size.edge[chart.facet / 2];
    double measure = subject->errors.size.measure / edge;
    Matrix trace = gauge_trace(gauge, chart.facet, subject->u, subject->arena);
    Matrix flux = data_samples(subject, block);
    if (!trace.data || !flux.data)
        return false;
    keep_range(subject, gauge->facet_roots, trace);
    if (block->source->has_derivatives) {
        add_loads(subject, measure, mean_of(gauge->facet_roots, flux));
        take_off_plain_term(block, gauge->facet_roots, trace, flux);
        subject->errors.transfer[chart.facet / 2] += block_mean_size(block, 0);
    } else {
        vector_combine(area(trace.rows, trace.columns), -1, flux.data, 1, trace.data);
        if (gauge->finds_errors &&
            !cell_errors_add_jump(&subject->errors, &chart, subject->errors.stiffness, true,
                                  gauge_face_modes(gauge, &chart, trace, subject->arena)))
            return false;
        Matrix to_moments = face_moment_map(
            &layout->collocation->face_rule, &chart,
            energy_face_degree(layout->plan, layout->dimension, true), subject->arena);
        flux = gauge_spread(gauge, &chart, tensor_map(to_moments, 1, passed, subject->arena),
                            subject->arena);
        if (!flux.data)
            return false;
        matrix_scale(1 / measure, flux);
    }
    Mean mean = mean_of(gauge->facet_roots, flux);
    subject->measures->side_fluxes[side] += measure * mean.sum;
    measures_of_flux_sizes(subject->arguments->measurement->operators, subject->measures)[side] +=
        measure * mean.size;
    subject->measures->integrals[INTEGRAL_OF_IMBALANCE] += measure * mean.sum;
    subject->measures->integrals[INTEGRAL_OF_SIDE_MEASURE] += measure * flux.columns;
    gauge_add_facet(gauge, chart.facet, 1 / edge, flux, subject->residual);
    return true;
}

static double depth_across(const Decomposition *cells, int cell, int face, int neighbour)
{
    return cell_box_size(cells, neighbour).edge[cell_facet_across(cells, cell, face) / 2];
}

static bool measure_face(MeasuredRun *subject, int face, int neighbour, Matrix passed, Matrix modes)
{
    const Gauge *gauge = subject->gauge;
    const Decomposition *cells = subject->layout->collocation->decomposition;
    Arena *arena = subject->arena;
    Chart chart = chart_of(subject, face);
    Matrix own =
        gauge_face_modes(gauge, &chart, gauge_trace(gauge, chart.facet, subject->u, arena), arena);
    Matrix flux = gauge_spread(gauge, &chart, passed, arena);
    double stiffness = cell_stiffness(subject->arguments->measurement->operators, cells, neighbour,
                                      arena, subject->error);
    if (!own.data || !flux.data || stiffness == 0)
        return false;
    matrix_copy(own, modes);
    gauge_add_facet(gauge, chart.facet, 1 / subject->errors.size.measure, flux, subject->residual);
    subject->errors.beside[chart.facet / 2] += chart_share(&chart) * stiffness;
    subject->errors.sheets_beside[chart.facet / 2] +=
        chart_share(&chart) * stiffness * depth_across(cells, subject->run.cell, face, neighbour);
    return true;
}

/* `modes` is where the faces' go, and is moved past them. */
static bool measure_faces(MeasuredRun *subject, const CellRows *rows, double **modes)
{
    const Stencil *stencil = &rows->stencil;
    const Layout *layout = subject->layout;
    int dimension = layout->dimension, side_rows = sample_stride(layout, dimension - 1);
    int moments =
        polynomial_count(energy_face_degree(layout->plan, dimension, false), dimension - 1);
    int each = rule_points(subject->gauge->rule, dimension - 1), inner = 0;
    int next_side = class_values(subject->run.class);
    Matrix all = matrix_at(*modes, next_side / moments * each, subject->run.count);
    *modes += area(all.rows, all.columns);
    const RowBlock *block = rows->blocks;
    bool sound = true;
    for (int face = 0; sound && face < stencil->face_count; face++) {
        const Face *own = &stencil->faces[face];
        if (own->neighbour == NO_CELL) {
            sound = measure_side(subject, ++block, own->side,
                                 matrix_rows(subject->passed, next_side, side_rows));
            next_side += side_rows;
        } else if (subject->gauge->finds_errors) {
            sound = measure_face(subject, face, own->neighbour,
                                 matrix_rows(subject->passed, inner * moments, moments),
                                 matrix_rows(all, inner * each, each));
            inner++;
        }
    }
    return sound;
}

/* What the points miss of the coefficients acts on u, so the cells must know its range. */
static bool add_unseen_coefficients(const MeasuredRun *subject, const CellRows *rows)
{
    double by_range;
    if (!cell_coefficient_misfit(rows->blocks->source->region,
                                 subject->arguments->measurement->collocation, subject->run.cell,
                                 &by_range, subject->arena, subject->error))
        return false;
    for (int i = 0; i < subject->run.count; i++) {
        const CellMeasures *cell = &subject->errors.cells[i];
        double square = pow(fmax(cell->highest, -cell->lowest), 2);
        cell_errors_add_misfit(&subject->errors, rows->blocks->source->varying_axes, i,
                               by_range * pow(cell->highest - cell->lowest, 2));
        for (const RowBlock *block = rows->blocks; block < rows->blocks + rows->data_block_count;
             block++) {
            Chart chart = chart_of(subject, block->face);
            cell_errors_add_unseen(&subject->errors, block, &chart, block->source->varying_axes, i,
                                   square * block->unseen);
        }
    }
    return true;
}

static bool measure_run(MeasuredRun *subject, double **modes)
{
    const Measurement *measurement = subject->arguments->measurement;
    for (int i = 0; i < subject->run.count; i++)
        subject->errors.cells[i] =
            (CellMeasures){.lowest = INFINITY, .highest = -INFINITY, .contrast = 1};
    CellRows rows;
    if (!rows_list_data(&rows, measurement->collocation, measurement->operators, subject->run.cell,
                        subject->arena, subject->error) ||
        !rows_evaluate(&rows, measurement->collocation, measurement->operators, 1, subject->arena,
                       subject->error))
        return false;
    subject->errors.stiffness = block_mean_size(rows.blocks, 2);
    subject->errors.is_uniform = !rows.blocks->source->region->stiffness_axes;
    subject->errors.reaction = block_mean_size(rows.blocks, 0);
    return measure_inside(subject, rows.blocks) && measure_faces(subject, &rows, modes) &&
           (!subject->gauge->finds_errors ||
            (add_unseen_coefficients(subject, &rows) &&
             cell_errors_add_residual(&subject->errors, subject->residual)));
}

/* A class does not tell how deep its neighbours are. */
static Run run_from(const Slice *slice, int first)
{
    const Decomposition *cells = slice->layout->collocation->decomposition;
    Run run = layout_side_run(slice->layout, slice->cells, first);
    Face own[MAX_FACES], theirs[MAX_FACES];
    int faces = run.count > 1 ? cell_faces(cells, run.cell, own) : 0;
    for (int i = 1; i < run.count; i++) {
        int other = slice->layout->cells[first + i];
        cell_faces(cells, other, theirs);
        for (int face = 0; face < faces; face++)
            if (own[face].neighbour != NO_CELL &&
                depth_across(cells, run.cell, face, own[face].neighbour) !=
                    depth_across(cells, other, face, theirs[face].neighbour))
                run.count = i;
    }
    return run;
}

static bool measure_cells(const Task *task, const void *arguments)
{
    const MeasureArguments *a = arguments;
    const Slice *slice = a->slice;
    const Measurement *measurement = a->measurement;
    const Gauge *gauge = measurement->gauge;
    Measures *measures = task_data(task, measurement->measures[slice->index]);
    double *modes = task_data(task, measurement->values->parts[slice->index]);
    memset(measures, 0, measures_before_cells(measurement->operators) * sizeof(double));
    Matrix u = matrix_new(task->scratch, gauge->features.rows, slice_size(slice));
    if (!u.data)
        return false;
    matrix_multiply(1, gauge->features, AS_IS,
                    task_coefficients(task, slice, a->coefficients,
                                      (Run){.first = slice->cells.first, .count = u.columns}),
                    0, u);
    Arena arena = {0};
    bool sound = true;
    for (Run run = run_from(slice, slice->cells.first); run.count > 0;
         run = run_from(slice, run.first + run.count)) {
        MeasuredRun subject = {
            a,
            slice->layout,
            gauge,
            run,
            &arena,
            task->error,
            measures,
            matrix_columns(u, run.first - slice->cells.first, run.count),
            .passed = task_passed_fluxes(task, slice, a->coefficients, run),
            .errors = {gauge, cell_box_size(measurement->collocation->decomposition, run.cell),
                       measures_of_run(measurement->operators, slice, measures, run),
                       .frame = cell_frame(measurement->collocation->decomposition, run.cell),
                       .arena = &arena}};
        arena_reset(&arena);
        sound = sound && measure_run(&subject, &modes);
    }
    arena_free(&arena);
    return sound;
}

static Codelet codelet = CODELET(codelet, "energy_measure", .cpu = measure_cells);

void insert_energy_measure(Graph *graph, const Measurement *measurement, const Data *data,
                           const Slice *slice, Buffer *coefficients)
{
    task_reads(graph, coefficients);
    task_writes(graph, measurement->values->parts[slice->index]);
    task_writes(graph, measurement->measures[slice->index]);
    Matrix features = measurement->gauge->features;
    TaskLabel label = {PRIORITY_LOCAL, slice->batch,
                       10.0 * (double)area(features.rows, features.columns) * slice_size(slice)};
    task_submit(graph, &codelet, label, &(MeasureArguments){measurement, data, slice, coefficients},
                sizeof(MeasureArguments));
}
