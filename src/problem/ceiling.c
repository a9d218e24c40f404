#include "problem/ceiling.h"

#include <math.h>

/* The least level from which on every constant gives the row at least its right-hand side. */
static double row_ceiling(const FormulaPool *pool, const Row *row, Formula right, double sign)
{
    double load, absorption = 0;
    if (!formula_is_constant(pool, right, &load))
        return INFINITY;
    for (int term = 0; term < row->term_count; term++)
        if (derivative_order(row->derivative[term]) == 0 &&
            !formula_is_constant(pool, row->coefficient[term], &absorption))
            return INFINITY;
    if (absorption > 0)
        return sign * load / absorption;
    return absorption == 0 && sign * load <= 0 ? -INFINITY : INFINITY;
}

static double region_ceiling(const Data *data, const Region *region, double sign)
{
    const Problem *problem = data->problem;
    const Material *material = &problem->materials[region->index];
    Row row = {0};
    problem->equation->interior(problem, material, &row);
    double ceiling =
        row_ceiling(problem->formulas, &row, data_of(data, region->interior)->formula, sign);
    for (int side = 0; side < problem->domain.side_count && ceiling < INFINITY; side++) {
        const Operator *rows = &region->boundary[side][0];
        if (!rows->has_derivatives)
            continue;
        row = (Row){0};
        problem->equation->boundary(problem, material, &problem->sides[side], 0, &row);
        ceiling =
            fmax(ceiling, row_ceiling(problem->formulas, &row, data_of(data, rows)->formula, sign));
    }
    return ceiling;
}

double solution_ceiling(const Data *data, const Operators *operators, double sign)
{
    double ceiling =
        data->problem->equation->properties.has_maximum_principle ? -INFINITY : INFINITY;
    for (int r = 0; r < operators->region_count && ceiling < INFINITY; r++)
        ceiling = fmax(ceiling, region_ceiling(data, &operators->regions[r], sign));
    return ceiling;
}
