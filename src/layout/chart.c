#include "layout/chart.h"

#include <float.h>
#include <string.h>

#include "layout/joined.h"
#include "layout/oriented_box.h"

static const double ROUNDINGS = 32, WIDEST_MARGIN = 1e-3;

Chart whole_chart(int dimension)
{
    return (Chart){dimension, {0, 1, 2}, .span = {1, 1, 1}};
}

Chart contact_chart(const Contact *contact, int dimension)
{
    Chart chart = {.dimension = dimension - 1, .facet = contact->facet};
    for (int edge = 0; edge < dimension; edge++)
        chart.start[edge] = contact->start[edge];
    for (int t = 0; t < chart.dimension; t++) {
        chart.axis[t] = contact->axis[t];
        chart.span[t] = contact->span[t];
    }
    return chart;
}

Chart cell_chart(const Decomposition *decomposition, int cell, int face)
{
    return face == INSIDE
               ? whole_chart(decomposition->dimension)
               : contact_chart(&decomposition->contacts[decomposition->first_contact[cell] + face],
                               decomposition->dimension);
}

int cell_facet_across(const Decomposition *decomposition, int cell, int face)
{
    return decomposition->contacts[decomposition->first_contact[cell] + face].neighbour_facet;
}

double chart_stretch(const Chart *chart, int dimension, const Mapped *mapped, double *normal)
{
    double inverse[MAX_DIMENSION][MAX_DIMENSION];
    double measure = jacobian_invert(dimension, mapped, inverse);
    if (chart->dimension == dimension)
        return measure;
    const double *across = inverse[chart->facet / 2];
    double length = sqrt(dot_product(across, across));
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
    double unit[MAX_DIMENSION];
    memcpy(unit, chart->start, sizeof unit);
    for (int i = 0; i < chart->dimension; i++)
        unit[chart->axis[i]] += t[i] * chart->span[i];
    Mapped mapped = leaf_map(sheet->decomposition, sheet->leaf, unit);
    const double *origin = leaf_origin(sheet->decomposition, sheet->leaf);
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

static Sheet sheet_of(const Decomposition *decomposition, int leaf, Chart chart, const Frame *frame)
{
    int block = decomposition->forest->leaves[leaf].block;
    Sheet sheet = {decomposition,
                   leaf,
                   chart,
                   leaf_is_affine(decomposition, leaf),
                   decomposition->forest->mesh->blocks[block].degree > 1,
                   .block = leaf_block_enclosure(decomposition, leaf)};
    sheet.middle = map_point(&sheet, (double[]){0.5, 0.5, 0.5});
    for (int i = 0; i < sheet.chart.dimension; i++) {
        const double *across = frame->to_local[sheet.chart.axis[i]];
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

int cell_sheet_count(const Decomposition *decomposition, int cell, int face)
{
    return decomposition->joined ? joined_part_count(decomposition->joined, cell, face) : 1;
}

Sheet cell_sheet(const Decomposition *decomposition, int cell, int face, int index)
{
    if (!decomposition->joined)
        return sheet_of(decomposition, cell, cell_chart(decomposition, cell, face),
                        &decomposition->frames[cell]);
    Part part = joined_part(decomposition->joined, cell, face, index);
    Frame frame = leaf_frame(decomposition, part.leaf);
    return sheet_of(decomposition, part.leaf, part.chart, &frame);
}

Sheet cell_envelope(const Decomposition *decomposition, int cell)
{
    /* The box is that of the leaves' tangents, from which they bend away. */
    const double margin = 1.2;
    const OrientedBox *box = &decomposition->joined->grouping.boxes[cell];
    Sheet sheet = {decomposition,
                   NO_LEAF,
                   whole_chart(decomposition->dimension),
                   .is_affine = true,
                   .block = cell_block_enclosure(decomposition, cell),
                   .middle.stretch = 1};
    for (int i = 0; i < decomposition->dimension; i++) {
        sheet.middle.variables[i] = box->centre[i];
        sheet.middle.stretch *= sheet.length[i] = margin * box->extent[i];
        for (int axis = 0; axis < decomposition->dimension; axis++)
            sheet.middle.tangent[i][axis] = sheet.length[i] * box->axes[i][axis];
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
