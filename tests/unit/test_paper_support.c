#include "test_paper_support.h"

#include <stdio.h>

static const double LOWER[2] = {-0.5, 0.25}, UPPER[2] = {2, 2.25};

const char *paper_problem_text(const PaperCase *paper_case)
{
    enum { CAPACITY = 1024 };
    char *text = TEST_NEW(char, CAPACITY);
    snprintf(text, CAPACITY,
             "define: {p: %s, q: %s}\n"
             "domain: {rectangle: [[%g, %g], [%g, %g]]}\n"
             "equation:\n"
             "  diffusion: 2 + sin(p + 2*q)\n"
             "  convection: [1 + q, p*q - 2]\n"
             "  reaction: 3 + p - q\n"
             "  source: exp(x) * cos(3*y)\n"
             "boundary: {default: {value: x*y + sin(2*x)}}\n"
             "solver: {scheme: paper, subdomains: %dx%d, %s}\n",
             paper_case->varies[0] ? "x" : "0.5", paper_case->varies[1] ? "y" : "0.5", LOWER[0],
             LOWER[1], UPPER[0], UPPER[1], paper_case->cells[0], paper_case->cells[1],
             paper_case->options);
    return text;
}

/* Every point of a cell has one row in K. The interface points are numbered Δ first, then Π. The
 * flux rows are those of Δ, then one for each of the four edges at each point of Π. */
typedef struct {
    const PaperCase *paper_case;
    const SpacePlan *plan;
    double theta;
    const Network *networks;
    PaperSystem system;
    int last; /* a cell's points along an axis run from 0 to this */
    int delta, pi;
    Matrix k, b, a, f;
    Matrix transition; /* T on the interface rows, and the identity on the others */
    Matrix own_fluxes; /* each cell's fluxes on Δ, in the rows of K at the same points */
} Builder;

typedef struct {
    int cell, at[2];
} Point;

static int lattice_index(const PaperSystem *system, Point point, int axis)
{
    int before = axis ? point.cell / system->cells[0] : point.cell % system->cells[0];
    return before * (system->points - 1) + point.at[axis];
}

static int *number_of(const PaperSystem *system, Point point)
{
    int width = system->cells[0] * (system->points - 1) + 1;
    return &system->numbers[lattice_index(system, point, 0) +
                            width * lattice_index(system, point, 1)];
}

int paper_unknown(const PaperSystem *system, int cell, int i, int j)
{
    int number = *number_of(system, (Point){cell, {i, j}});
    return number < system->matrix.rows ? number : -1;
}

static void number_interface(Builder *builder)
{
    const int *cells = builder->system.cells;
    int last = builder->last, width = cells[0] * last + 1, height = cells[1] * last + 1;
    builder->pi = (cells[0] - 1) * (cells[1] - 1);
    builder->delta = (last - 1) * (2 * cells[0] * cells[1] - cells[0] - cells[1]);
    int *number = builder->system.numbers = TEST_NEW(int, area(width, height));
    int next[] = {0, builder->delta};
    for (int j = 0; j < height; j++)
        for (int i = 0; i < width; i++) {
            int lines = (i % last == 0) + (j % last == 0);
            bool is_inside = i > 0 && j > 0 && i < width - 1 && j < height - 1;
            *number++ = is_inside && lines > 0 ? next[lines - 1]++ : -1;
        }
}

static int row_of(const Builder *builder, Point point)
{
    int points = builder->system.points;
    return (point.cell * points + point.at[1]) * points + point.at[0];
}

static double cell_width(const Builder *builder, int axis)
{
    return (UPPER[axis] - LOWER[axis]) / builder->system.cells[axis];
}

static double coordinate(const Builder *builder, Point point, int axis)
{
    return LOWER[axis] +
           cell_width(builder, axis) * lattice_index(&builder->system, point, axis) / builder->last;
}

typedef struct {
    double value, interior, flux[2];
} Feature;

