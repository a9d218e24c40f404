#include "codelets/flow.h"

#include <math.h>

bool face_flow(FaceFlow *flow, const Task *task, const Measurement *measurement, int cell, int face)
{
    const Decomposition *cells = measurement->collocation->decomposition;
    const Region *region = &measurement->operators->regions[cell_region(cells, cell)];
    const Operator *rows = region->interior;
    Patch *patch = &flow->patch;
    Sites sites;
    if (!cell_sample_face(cells, cell, face, &measurement->collocation->face_rule, task->scratch,
                          patch) ||
        !coefficient_sites(&sites, patch, cells, cell, region, task->scratch, task->error))
        return false;
    int outputs = rows->term_count + MAX_ORDER + 1 + region->positive_count;
    const double *values =
        sites_evaluate(&sites, rows->coefficients, outputs, task->scratch, task->error);
    flow->outflow = ARENA_NEW(task->scratch, double, patch->count);
    flow->peclet = 0;
    if (!values || !flow->outflow)
        return false;
    const double *stiffness = values + area(patch->count, rows->term_count + 2);
    for (int i = 0; i < patch->count; i++) {
        double outflow = 0;
        for (int term = 0; term < rows->term_count; term++)
            for (int axis = 0; axis < MAX_DIMENSION; axis++)
                if (derivative_order(rows->derivative[term]) == 1 &&
                    rows->derivative[term].along[axis])
                    outflow +=
                        values[area(patch->count, term) + (size_t)i] * patch->normal[axis][i];
        /* No row is posed here, so a coefficient need not be finite. */
        flow->outflow[i] = isfinite(outflow) ? outflow : 0;
        flow->peclet = fmax(flow->peclet,
                            fabs(flow->outflow[i]) * cell_frame(cells, cell).width / stiffness[i]);
    }
    return true;
}

/* A face counts half for each of its cells. */
void add_drift(Measures *measures, const FaceFlow *flow, const double *jumps, int points)
{
    const Patch *patch = &flow->patch;
    double mean = 0, carried = 0;
    for (int i = 0; i < patch->count; i++) {
        double jump = patch->measure[i] * jumps[i] / sqrt(patch->weight[i]) / 2;
        mean += jump;
        carried += jump * flow->outflow[i];
    }
    measures->integrals[INTEGRAL_OF_IMBALANCE] -= carried;
    measures->integrals[INTEGRAL_OF_TURNOVER] += fabs(carried);
    measures->integrals[INTEGRAL_OF_DRIFT] += fabs(mean) * fmin(pow(flow->peclet / points, 2), 1);
}
