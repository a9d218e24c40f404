#include "codelets/solution_tasks.h"

#include "layout/network.h"

typedef struct {
    const Slice *slice;
    double constant;
} Arguments;

static bool shift(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    FOR_EACH_RUN (run, a->slice->group->layout, a->slice->cells)
        for (int cell = 0; cell < run.count; cell++)
            matrix_column(task_coefficients(task, a->slice, run), cell)[CONSTANT_NEURON] +=
                a->constant;
    return true;
}

static Codelet codelet = CODELET(codelet, "shift", .cpu = shift);

void insert_shift(Graph *graph, const Slice *slice, double constant)
{
    task_updates(graph, slice->coefficients);
    task_submit(graph, &codelet, (TaskLabel){PRIORITY_LOCAL, slice->batch, slice_size(slice)},
                &(Arguments){slice, constant}, sizeof(Arguments));
}
