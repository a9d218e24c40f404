#include "codelets/energy_error.h"

#include "kernels/tensor.h"

/* In one material, most of a residual's energy is the slack of the faces' penalty, which cancels in
 * the far field. This part is fitted to singular edges. */
static const double POLLUTING_PART = 0.15;

/* The L2 norm of each mode of an error, and its energy over its square. */
typedef struct {
    int counts[MAX_DIMENSION];
    const double *norms, *stiffnesses;
} ErrorModes;

static void add_share(AxisError *axis, double share, double square, double energy, double lean)
{
    axis->misfit += share * square;
    axis->energy += share * energy;
    axis->lean += share * lean;
}

/* Each mode is blamed on the axes along which its degree is high. It leans to one end as far as it
 * goes with the mode before it. */
static void blame_axes(const ErrorModes *modes, AxisError *axes, CellMeasures *whole)
{
    const int *counts = modes->counts, layer = counts[0] * counts[1];
    const double *norm = modes->norms, *stiffness = modes->stiffnesses;
    AxisError own[MAX_DIMENSION] = {0}, sum = {0};
    for (int k = 0; k < counts[2]; k++)
        for (int j = 0; j < counts[1]; j++)
            for (int i = 0; i < counts[0]; i++, norm++, stiffness++) {
                double square = *norm * *norm, energy = square * *stiffness;
                double per_degree = 1.0 / max_int(i * i + j * j + k * k, 1);
                add_share(&sum, 1, square, energy, 0);
                add_share(&own[0], i * i * per_degree, square, energy, *norm * norm[i ? -1 : 0]);
                add_share(&own[1], j * j * per_degree, square, energy,
                          *norm * norm[j ? -counts[0] : 0]);
                add_share(&own[2], k * k * per_degree, square, energy,
                          *norm * norm[k ? -layer : 0]);
            }
    whole->misfit += sum.misfit;
    whole->energy += sum.energy;
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        add_share(&axes[axis], 1, own[axis].misfit, own[axis].energy, own[axis].lean);
}

static void scale_modes(Matrix modes, const double *factors)
{
    for (int cell = 0; cell < modes.columns; cell++)
        for (int mode = 0; mode < modes.rows; mode++)
            matrix_column(modes, cell)[mode] *= factors[mode];
}

/* A jump's mode fades from the face with its wave number, unless the cell ends first. Half of it
 * counts in each cell, which is right if one is much the softer, and else twice too much. The modes
 * that the fit has tied do not pollute. */
bool cell_errors_add_jump(const CellErrors *errors, const Chart *chart, double stiffness,
                          bool is_side, Matrix modes)
{
    int count = errors->gauge->rule->count;
    double *stiffnesses = ARENA_DOUBLES(errors->arena, area(2, modes.rows));
    if (!modes.data || !stiffnesses)
        return false;
    double *factors = stiffnesses + modes.rows, waves[MAX_DIMENSION - 1] = {0};
    int tied = errors->gauge->tied_degrees[is_side];
    double share = is_side ? 1 : 0.5;
    double thickness = errors->size.edge[chart->facet / 2];
    double measure = share * errors->size.measure / thickness * chart_share(chart);
    for (int t = 0; t < chart->dimension; t++)
        waves[t] = pow(M_PI / (errors->size.edge[chart->axis[t]] * chart->span[t]), 2);
    for (int j = 0, mode = 0; mode < modes.rows; j++)
        for (int i = 0; i < count; i++, mode++) {
            double square =
                mode == 0 ? greater(waves[0], waves[1]) : i * i * waves[0] + j * j * waves[1];
            factors[mode] = sqrt(measure * lesser(thickness, 0.5 / sqrt(square)));
            stiffnesses[mode] = i + j > tied ? 2 * stiffness * square : 0;
        }
    scale_modes(modes, factors);
    for (int cell = 0; cell < modes.columns; cell++) {
        AxisError along[MAX_DIMENSION] = {0};
        CellMeasures *own = &errors->cells[cell];
        blame_axes(
            &(ErrorModes){{count, modes.rows / count, 1}, matrix_column(modes, cell), stiffnesses},
            along, own);
        /* Where the neighbour is the narrower, a cut of this cell does little for their face. */
        for (int t = 0; t < chart->dimension; t++) {
            double span = chart->span[t], middle = 2 * chart->start[chart->axis[t]] + span - 1;
            add_share(&own->axes[chart->axis[t]], span * span, along[t].misfit, along[t].energy,
                      middle * along[t].misfit + span * along[t].lean);
        }
    }
    return true;
}

static int longest_axis(const CellErrors *errors)
{
    int longest = 0;
    for (int axis = 1; axis < errors->gauge->dimension; axis++)
        longest = errors->size.edge[axis] > errors->size.edge[longest] ? axis : longest;
    return longest;
}

