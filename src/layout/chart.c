#include "layout/chart.h"

#include <float.h>
#include <string.h>

#include "layout/cells.h"

static const double ROUNDINGS = 32, WIDEST_MARGIN = 1e-3;

Chart cell_chart(const Decomposition *decomposition, int cell, int face)
{
    if (face == INSIDE)
        return (Chart){decomposition->dimension, {0, 1, 2}, .span = {1, 1, 1}};
    const Contact *contact = &decomposition->contacts[decomposition->first_contact[cell] + face];
    Chart chart = {.dimension = decomposition->dimension - 1, .facet = contact->facet};
    for (int edge = 0; edge < decomposition->dimension; edge++)
        chart.start[edge] = contact->start[edge];
    for (int t = 0; t < chart.dimension; t++) {
        chart.axis[t] = contact->axis[t];
        chart.span[t] = contact->span[t];
    }
    return chart;
}

double chart_stretch(const Chart *chart, int dimension, const Mapped *mapped, double *normal)
{
    double inverse[MAX_DIMENSION][MAX_DIMENSION];
    double measure = jacobian_invert(dimension, mapped, inverse);
    if (chart->dimension == dimension)
        return measure;
    const double *across = inverse[chart->facet / 2];
    double length = sqrt(across[0] * across[0] + across[1] * across[1] + across[2] * across[2]);
    /* Adding 0 turns -0 into 0, which atan2(ny, nx) would tell apart. */
    for (int axis = 0; axis < dimension; axis++)
        normal[axis] = (chart->facet % 2 ? across[axis] : -across[axis]) / length + 0.0;
    for (int t = 0; t < chart->dimension; t++)
        measure *= fabs(chart->span[t]);
    return measure * length;
}

static double within_block(const Sheet *sheet, int axis, double x)
{
    return lesser(greater(x, sheet->block.lower[axis]), sheet->block.upper[axis]);
}

static ChartPoint map_point(const Sheet *sheet, const double *t)
{
    const Chart *chart = &sheet->chart;
    const Forest *forest = sheet->decomposition->forest;
    double unit[MAX_DIMENSION];
    memcpy(unit, chart->start, sizeof unit);
    for (int i = 0; i < chart->dimension; i++)
        unit[chart->axis[i]] += t[i] * chart->span[i];
    Mapped mapped = cell_map(sheet->decomposition, sheet->cell, unit);
    const double *origin = block_corner(forest->mesh, forest->leaves[sheet->cell].block, 0);
    ChartPoint point = {0};
    int dimension = sheet->decomposition->dimension;
    point.stretch = chart_stretch(chart, dimension, &mapped, point.variables + VARIABLE_NX);
    for (int axis = 0; axis < dimension; axis++) {
        point.variables[axis] = within_block(sheet, axis, origin[axis] + mapped.offset[axis]);
        for (int i = 0; i < chart->dimension; i++)
            point.tangent[i][axis] = mapped.jacobian[axis][chart->axis[i]] * chart->span[i];
    }
    return point;
}

Sheet sheet_of(const Decomposition *decomposition, int cell, int face)
{
    int block = decomposition->forest->leaves[cell].block;
    Sheet sheet = {decomposition,
                   cell,
                   cell_chart(decomposition, cell, face),
                   decomposition->forms[block]->is_affine,
                   decomposition->forest->mesh->blocks[block].degree > 1,
                   .block = cell_block_enclosure(decomposition, cell)};
    sheet.middle = map_point(&sheet, (double[]){0.5, 0.5, 0.5});
    for (int i = 0; i < sheet.chart.dimension; i++) {
        const double *across = decomposition->frames[cell].to_local[sheet.chart.axis[i]];
        double squares = 0, noise = 0;
        for (int axis = 0; axis < decomposition->dimension; axis++) {
            squares += sheet.middle.tangent[i][axis] * sheet.middle.tangent[i][axis];
            noise +=
                fabs(across[axis]) * greater(-sheet.block.lower[axis], sheet.block.upper[axis]);
        }
        sheet.length[i] = sqrt(squares);
        sheet.rounding[i] = lesser(ROUNDINGS * DBL_EPSILON * noise, WIDEST_MARGIN);
    }
    return sheet;
}

