/* The part of the misfit that lies between cells. */
#include "codelets/measure_tasks.h"

#include <math.h>

#include "codelets/flow.h"
#include "kernels/vectors.h"

static bool is_outlet(const Operators *operators, const Decomposition *cells, int cell,
                      const Face *face, const FaceFlow *flow)
{
    return face->neighbour == NO_CELL &&
           !operators->regions[cell_region(cells, cell)].boundary[face->side][0].has_derivatives &&
           vector_dot((size_t)flow->patch.count, flow->patch.measure, flow->outflow) > 0;
}

static bool measure_flow(const Task *task, const JumpArguments *a, Run run, const double *jumps,
                         Measures *measures)
{
    const Operators *operators = a->measurement->operators;
    const Decomposition *cells = a->measurement->collocation->decomposition;
    Face faces[MAX_FACES];
    int count = cell_faces(cells, run.cell, faces), inner = 0;
    for (int face = 0; face < count; face++)
        if (faces[face].neighbour != NO_CELL)
            inner += collocation_face_points(a->measurement->collocation, &faces[face]) *
                     operators->condition_count;
    for (int face = 0; face < count; face++) {
        FaceFlow flow;
        if (!face_flow(&flow, task, a->measurement, run.cell, face))
            return false;
        size_t length = area(flow.patch.count, operators->condition_count);
        CellMeasures *own = measures_of_run(operators, a->slice, measures, run);
        for (int cell = 0;
             is_outlet(operators, cells, run.cell, &faces[face], &flow) && cell < run.count; cell++)
            own[cell].outlet_peclet = fmax(own[cell].outlet_peclet, flow.peclet);
        if (faces[face].neighbour == NO_CELL)
            continue;
        for (int cell = 0; cell < run.count; cell++)
            add_drift(measures, &flow, jumps + area(cell, inner), a->slice->layout->plan->points);
        jumps += length;
    }
    return true;
}

/* A face counts half for each of its cells. Each weighs the jump afterwards and by itself, since a
 * weight that they disagreed on by a rounding would show as a jump. */
static bool measure_jumps(const Task *task, const void *arguments)
{
    const JumpArguments *a = arguments;
    const Layout *layout = a->slice->layout;
    const Buffer *own = a->measurement->values->parts[a->slice->index];
    double *values = task_assemble(task, a->measurement->values, a->slice->index);
    const double *fluxes = task_assemble(task, a->measurement->fluxes, a->slice->index);
    if (!values || !fluxes)
        return false;
    vector_combine(own->length, -2, task_data(task, own), 1, values);
    Measures *measures = task_data(task, a->measurement->measures[a->slice->index]);
    const Collocation *fresh = a->measurement->collocation;
    const Operators *operators = a->measurement->operators;
    bool has_flow = !operators->is_symmetric && operators->problem->equation->properties.order == 2;
    int dimension = layout->dimension;
    int points = rule_points(&fresh->face_rule, dimension - 1);
    FOR_EACH_RUN (run, layout, a->slice->cells) {
        if (has_flow && !measure_flow(task, a, run, values, measures))
            return false;
        Face faces[MAX_FACES];
        double weights[MAX_FACES];
        int count = cell_faces(fresh->decomposition, run.cell, faces);
        for (int face = 0; face < count; face++) {
            FaceSize size = cell_face_size(fresh->decomposition, run.cell, face);
            weights[face] = size.measure / points * size.width / layout->plan->points / 2;
        }
        for (int cell = 0; cell < run.count; cell++)
            for (int face = 0; face < count; face++) {
                if (faces[face].neighbour == NO_CELL)
                    continue;
                size_t length =
                    area(collocation_face_points(fresh, &faces[face]), layout->condition_count);
                measures_of_run(a->measurement->operators, a->slice, measures, run)[cell].misfit +=
                    weights[face] *
                    (vector_dot(length, values, values) + vector_dot(length, fluxes, fluxes));
                values += length;
                fluxes += length;
            }
    }
    return true;
}

static Codelet jumps_codelet = CODELET(jumps_codelet, "measure_jumps", .cpu = measure_jumps);

void submit_jumps(Graph *graph, Codelet *codelet, JumpArguments arguments, double flops_per_value)
{
    const Measurement *measurement = arguments.measurement;
    int part = arguments.slice->index;
    const Gather *gather = &measurement->values->exchange->gathers[part];
    task_reads_gather(graph, measurement->values, gather);
    if (!measurement->gauge)
        task_reads_gather(graph, measurement->fluxes, gather);
    task_reads(graph, measurement->values->parts[part]);
    task_updates(graph, measurement->measures[part]);
    TaskLabel label = {PRIORITY_FOLLOW, arguments.slice->batch,
                       flops_per_value * (double)gather->length};
    task_submit(graph, codelet, label, &arguments, sizeof arguments);
}

void insert_measure_jumps(Graph *graph, const Measurement *measurement, const Slice *slice)
{
    submit_jumps(graph, &jumps_codelet, (JumpArguments){measurement, slice}, 10);
}