static Feature feature_at(const Builder *builder, Point point, int neuron)
{
    const Network *network = &builder->networks[point.cell];
    const bool *varies = builder->paper_case->varies;
    double p = varies[0] ? coordinate(builder, point, 0) : 0.5;
    double q = varies[1] ? coordinate(builder, point, 1) : 0.5;
    double k = 2 + sin(p + 2 * q), b[2] = {1 + q, p * q - 2}, c = 3 + p - q;
    double k_slope[2] = {varies[0] * cos(p + 2 * q), varies[1] * 2 * cos(p + 2 * q)};

    double z = network->bias[neuron];
    for (int axis = 0; axis < 2; axis++)
        z += network->weight[axis][neuron] * cell_width(builder, axis) *
             ((double)point.at[axis] / builder->last - 0.5);
    Feature feature = {.value = tanh(z), .interior = c * tanh(z)};
    for (int axis = 0; axis < 2; axis++) {
        double w = network->weight[axis][neuron];
        double first = w / pow(cosh(z), 2), second = -2 * w * w * sinh(z) / pow(cosh(z), 3);
        feature.interior += -k * second - k_slope[axis] * first + b[axis] * first;
        feature.flux[axis] = k * first;
    }
    return feature;
}

static void add_point(Builder *builder, Point point)
{
    int row = row_of(builder, point), neurons = builder->plan->neurons;
    int number = *number_of(&builder->system, point);
    bool is_interior = point.at[0] % builder->last != 0 && point.at[1] % builder->last != 0;
    for (int n = 0; n < neurons; n++) {
        Feature feature = feature_at(builder, point, n);
        AT(builder->k, row, point.cell * neurons + n) =
            is_interior ? feature.interior : feature.value;
    }
    double x = coordinate(builder, point, 0), y = coordinate(builder, point, 1);
    if (number >= 0)
        AT(builder->b, row, number) = -1;
    else
        AT(builder->f, row, 0) = is_interior ? exp(x) * cos(3 * y) : x * y + sin(2 * x);
}

/* The lower or upper edge of a cell across an axis. */
typedef struct {
    int cell, axis, upper;
} Edge;

static Point edge_point(const Builder *builder, Edge edge, int along)
{
    Point point = {edge.cell, {along, along}};
    point.at[edge.axis] = edge.upper * builder->last;
    return point;
}

static void add_flux(const Builder *builder, Edge edge, int along, double factor, Matrix to,
                     int row)
{
    int neurons = builder->plan->neurons;
    for (int n = 0; n < neurons; n++)
        AT(to, row, edge.cell * neurons + n) +=
            (edge.upper ? factor : -factor) *
            feature_at(builder, edge_point(builder, edge, along), n).flux[edge.axis];
}

static void add_corner(Builder *builder, Edge edge, int end)
{
    const SpacePlan *plan = builder->plan;
    int last = builder->last;
    Point corner = edge_point(builder, edge, end * last);
    int number = *number_of(&builder->system, corner);
    if (number < 0)
        return;
    bool has_mean = plan->method != METHOD_DDELM && !plan->no_corner_mean;
    bool has_hat = plan->method != METHOD_DDELM && !plan->no_corner_hat;
    int row = builder->delta + 4 * (number - builder->delta) + 2 * edge.axis + end;
    for (int distance = 0; distance < last; distance++) {
        int along = end ? last - distance : distance;
        if (has_mean || distance == 0)
            add_flux(builder, edge, along, has_mean ? 1.0 / last : 1, builder->a, row);
        if (has_hat)
            AT(builder->transition, row_of(builder, edge_point(builder, edge, along)),
               row_of(builder, corner)) = 1 - (double)distance / last;
    }
}

static void add_edge(Builder *builder, Edge edge)
{
    for (int along = 1; along < builder->last; along++) {
        Point point = edge_point(builder, edge, along);
        int number = *number_of(&builder->system, point);
        if (number < 0)
            return;
        add_flux(builder, edge, along, 1, builder->a, number);
        add_flux(builder, edge, along, 1, builder->own_fluxes, row_of(builder, point));
    }
    add_corner(builder, edge, 0);
    add_corner(builder, edge, 1);
}

static void build_matrices(Builder *builder)
{
    int cells = builder->system.cells[0] * builder->system.cells[1];
    int points = builder->system.points, neurons = builder->plan->neurons;
    int rows = cells * points * points, columns = cells * neurons;
    builder->k = dense_zeros(rows, columns);
    builder->own_fluxes = dense_zeros(rows, columns);
    builder->b = dense_zeros(rows, builder->delta + builder->pi);
    builder->a = dense_zeros(builder->delta + 4 * builder->pi, columns);
    builder->f = dense_zeros(rows, 1);
    builder->transition = dense_identity(rows);
    for (int cell = 0; cell < cells; cell++) {
        for (int i = 0; i < points * points; i++)
            add_point(builder, (Point){cell, {i % points, i / points}});
        for (int side = 0; side < 4; side++)
            add_edge(builder, (Edge){cell, side / 2, side % 2});
        /* K becomes K_c. */
        int first = cell * points * points, count = points * points;
        Matrix own = matrix_columns(matrix_rows(builder->k, first, count), cell * neurons, neurons);
        Matrix t = matrix_columns(matrix_rows(builder->transition, first, count), first, count);
        matrix_copy(dense_least_squares(t, own, NULL), own);
    }
}

