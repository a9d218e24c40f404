#include "estimate/uncertainty.h"

#include <float.h>
#include <math.h>

/* The error's solve is itself good to about this factor. */
static const double MARGIN = 2;
/* It may cancel in one figure by chance, so these parts of its size always count. */
static const double CHANCE = 0.5, FLUX_CHANCE = 0.05;
/* Misfits cancel in an integral, but for this part. */
static const double UNCANCELLED = 0.1;
/* An energy fit's estimate is tighter, and its sides share their fluxes less well where they meet.
 */
static const double UNCANCELLED_IN_ENERGY = 0.5;
/* An error that leans wholly to one end of its cell peaks there at so many times its mean size. */
static const double LEANING_PEAK = 6;
static const double ROUNDING = 4 * DBL_EPSILON;

/* The relative error that neither the misfits nor the error's solve show. */
static double unexplained(const Estimate *estimate)
{
    const Pollution *pollution = &estimate->pollution;
    double shown = hypot(estimate->misfit, pollution->growth * pollution->norm);
    return estimate->error > shown * (1 + 1e-9)
               ? sqrt(estimate->error * estimate->error - shown * shown)
               : 0;
}

/* An error of u that is the same everywhere. */
static double even_error(const Estimate *estimate)
{
    const Pollution *pollution = &estimate->pollution;
    return hypot(unexplained(estimate), CHANCE * pollution->growth * pollution->spread) *
           estimate->scale / sqrt(estimate->measure);
}

static double local_error(const Estimate *estimate, const Decomposition *decomposition, int cell)
{
    const CellMeasures *own = &estimate->cells[cell];
    double lean = 0;
    for (int axis = 0; own->misfit > 0 && axis < MAX_DIMENSION; axis++)
        lean += fabs(own->axes[axis].lean) / own->misfit;
    return hypot(fmax(LEANING_PEAK * fmin(lean, 1), 1) *
                     sqrt(own->misfit / cell_frame(decomposition, cell).measure),
                 ROUNDING * fmax(own->highest, -own->lowest));
}

double pointwise_uncertainty(const Estimate *estimate, const Decomposition *decomposition, int cell)
{
    const CellMeasures *found = &estimate->pollution.cells[cell];
    double pollution = estimate->pollution.growth * fmax(found->highest, -found->lowest);
    return hypot(hypot(local_error(estimate, decomposition, cell), pollution),
                 even_error(estimate));
}

/* A misfit changes its sign between the points, and pollution varies at most across the cell. */
double gradient_uncertainty(const Estimate *estimate, const Space *space, int cell)
{
    const CellMeasures *found = &estimate->pollution.cells[cell];
    double width = cell_frame(space->decomposition, cell).width;
    double local =
        M_PI * space->plan.points * local_error(estimate, space->decomposition, cell) / width;
    double across = pow(estimate->measure, 1.0 / space->layout.dimension);
    return hypot(
        hypot(local, estimate->pollution.growth * (found->highest - found->lowest) / width),
        even_error(estimate) / across);
}

double flux_uncertainty(const Estimate *estimate, int side)
{
    const Pollution *pollution = &estimate->pollution;
    double rounding = 16 * ROUNDING;
    bool is_energy = estimate->fit == FIT_ENERGY;
    /* The error has no flux where the side's condition gives it. An energy fit's few points may
     * still miss some of its integral, which shows in the balance. */
    if (pollution->flux_sizes[side] == 0)
        return fmax(rounding * estimate->flux_sizes[side],
                    is_energy ? fmin(fabs(estimate->imbalance),
                                     estimate->error * estimate->flux_sizes[side])
                              : 0);
    double found = MARGIN * pollution->growth *
                   hypot(pollution->side_fluxes[side], FLUX_CHANCE * pollution->flux_sizes[side]);
    double rest = hypot(unexplained(estimate) + estimate->side_offset + estimate->drift,
                        (is_energy ? UNCANCELLED_IN_ENERGY : UNCANCELLED) * estimate->error);
    return hypot(found, fmax(rest, rounding) * estimate->flux_sizes[side]);
}

double integral_uncertainty(const Estimate *estimate)
{
    double rest = (UNCANCELLED * estimate->error * estimate->scale + ROUNDING * estimate->norm) *
                  sqrt(estimate->measure);
    return hypot(hypot(MARGIN * estimate->pollution.growth * estimate->pollution.integral,
                       even_error(estimate) * estimate->measure),
                 rest);
}
