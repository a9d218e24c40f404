#include "solver/footprint.h"

#include <math.h>

#include "kernels/reduction.h"
#include "layout/classes.h"
#include "layout/collocation.h"
#include "solver/settings.h"

/* A cell with neighbours all round. These are doubles, since the sizes may be absurd. */
typedef struct {
    double neurons, data_rows, interface_rows, coarse_rows;
} CellSizes;

static CellSizes cell_sizes(const Operators *operators, const Options *options, int classes)
{
    int dimension = operators->dimension;
    double faces = 2.0 * dimension * operators->condition_count;
    double face_points = collocation_face_rows(options, dimension);
    double inside = pow(options->points - 2 * (options->scheme == SCHEME_PAPER), dimension);
    double coarse = options->method == METHOD_DIRECT
                        ? face_points
                        : fmin(moments_up_to(options->coarse_degree, dimension - 1), face_points);
    double ridge_rows = (options->neurons + panel_width(options->neurons, classes)) / 2.0;
    return (CellSizes){options->neurons,
                       options->ridge > 0 ? inside + ridge_rows : fmax(inside, options->neurons),
                       faces * face_points, options->method == METHOD_DDELM ? 0 : faces * coarse};
}

static double class_doubles(CellSizes cell, const Options *options)
{
    double sweeps = options->method == METHOD_NN ? 2 : 1, k = cell.interface_rows;
    double blocks = (1 + sweeps) * reflector_block_rows(options->neurons, options->neurons);
    return (cell.data_rows + blocks + (2 * sweeps + 1) * k) * cell.neurons +
           (3 * sweeps + 1) * k * k;
}

/* The factor's fill grows with the logarithm of the size, as under nested dissection. */
static double coarse_doubles(CellSizes cell, double cells)
{
    double per_cell = cell.coarse_rows * cell.coarse_rows;
    return cells * per_cell * (12 + 1.6 * log2(cells + 1));
}

static double total_bytes(const Operators *operators, const Options *options, double cells,
                          double classes, Budget budget)
{
    enum { VECTORS = 18, INDICES = 12 };
    CellSizes cell = cell_sizes(operators, options, (int)classes);
    double own_cells = ceil(cells * budget.share);
    double doubles =
        fmin(classes, own_cells) * class_doubles(cell, options) +
        own_cells * (cell.neurons + VECTORS * cell.interface_rows) + cells * INDICES +
        budget.workers * (cell.neurons * cell.interface_rows * 2 + 64 * cell.data_rows);
    if (budget.owns_coarse_problem)
        doubles += coarse_doubles(cell, cells);
    return doubles * sizeof(double);
}

bool footprint_check(const Operators *operators, Sizes *sizes, Budget budget, Error *error)
{
    const Options *options = &sizes->options;
    int cells = decomposition_cells(sizes->decomposition);
    int classes = count_classes(sizes->decomposition, operators, options->basis);
    if (classes == 0)
        return RAISE_NO_MEMORY(error);
    sizes->factorizations = classes;
    sizes->memory_bytes = total_bytes(operators, options, cells, classes, budget);
    if (sizes->memory_bytes <= budget.available_bytes)
        return true;
    Option blamed[] = {OPTION_NEURONS, OPTION_POINTS, OPTION_SUBDOMAINS, OPTION_SIZE};
    size_t skipped = options->neurons < 1024 && options->points < 64 ? 2 : 0;
    return RAISE_AT(
        error, settings_place(operators->problem, blamed + skipped, COUNT_OF(blamed) - skipped),
        "%d subdomains of %d neurons and %d points a direction need about %.3g GB of "
        "memory on a rank, and %.3g GB are available: use fewer subdomains, neurons or "
        "points%s, or more nodes",
        cells, options->neurons, options->points, sizes->memory_bytes / 1e9,
        budget.available_bytes / 1e9, options->basis == BASIS_SHARED ? "" : ", --basis shared");
}
