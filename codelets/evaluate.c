#include "codelets/solution_tasks.h"

#include "codelets/opencl/tasks.h"
#include "kernels/features.h"

static bool evaluate(const Task *task, const void *arguments)
{
    const Query *query = arguments;
    const Layout *layout = query->slice->layout;
    int dimension = layout->dimension, point = 0;
    const double *offsets = task_data(task, query->offsets);
    double *results = task_data(task, query->results);
    FOR_EACH_RUN (run, layout, query->slice->cells) {
        int end = run.first + run.count;
        if (point == query->count || query->positions[point] >= end)
            continue;
        Network network;
        arena_reset(task->scratch);
        double *scratch = ARENA_DOUBLES(task->scratch, (size_t)layout->plan->neurons);
        if (!scratch || !network_draw(&network, layout->collocation->decomposition, layout->plan,
                                      run.cell, task->scratch))
            return false;
        Matrix coefficients = task_coefficients(task, query->slice, query->coefficients, run);
        for (; point < query->count && query->positions[point] < end; point++)
            for (int field = 0; field < layout->field_count; field++, results += 1 + dimension)
                features_at_point(&network, offsets + area(dimension, point),
                                  matrix_column(coefficients, query->positions[point] - run.first) +
                                      area(field, network.neurons),
                                  scratch, results);
    }
    return true;
}

static Codelet codelet =
    CODELET(codelet, "evaluate", .cpu = evaluate, ON_DEVICE(evaluate_on_device));

void insert_evaluate(Graph *graph, const Query *query)
{
    enum { FLOPS_PER_FEATURE = 60 };
    const Slice *slice = query->slice;
    task_reads(graph, query->coefficients);
    task_reads(graph, query->offsets);
    task_writes(graph, query->results);
    bool is_plain = slice->layout->field_count == 1;
    FOR_EACH_RUN (run, slice->layout, slice->cells)
        is_plain &= !layout_is_singular(slice->layout, run.cell);
    if (!is_plain)
        task_stays_on_cpu(graph);
    size_t features = area(query->count, layout_columns(slice->layout));
    task_submit(graph, &codelet,
                (TaskLabel){PRIORITY_LOCAL, slice->batch, FLOPS_PER_FEATURE * (double)features},
                query, sizeof *query);
}
