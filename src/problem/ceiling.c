#include "problem/ceiling.h"

#include <math.h>

/* The least level from which on every constant gives the row at least its right-hand side. */
static double row_ceiling(const Data *data, const Operator *rows, double sign)
{
    const RightHandSide *right = data_of(data, rows);
    double load, absorption;
    if (!formula_is_constant(data->problem->formulas, right->formula, &load) ||
        !formula_is_constant(data->problem->formulas, right->plain, &absorption))
        return INFINITY;
    if (absorption > 0)
        return sign * load / absorption;
    return absorption == 0 && sign * load <= 0 ? -INFINITY : INFINITY;
}

double solution_ceiling(const Data *data, const Operators *operators, double sign)
{
    if (!data->problem->equation->properties.has_maximum_principle)
        return INFINITY;
    double ceiling = -INFINITY;
    for (int r = 0; r < operators->region_count; r++) {
        const Region *region = &operators->regions[r];
        ceiling = fmax(ceiling, row_ceiling(data, region->interior, sign));
        for (int side = 0; side < data->problem->domain.side_count; side++)
            if (region->boundary[side][0].has_derivatives)
                ceiling = fmax(ceiling, row_ceiling(data, &region->boundary[side][0], sign));
    }
    return ceiling;
}