double sheet_place(const Sheet *sheet, const double *t, double variables[VARIABLE_COUNT])
{
    if (!sheet->is_affine) {
        ChartPoint point = map_point(sheet, t);
        memcpy(variables, point.variables, sizeof point.variables);
        return point.stretch;
    }
    memcpy(variables, sheet->middle.variables, sizeof sheet->middle.variables);
    for (int axis = 0; axis < sheet->decomposition->dimension; axis++) {
        double offset = 0;
        for (int i = 0; i < sheet->chart.dimension; i++)
            offset += (t[i] - 0.5) * sheet->middle.tangent[i][axis];
        variables[axis] = within_block(sheet, axis, variables[axis] + offset);
    }
    return sheet->middle.stretch;
}

static Interval widened(Interval a, double margin)
{
    return (Interval){a.low - margin, a.high + margin};
}

static void bound_affine(const Sheet *sheet, const double *half, Box *box)
{
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        Bound *x = &box->variable[axis];
        for (int i = 0; i < sheet->chart.dimension; i++) {
            x->slope[i] = interval_at(half[i] * sheet->middle.tangent[i][axis]);
            x->range = widened(x->range, interval_most(x->slope[i]));
        }
    }
}

/* A multilinear map and its slopes have their extremes at the corners. */
static void bound_by_lattice(const Sheet *sheet, const double *centre, const double *half, Box *box)
{
    int dimension = sheet->chart.dimension, steps = sheet->is_curved ? 3 : 2;
    for (int n = 0; n < rule_points(&(Rule){.count = steps}, dimension); n++) {
        double t[MAX_DIMENSION] = {0};
        for (int i = 0, rest = n; i < dimension; i++, rest /= steps)
            t[i] = centre[i] + half[i] * (2.0 * (rest % steps) / (steps - 1) - 1);
        ChartPoint point = map_point(sheet, t);
        for (int v = 0; v < VARIABLE_COUNT; v++) {
            Bound *x = &box->variable[v];
            x->range = interval_hull(x->range, interval_at(point.variables[v]));
            for (int i = 0; v < VARIABLE_NX && i < dimension; i++) {
                Interval slope = interval_at(half[i] * point.tangent[i][v]);
                x->slope[i] = n == 0 ? slope : interval_hull(x->slope[i], slope);
            }
        }
    }
}

/* A curved map and a normal are smooth, but may go a little beyond their values on the lattice. */
static void allow_for_bulges(const Sheet *sheet, const double *half, Box *box)
{
    for (int v = sheet->is_curved ? 0 : VARIABLE_NX; v < VARIABLE_COUNT; v++) {
        Bound *x = &box->variable[v];
        double spread = interval_width(x->range);
        for (int i = 0; i < sheet->chart.dimension; i++) {
            double margin = v < VARIABLE_NX ? interval_width(x->slope[i]) / 8
                            : half[i] > 0   ? spread
                                            : 0;
            x->slope[i] = widened(x->slope[i], margin);
            x->range = widened(x->range, margin / 2);
        }
    }
}

Box sheet_box(const Sheet *sheet, const Tile *tile, double reach)
{
    double centre[MAX_DIMENSION] = {0}, half[MAX_DIMENSION] = {0}, variables[VARIABLE_COUNT];
    for (int i = 0; i < sheet->chart.dimension; i++) {
        Interval inner = widened((Interval){0, 1}, -sheet->rounding[i]);
        Interval along = interval_within(inner, tile->along[i]);
        centre[i] = (along.low + along.high) / 2;
        half[i] = (along.high - along.low) / 2;
    }
    Box box = {.reach = {reach, reach, reach}};
    sheet_place(sheet, centre, variables);
    for (int v = 0; v < VARIABLE_COUNT; v++)
        box.variable[v] = bound_constant(variables[v]);
    if (sheet->is_affine) {
        bound_affine(sheet, half, &box);
    } else {
        bound_by_lattice(sheet, centre, half, &box);
        allow_for_bulges(sheet, half, &box);
    }
    return box;
}
