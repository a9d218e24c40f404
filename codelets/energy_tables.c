#include "codelets/energy_tables.h"

#include <lapacke.h>

#include "kernels/cholesky.h"
#include "kernels/features.h"
#include "kernels/tensor.h"
#include "kernels/vectors.h"
#include "layout/polynomials.h"

EnergyTables energy_tables_at(const Layout *layout, double *storage)
{
    int dimension = layout->dimension, neurons = layout->plan->neurons;
    int inside = sample_stride(layout, dimension), on_facet = sample_stride(layout, dimension - 1);
    int moments =
        polynomial_count(energy_face_degree(layout->plan, dimension, true), dimension - 1);
    EnergyTables tables = {0};
    tables.values = take_matrix(storage, &tables.size, inside, neurons);
    tables.triangle = take_matrix(storage, &tables.size, neurons, neurons);
    for (int axis = 0; axis < dimension; axis++) {
        tables.slopes[axis] = take_matrix(storage, &tables.size, inside, neurons);
        tables.grams[axis] = take_matrix(storage, &tables.size, neurons, neurons);
    }
    for (int facet = 0; facet < 2 * dimension; facet++) {
        tables.traces[facet] = take_matrix(storage, &tables.size, on_facet, neurons);
        tables.outflows[facet] = take_matrix(storage, &tables.size, on_facet, neurons);
        tables.trace_moments[facet] = take_matrix(storage, &tables.size, moments, neurons);
        tables.outflow_moments[facet] = take_matrix(storage, &tables.size, moments, neurons);
        tables.face_forms[facet] = take_matrix(storage, &tables.size, neurons, neurons);
    }
    return tables;
}

Matrix facet_outflow(const Layout *layout, int facet, Matrix samples, Arena *arena)
{
    Matrix end = line_end(&layout->collocation->inside_rule, facet % 2, arena);
    if (end.data && facet % 2 == 0)
        matrix_scale(-1, end);
    return tensor_map(end, sample_stride(layout, facet / 2), samples, arena);
}

Matrix face_moment_map(const Rule *rule, const Chart *chart, int degree, Arena *arena)
{
    int dimension = chart->dimension, points = rule_points(rule, dimension);
    Matrix map = matrix_new(arena, polynomial_count(degree, dimension), points);
    const Degrees *degrees = degrees_up_to(degree, dimension, arena);
    Matrix lines[MAX_DIMENSION - 1] = {0};
    bool sound = map.data && degrees;
    for (int t = 0; t < dimension; t++) {
        lines[t] =
            line_moments(rule, chart->start[chart->axis[t]], chart->span[t], degree + 1, arena);
        sound &= lines[t].data != NULL;
    }
    /* The facet's samples run fastest along the lower of its two axes. */
    int fastest = dimension == 2 && chart->axis[1] < chart->axis[0];
    for (int point = 0; sound && point < points; point++) {
        const double *first = matrix_column(lines[fastest], point % rule->count);
        const double *second =
            dimension == 2 ? matrix_column(lines[1 - fastest], point / rule->count) : NULL;
        for (int moment = 0; moment < map.rows; moment++)
            matrix_column(map, point)[moment] =
                first[degrees[moment].along[fastest]] *
                (second ? second[degrees[moment].along[1 - fastest]] : 1);
    }
    return sound ? map : (Matrix){0};
}

bool sample_features(const SpacePlan *plan, const Rule *rule, int dimension, Matrix samples,
                     Arena *arena)
{
    Frame unit = {.to_local = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Patch patch = {.count = samples.rows};
    double *roots = tensor_roots(rule, dimension, arena);
    Network network;
    if (!roots || !network_draw_in(&network, &unit, dimension, plan, 0, arena))
        return false;
    for (int axis = 0; axis < dimension; axis++) {
        if (!(patch.offset[axis] = ARENA_DOUBLES(arena, (size_t)patch.count)))
            return false;
        for (int i = 0, stride = rule_points(rule, axis); i < patch.count; i++)
            patch.offset[axis][i] = rule->node[i / stride % rule->count] - 0.5;
    }
    Operator value = {.term_count = 1, .derivative = {NO_DERIVATIVE}};
    return features_rows(&network,
                         &(RowBlock){.source = &value, .patch = &patch, .coefficients = roots}, 0,
                         samples, arena);
}

static bool make_orthonormal(Matrix samples, Matrix triangle, Arena *arena)
{
    enum { BLOCK = 32 };
    int m = samples.rows, n = samples.columns;
    double *factors = ARENA_DOUBLES(arena, (size_t)n), *work = ARENA_DOUBLES(arena, area(BLOCK, n));
    if (!factors || !work)
        return false;
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, m, n, samples.data, m, factors, work, BLOCK * n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            matrix_column(triangle, j)[i] = i <= j ? matrix_column(samples, j)[i] : 0;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, m, n, n, samples.data, m, factors, work, BLOCK * n);
    return true;
}

