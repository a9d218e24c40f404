#include "codelets/solution_tasks.h"

#include "layout/network.h"

typedef struct {
    const Slice *slice;
    Buffer *coefficients;
    double constant;
} Arguments;

static bool shift(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    FOR_EACH_RUN (run, a->slice->layout, a->slice->cells)
        for (int cell = 0; cell < run.count; cell++)
            matrix_column(task_coefficients(task, a->slice, a->coefficients, run),
                          cell)[CONSTANT_NEURON] += a->constant;
    return true;
}

static Codelet codelet = CODELET(codelet, "shift", .cpu = shift);

void insert_shift(Graph *graph, const Slice *slice, Buffer *coefficients, double constant)
{
    task_updates(graph, coefficients);
    task_submit(graph, &codelet, (TaskLabel){PRIORITY_LOCAL, slice->batch, slice_size(slice)},
                &(Arguments){slice, coefficients, constant}, sizeof(Arguments));
}
