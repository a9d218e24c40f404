#include "strategy/footprint.h"

#include <math.h>

#include "kernels/reduction.h"
#include "layout/classes.h"
#include "layout/collocation.h"
#include "strategy/settings.h"

/* A cell with neighbours all round. These are doubles, since the sizes may be absurd. */
typedef struct {
    double neurons, data_rows, interface_rows, coarse_rows;
} CellSizes;

static CellSizes cell_sizes(const Operators *operators, const SpacePlan *space, int classes)
{
    int dimension = operators->dimension;
    double faces = 2.0 * dimension * operators->condition_count;
    double face_points = collocation_face_rows(space, dimension);
    double inside = pow(space->points - 2 * (space->scheme == SCHEME_PAPER), dimension);
    double coarse = space->method == METHOD_DIRECT
                        ? face_points
                        : fmin(moments_up_to(space->coarse_degree, dimension - 1), face_points);
    double ridge_rows = (space->neurons + panel_width(space->neurons, classes)) / 2.0;
    return (CellSizes){space->neurons,
                       space->ridge > 0 ? inside + ridge_rows : fmax(inside, space->neurons),
                       faces * face_points, space->method == METHOD_DDELM ? 0 : faces * coarse};
}

static double class_doubles(CellSizes cell, const SpacePlan *space)
{
    double sweeps = space->method == METHOD_NN ? 2 : 1, k = cell.interface_rows;
    double blocks = (1 + sweeps) * reflector_block_rows(space->neurons, space->neurons);
    return (cell.data_rows + blocks + (2 * sweeps + 1) * k) * cell.neurons +
           (3 * sweeps + 1) * k * k;
}

/* The factor's fill grows with the logarithm of the size, as under nested dissection. */
static double coarse_doubles(CellSizes cell, double cells)
{
    double per_cell = cell.coarse_rows * cell.coarse_rows;
    return cells * per_cell * (12 + 1.6 * log2(cells + 1));
}

/* A graded cell has about eight faces. Nested dissection's fill is measured on graded boxes. */
static double energy_bytes(int dimension, const SpacePlan *space, double cells, double classes,
                           Budget budget, double coarse_share)
{
    enum { TABLES = 8 };
    double face = collocation_face_rows(space, dimension), rows = (2 * dimension + 2) * face;
    double neurons = space->neurons, own_cells = ceil(cells * budget.share);
    double samples = pow(space->points + 3, dimension);
    double doubles =
        fmin(classes, own_cells) * ((neurons + rows) * neurons + rows * rows + samples) +
        own_cells * (neurons + 8 * rows + 4 * samples) +
        (TABLES + 2 * budget.workers) * samples * neurons;
    doubles +=
        coarse_share * cells *
        (rows * rows + face * face * (dimension == 3 ? 36 * cbrt(cells) : 12 * log2(cells + 1)));
    return doubles * sizeof(double);
}

static double total_bytes(const Operators *operators, const SpacePlan *space, double cells,
                          double classes, Budget budget, double coarse_share)
{
    enum { VECTORS = 18, INDICES = 12 };
    CellSizes cell = cell_sizes(operators, space, (int)classes);
    double own_cells = ceil(cells * budget.share);
    double doubles =
        fmin(classes, own_cells) * class_doubles(cell, space) +
        own_cells * (cell.neurons + VECTORS * cell.interface_rows) + cells * INDICES +
        budget.workers * (cell.neurons * cell.interface_rows * 2 + 64 * cell.data_rows);
    doubles += coarse_share * coarse_doubles(cell, cells);
    return doubles * sizeof(double);
}

/* While they are factored, the shared fronts are held several times over. In a solid they are most
 * of the factor; that power is measured on graded boxes, up to eight ranks. */
static double coarse_share(const Plan *plan, Budget budget)
{
    const double copies = 2, solid_power = 0.4;
    if (plan->linear.sparse_solver != SPARSE_FRONTS)
        return budget.is_first_rank;
    return decomposition_dimension(plan->decomposition) == 3 ? pow(budget.share, solid_power)
                                                             : fmin(copies * budget.share, 1);
}

bool footprint_check(const Operators *operators, const Plan *plan, Budget budget, double *bytes,
                     Error *error)
{
    const SpacePlan *space = &plan->space;
    int cells = decomposition_cells(plan->decomposition);
    int classes = count_classes(plan->decomposition, operators, space->basis);
    if (classes == 0)
        return RAISE_NO_MEMORY(error);

    *bytes = space->fit == FIT_ENERGY ? energy_bytes(operators->dimension, space, cells, classes,
                                                     budget, coarse_share(plan, budget))
                                      : total_bytes(operators, space, cells, classes, budget,
                                                    coarse_share(plan, budget));
    if (*bytes <= budget.available_bytes)
        return true;
    Option blamed[] = {OPTION_NEURONS, OPTION_POINTS, OPTION_SUBDOMAINS, OPTION_SIZE};
    size_t skipped = space->neurons < 1024 && space->points < 64 ? 2 : 0;
    return RAISE_AT(
        error, settings_place(operators->problem, blamed + skipped, COUNT_OF(blamed) - skipped),
        "%d subdomains of %d neurons and %d points a direction need about %.3g GB of "
        "memory on a rank, and %.3g GB are available: use fewer subdomains, neurons or "
        "points%s, or more nodes",
        cells, space->neurons, space->points, *bytes / 1e9, budget.available_bytes / 1e9,
        space->basis == BASIS_SHARED ? "" : ", --basis shared");
}

const double *rank_weights(const Options *request, const Team *team)
{
    return request->given[OPTION_RANK_WEIGHTS] ? request->rank_weights : team->capacities;
}

Budget rank_budget(const Options *request, const Team *team, double available_bytes)
{
    const double *weights = rank_weights(request, team);
    double total = 0;
    for (int rank = 0; rank < team->ranks; rank++)
        total += weights[rank];
    /* A dry run leaves CHOLMOD nothing to factor. */
    return (Budget){weights[team->rank] / total, team->rank == 0 && !team->is_dry_run,
                    (int)team->capacities[team->rank], available_bytes};
}