/* [K B; A 0] [c; μ] = [f; 0] */
typedef struct {
    Matrix k, b, a, f;
} Blocks;

/* The blocks with tildes. */
static Blocks coarse_blocks(const Builder *builder)
{
    int delta = builder->delta, pi = builder->pi;
    Matrix a_pi = matrix_rows(builder->a, delta, 4 * pi);
    Matrix b_and_f = dense_beside(builder->b, builder->f);
    Matrix d =
        dense_scaled(-1, dense_product(a_pi, dense_least_squares(builder->k, b_and_f, NULL)));
    Matrix both = dense_above(b_and_f, d);
    return (Blocks){.k = dense_beside(dense_above(builder->k, dense_zeros(4 * pi, a_pi.columns)),
                                      matrix_columns(both, delta, pi)),
                    .b = matrix_columns(both, 0, delta),
                    .a = dense_beside(matrix_rows(builder->a, 0, delta), dense_zeros(delta, pi)),
                    .f = matrix_columns(both, delta + pi, 1)};
}

/* θ PᵀP + (1 - θ) I. K̄ and Ā take their value rows from K_c. */
static Matrix neumann_weighting(const Builder *builder)
{
    Matrix b_bar = matrix_columns(builder->b, 0, builder->delta), k_bar = dense_copy(builder->k);
    for (int row = 0; row < k_bar.rows; row++)
        if (dense_largest(matrix_rows(b_bar, row, 1)) > 0)
            matrix_copy(matrix_rows(builder->own_fluxes, row, 1), matrix_rows(k_bar, row, 1));
    Matrix a_bar = dense_scaled(-1, dense_inner(b_bar, builder->k));
    Matrix p = dense_product(a_bar, dense_least_squares(k_bar, b_bar, NULL));
    double theta = builder->theta;
    return dense_sum(dense_scaled(theta, dense_inner(p, p)), 1 - theta, dense_identity(p.rows));
}

/* (BᵀB + DᵀGD - BᵀKK⁺B) μ = (Bᵀ - BᵀKK⁺) f + DᵀG d, and c = K⁺ (f - B μ). */
static void eliminate(Blocks blocks, Matrix g, int coefficients, PaperSystem *system)
{
    int unknowns = blocks.b.columns;
    Matrix b_and_f = dense_beside(blocks.b, blocks.f);
    Matrix fit = dense_least_squares(blocks.k, b_and_f, NULL);
    Matrix d = dense_scaled(-1, dense_product(blocks.a, fit));
    Matrix both =
        dense_sum(dense_inner(blocks.b, dense_sum(b_and_f, -1, dense_product(blocks.k, fit))), 1,
                  dense_inner(matrix_columns(d, 0, unknowns), dense_product(g, d)));
    system->matrix = matrix_columns(both, 0, unknowns);
    system->right = matrix_columns(both, unknowns, 1);
    fit = matrix_rows(fit, 0, coefficients);
    system->recovery = dense_beside(dense_scaled(-1, matrix_columns(fit, 0, unknowns)),
                                    matrix_columns(fit, unknowns, 1));
}

PaperSystem paper_system(const PaperCase *paper_case, const SpacePlan *plan, double theta,
                         const Network *networks)
{
    Builder builder = {
        .paper_case = paper_case,
        .plan = plan,
        .theta = theta,
        .networks = networks,
        .system = {.cells = {paper_case->cells[0], paper_case->cells[1]}, .points = plan->points},
        .last = plan->points - 1};
    number_interface(&builder);
    build_matrices(&builder);
    Blocks blocks = plan->method == METHOD_DDELM
                        ? (Blocks){builder.k, builder.b, builder.a, builder.f}
                        : coarse_blocks(&builder);
    Matrix g =
        plan->method == METHOD_NN ? neumann_weighting(&builder) : dense_identity(blocks.a.rows);
    eliminate(blocks, g, builder.k.columns, &builder.system);
    return builder.system;
}