/* The cell's edges, with 0 for those along which a formula of these variables is constant. */
static BoxSize varying_edges(const CellErrors *errors, unsigned variables, double *longest)
{
    BoxSize size = errors->size;
    *longest = 0;
    for (int axis = 0; axis < errors->gauge->dimension; axis++) {
        bool varies = variables % (1U << MAX_DIMENSION) == 0;
        for (int x = 0; x < errors->gauge->dimension; x++)
            varies |= variables >> x & 1 && errors->frame.to_local[axis][x] != 0;
        size.edge[axis] *= varies;
        *longest = greater(*longest, size.edge[axis]);
    }
    return size;
}

void cell_errors_add_misfit(const CellErrors *errors, unsigned variables, int cell, double misfit)
{
    double longest;
    BoxSize size = varying_edges(errors, variables, &longest);
    errors->cells[cell].misfit += misfit;
    for (int axis = 0; axis < errors->gauge->dimension; axis++)
        errors->cells[cell].axes[axis].misfit += misfit * pow(size.edge[axis] / longest, 2);
}

/* It is taken for the gentlest wave that the points can miss. */
void cell_errors_add_unseen(const CellErrors *errors, const RowBlock *block, const Chart *chart,
                            unsigned variables, int cell, double mean_square)
{
    if (!(mean_square > 0))
        return;
    double longest;
    varying_edges(errors, variables, &longest);
    double wave = M_PI * errors->gauge->rule->count / longest;
    double size = errors->stiffness * wave * wave + errors->reaction, share = 1;
    if (block->face != INSIDE) {
        double waves = wave * errors->size.edge[chart->facet / 2];
        size = block_mean_size(block, 0) + block_mean_size(block, 1) * wave * lesser(waves, 1);
        share = lesser(0.5 / waves, 1);
    }
    cell_errors_add_misfit(errors, variables, cell,
                           errors->size.measure * share * mean_square / size / size);
}

/* What holds one wave of the residual, and over how many of the cell's measures its error spreads.
 */
typedef struct {
    double stiffness, spread;
} Hold;

/* A thin cell's gentle waves go into its neighbours, as deep as they reach or those allow. */
static Hold hold_of(const CellErrors *errors, const double *per_edge, const int *waves)
{
    const Gauge *gauge = errors->gauge;
    double square = 0, transfer = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        square += gauge->wave_squares[waves[axis]] * per_edge[axis] * per_edge[axis];
        transfer += errors->transfer[axis] * gauge->end_squares[waves[axis]] * per_edge[axis];
    }
    Hold hold = {errors->reaction + transfer + errors->stiffness * square, 1};
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        if (waves[axis] > 0 || errors->beside[axis] == 0)
            continue;
        double depth =
            per_edge[axis] / (sqrt(square) + errors->beside[axis] / errors->sheets_beside[axis]);
        hold.stiffness += errors->beside[axis] * square * depth;
        hold.spread += depth;
    }
    return hold;
}

bool cell_errors_add_residual(const CellErrors *errors, Matrix residual)
{
    const Gauge *gauge = errors->gauge;
    int count = gauge->rule->count, layers = gauge->dimension == 3 ? count : 1;
    double *stiffnesses = ARENA_DOUBLES(errors->arena, area(2, residual.rows));
    for (int axis = 0; axis < gauge->dimension; axis++)
        residual =
            tensor_map(gauge->waves, rule_points(gauge->rule, axis), residual, errors->arena);
    if (!residual.data || !stiffnesses)
        return false;
    double *factors = stiffnesses + residual.rows, root = sqrt(errors->size.measure);
    const double *edge = errors->size.edge, per_edge[] = {1 / edge[0], 1 / edge[1], 1 / edge[2]};
    /* What is left of the balance is quadrature's, and counts as the gentlest wave. */
    int gentlest[MAX_DIMENSION] = {0};
    gentlest[longest_axis(errors)] = 1;
    for (int k = 0, mode = 0; k < layers; k++)
        for (int j = 0; j < count; j++)
            for (int i = 0; i < count; i++, mode++) {
                Hold hold = hold_of(errors, per_edge, mode == 0 ? gentlest : (int[]){i, j, k});
                stiffnesses[mode] =
                    hold.spread == 1 ? hold.stiffness : hold.stiffness / hold.spread;
                factors[mode] =
                    (hold.spread == 1 ? root : root * sqrt(hold.spread)) / hold.stiffness;
            }
    for (int mode = 0; errors->is_uniform && mode < residual.rows; mode++)
        stiffnesses[mode] *= POLLUTING_PART;
    for (int cell = 0; cell < residual.columns; cell++)
        errors->cells[cell].loss = errors->size.measure * matrix_column(residual, cell)[0];
    scale_modes(residual, factors);
    for (int cell = 0; cell < residual.columns; cell++)
        blame_axes(
            &(ErrorModes){{count, count, layers}, matrix_column(residual, cell), stiffnesses},
            errors->cells[cell].axes, &errors->cells[cell]);
    return true;
}