static bool fill_facet(const Layout *layout, const EnergyTables *tables, int facet, Arena *arena)
{
    const Rule *rule = &layout->collocation->inside_rule;
    Chart whole = whole_chart(layout->dimension - 1);
    Matrix end = line_end(rule, facet % 2, arena);
    Matrix outflow = facet_outflow(layout, facet, tables->slopes[facet / 2], arena);
    Matrix moments = face_moment_map(
        rule, &whole, energy_face_degree(layout->plan, layout->dimension, true), arena);
    if (!end.data || !outflow.data || !moments.data)
        return false;
    tensor_apply(end, sample_stride(layout, facet / 2), tables->values, tables->traces[facet]);
    matrix_copy(outflow, tables->outflows[facet]);
    matrix_multiply(1, moments, AS_IS, tables->traces[facet], 0, tables->trace_moments[facet]);
    matrix_multiply(1, moments, AS_IS, outflow, 0, tables->outflow_moments[facet]);

    int tied = (int)collocation_face_rows(layout->plan, layout->dimension);
    Matrix values = matrix_transposed(matrix_rows(tables->trace_moments[facet], 0, tied), arena);
    Matrix partners =
        matrix_transposed(matrix_rows(tables->outflow_moments[facet], 0, tied), arena);
    if (!values.data || !partners.data)
        return false;
    vector_combine(area(values.rows, values.columns), energy_penalty(rule->count) / 2, values.data,
                   -1, partners.data);
    matrix_zero(tables->face_forms[facet]);
    add_lower_product(1, values, partners, tables->face_forms[facet]);
    add_lower_product(1, partners, values, tables->face_forms[facet]);
    return true;
}

typedef struct {
    const Layout *layout;
    Buffer *tables;
} Arguments;

static bool fill_tables(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const Layout *layout = a->layout;
    EnergyTables tables = energy_tables_at(layout, task_data(task, a->tables));
    Matrix slopes = line_slopes(&layout->collocation->inside_rule, task->scratch);
    bool sound = slopes.data &&
                 sample_features(layout->plan, &layout->collocation->inside_rule, layout->dimension,
                                 tables.values, task->scratch) &&
                 make_orthonormal(tables.values, tables.triangle, task->scratch);
    for (int axis = 0; sound && axis < layout->dimension; axis++) {
        tensor_apply(slopes, sample_stride(layout, axis), tables.values, tables.slopes[axis]);
        /* The constant's slope is pure rounding, which a stiff material would make a leak. */
        matrix_zero(matrix_columns(tables.slopes[axis], CONSTANT_NEURON, 1));
        Matrix turned = matrix_transposed(tables.slopes[axis], task->scratch);
        sound = turned.data != NULL;
        matrix_zero(tables.grams[axis]);
        if (sound)
            add_lower_square(1, turned, tables.grams[axis]);
        matrix_mirror(tables.grams[axis]);
    }
    for (int facet = 0; sound && facet < 2 * layout->dimension; facet++)
        sound = fill_facet(layout, &tables, facet, task->scratch);
    return sound;
}

static Codelet codelet =
    CODELET(codelet, "energy_tables", .cpu = fill_tables, .phase = PHASE_FACTOR);

void insert_energy_tables(Graph *graph, const Layout *layout, Buffer *tables)
{
    task_writes(graph, tables);
    TaskLabel label = {PRIORITY_CHAIN, TRACE_NONE,
                       2.0 * (double)tables->length * layout->plan->neurons};
    task_submit(graph, &codelet, label, &(Arguments){layout, tables}, sizeof(Arguments));
}
