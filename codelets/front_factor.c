/* A shared front's factorization: a task for each strip, and for each pair of strips. */
#include "codelets/front_tasks.h"

#include "coarse/strips.h"

typedef struct {
    const FrontBuffers *buffers;
    int strip, other; /* or, in place of `other`, a parcel */
    Coarse *problem;
} Arguments;

static Matrix panel_of(const Task *task, const FrontBuffers *buffers, int strip)
{
    return strip_panel(buffers->front, strip, task_data(task, buffers->panels[strip]));
}

static Matrix contribution_of(const Task *task, const FrontBuffers *buffers, int strip)
{
    return strip_contribution(buffers->front, strip,
                              task_data(task, buffers->contributions[strip]));
}

static Matrix parcel_of(const Task *task, const FrontBuffers *buffers, int parcel)
{
    return parcel_matrix(&buffers->front->parcels[parcel],
                         task_data(task, buffers->parcels[parcel]));
}

static bool front_pack(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const SharedFront *front = a->buffers->front;
    Range rows = front->parcels[a->other].rows;
    Matrix from =
        a->problem ? coarse_contribution(a->problem) : contribution_of(task, a->buffers, a->strip);
    int top = a->problem ? 0 : front->strips[a->strip].rows.first - front->pivots;
    matrix_copy(matrix_rows(matrix_columns(from, 0, rows.end), rows.first - top, range_size(rows)),
                parcel_of(task, a->buffers, a->other));
    return true;
}

static bool front_assemble(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    Matrix panel = panel_of(task, a->buffers, a->strip);
    Matrix contribution = contribution_of(task, a->buffers, a->strip);
    matrix_zero(panel);
    matrix_zero(contribution);
    for (int c = 0; c < 2; c++) {
        const FrontBuffers *child = a->buffers->children[c];
        for (int p = 0; p < child->front->parcel_count; p++)
            if (child->front->parcels[p].to == a->strip)
                strip_add_parcel(child->front, &child->front->parcels[p], parcel_of(task, child, p),
                                 panel, contribution);
    }
    return true;
}

static bool front_eliminate(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    Matrix panel = panel_of(task, a->buffers, a->strip);
    if (a->other < a->strip)
        strip_eliminate(a->buffers->front, a->strip, panel, a->other,
                        panel_of(task, a->buffers, a->other));
    else if (!strip_finish(a->buffers->front, a->strip, panel))
        coarse_note_singular(a->problem);
    return true;
}

static bool front_contribute(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    strip_contribute(a->buffers->front, panel_of(task, a->buffers, a->strip), a->other,
                     panel_of(task, a->buffers, a->other),
                     contribution_of(task, a->buffers, a->strip));
    return true;
}

static bool is_read_to_invert(const SharedFront *front, int strip, int other)
{
    return other == strip || other < front->pivot_strips;
}

static bool front_invert(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const SharedFront *front = a->buffers->front;
    Matrix *panels = ARENA_NEW(task->scratch, Matrix, a->strip + 1);
    if (!panels)
        return false;
    for (int other = 0; other <= a->strip; other++)
        if (is_read_to_invert(front, a->strip, other))
            panels[other] = panel_of(task, a->buffers, other);
    strip_invert(front, a->strip, panels,
                 strip_panel(front, a->strip, task_data(task, a->buffers->inverses[a->strip])));
    return true;
}

static Codelet pack_codelet =
    CODELET(pack_codelet, "front_pack", .cpu = front_pack, .phase = PHASE_COARSE);
static Codelet assemble_codelet =
    CODELET(assemble_codelet, "front_assemble", .cpu = front_assemble, .phase = PHASE_COARSE);
static Codelet eliminate_codelet =
    CODELET(eliminate_codelet, "front_eliminate", .cpu = front_eliminate, .phase = PHASE_COARSE);
static Codelet contribute_codelet =
    CODELET(contribute_codelet, "front_contribute", .cpu = front_contribute, .phase = PHASE_COARSE);
static Codelet invert_codelet =
    CODELET(invert_codelet, "front_invert", .cpu = front_invert, .phase = PHASE_COARSE);

static double submit(Graph *graph, Codelet *codelet, Arguments arguments, double flops)
{
    /* No other front waits for an inverse. */
    Priority priority = codelet == &invert_codelet ? PRIORITY_CHAIN : PRIORITY_COARSE;
    task_submit(graph, codelet, (TaskLabel){priority, TRACE_NONE, flops}, &arguments,
                sizeof arguments);
    return flops;
}

double insert_front_pack(Graph *graph, const FrontBuffers *buffers, int parcel, CoarseSolver own)
{
    int strip = buffers->front->parcels[parcel].from;
    bool is_own = range_size(buffers->front->ranks) == 1;
    task_reads(graph, is_own ? own.state : buffers->contributions[strip]);
    task_writes(graph, buffers->parcels[parcel]);
    return submit(graph, &pack_codelet,
                  (Arguments){buffers, strip, parcel, is_own ? own.problem : NULL},
                  (double)buffers->parcels[parcel]->length);
}

double insert_front_assemble(Graph *graph, const FrontBuffers *buffers, int strip)
{
    double entries = 0;
    for (int c = 0; c < 2; c++) {
        const FrontBuffers *child = buffers->children[c];
        for (int p = 0; p < child->front->parcel_count; p++)
            if (child->front->parcels[p].to == strip) {
                task_reads(graph, child->parcels[p]);
                entries += (double)child->parcels[p]->length;
            }
    }
    task_writes(graph, buffers->panels[strip]);
    task_writes(graph, buffers->contributions[strip]);
    return submit(graph, &assemble_codelet, (Arguments){buffers, .strip = strip}, entries);
}

double insert_front_eliminate(Graph *graph, const FrontBuffers *buffers, int strip, int earlier)
{
    task_reads(graph, buffers->panels[earlier]);
    task_updates(graph, buffers->panels[strip]);
    return submit(graph, &eliminate_codelet, (Arguments){buffers, strip, .other = earlier},
                  strip_eliminate_flops(buffers->front, strip, earlier));
}

double insert_front_finish(Graph *graph, const FrontBuffers *buffers, int strip, CoarseSolver own)
{
    double height = range_size(buffers->front->strips[strip].rows);
    task_updates(graph, buffers->panels[strip]);
    return submit(graph, &eliminate_codelet, (Arguments){buffers, strip, strip, own.problem},
                  height * height * height / 3);
}

double insert_front_contribute(Graph *graph, const FrontBuffers *buffers, int strip, int other)
{
    task_reads(graph, buffers->panels[strip]);
    task_reads(graph, buffers->panels[other]);
    task_updates(graph, buffers->contributions[strip]);
    return submit(graph, &contribute_codelet, (Arguments){buffers, strip, .other = other},
                  2.0 * (double)buffers->panels[strip]->length *
                      range_size(buffers->front->strips[other].rows));
}

double insert_front_invert(Graph *graph, const FrontBuffers *buffers, int strip)
{
    for (int other = 0; other <= strip; other++)
        if (is_read_to_invert(buffers->front, strip, other))
            task_reads(graph, buffers->panels[other]);
    task_writes(graph, buffers->inverses[strip]);
    return submit(graph, &invert_codelet, (Arguments){buffers, .strip = strip},
                  strip_invert_flops(buffers->front, strip));
}
