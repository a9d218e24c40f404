#include "layout/jumps.h"

#include "problem/data_faults.h"

/* A cut this near to a cell's face is that face, but for rounding. */
static bool is_inner_cut(const Sheet *sheet, const Knot *after, int axis)
{
    double margin = 1e3 * sheet->rounding[axis];
    return after->follows_cut && after[-1].t > margin && after->t < 1 - margin;
}

static bool check_cuts(const Region *region, const Sheet *sheet, const Composite *rule,
                       Arena *scratch, Error *error)
{
    int count = 0, dimension = sheet->chart.dimension;
    for (int i = 0; i < rule->knot_count; i++)
        count += rule->knots[i].follows_cut;
    Sites ends[2];
    double *coordinates[2][MAX_DIMENSION];
    for (int end = 0; end < 2; end++)
        if (!sites_allocate(&ends[end], coordinates[end], dimension, count + 1, scratch))
            return RAISE_NO_MEMORY(error);
    count = 0;
    for (const KnotLine *line = rule->lines; line < rule->lines + rule->line_count; line++)
        for (const Knot *knot = rule->knots + line->first; knot < rule->knots + line->end; knot++) {
            if (!is_inner_cut(sheet, knot, line->axis[0]))
                continue;
            for (int end = 0; end < 2; end++) {
                double variables[VARIABLE_COUNT];
                knot_place(sheet, line, knot - 1 + end, variables);
                for (int axis = 0; axis < dimension; axis++)
                    coordinates[end][axis][count] = variables[axis];
            }
            count++;
        }
    ends[0].count = ends[1].count = count;
    return count == 0 || check_stiffness_continuous(region, &ends[0], &ends[1], scratch, error);
}

bool check_for_jumps(const Region *region, const Bounded *coefficient, const Sheet *sheet,
                     Arena *scratch, Error *error)
{
    const double however_small = 1e-40;
    Composite rule;
    bool sound = (composite_create(&rule, sheet, coefficient, (Demand){0, however_small}) ||
                  RAISE_NO_MEMORY(error)) &&
                 check_cuts(region, sheet, &rule, scratch, error);
    composite_free(&rule);
    return sound;
}
